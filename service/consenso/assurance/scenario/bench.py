"""The program and the simulator wired together, in virtual time."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence

from consenso.assurance.sim.equipment import BARRIER_TRAVEL_S
from consenso.assurance.sim.world import World
from consenso.kernel.commands import Request, Verdict
from consenso.kernel.declarations import Indication, Logic, Value
from consenso.kernel.engine import Engine
from consenso.kernel.ladder.program import State, Timer
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.logic.wiring.terminals import wire
from consenso.plant.model import Plant

PERIOD_NS = 50_000_000
PERIOD_S = PERIOD_NS / 1e9


class _Link:
    """Stands in for Modbus, between one module and the scan."""

    def __init__(self, wiring: ModuleWiring, logic: Logic, world: World) -> None:
        self._world = world
        self._module = wiring.module.ref
        self._carriers = wiring.module.carriers
        self._live_slot = logic.module_live[self._module].slot
        self._inputs = [(one.wire, one.relay.slot) for one in wiring.inputs]
        self._output_wires = [one.wire for one in wiring.outputs]
        self._output_slots = [one.relay.slot for one in wiring.outputs]
        self._written: list[bool] | None = None

    def latch_inputs(self, relays: list[bool]) -> None:
        inputs = self._world.inputs
        live = relays[self._live_slot] = all(map(self._world.answers, self._carriers))
        for name, slot in self._inputs:
            relays[slot] = live and inputs[name]

    def write_outputs(self, relays: list[bool]) -> None:
        values = [relays[slot] for slot in self._output_slots] if relays[self._live_slot] else None
        if values is None and self._written is not None:
            # The last write, from which the watchdog counts.
            self._world.write_outputs(self._module, ())
        elif values is not None and values != self._written:
            pairs = zip(self._output_wires, values, strict=True)
            self._world.write_outputs(self._module, pairs, from_now_on=True)
        self._written = values


class Bench:
    def __init__(self, plant: Plant, logic: Logic) -> None:
        self.plant = plant
        self.logic = logic
        self.engine = Engine(logic)
        self.news: deque[str] = deque(maxlen=8)
        self.world = World(plant.layout, plant.modules, tell=self.note)
        self.scans = 0
        self._origin = 0
        self._links = [_Link(one, logic, self.world) for one in wire(plant, logic)]
        self._presets = [rung.preset_ns for rung in logic.program.rungs if isinstance(rung, Timer)]
        self._latched: object = None
        self._steady: State | None = None
        self._steady_until = 0.0

    @property
    def time(self) -> float:
        """Seconds since the plant came to rest."""
        return (self.scans - self._origin) * PERIOD_S

    def note(self, news: str) -> None:
        self.news.append(f"{self.time:.2f} s: {news}")

    def come_to_rest(self) -> None:
        """Runs the start-up, in which track circuits settle and the barriers rise."""
        self.run(2 * self.plant.layout.practice.settling + BARRIER_TRAVEL_S + 1)
        self._origin = self.scans

    def run(self, seconds: float) -> None:
        for number in range(scans_in(seconds)):
            self.scan(untouched=number > 0)

    def scan(self, requests: Sequence[Request] = (), *, untouched: bool = False) -> list[Verdict]:
        """`untouched` vouches that nobody has written to the engine's state since the last scan.

        A scan is a pure function. So once one has changed nothing, the rungs need not run again
        until an input changes, a command comes or a timer is due.
        """
        state = self.engine.state
        self.world.step(PERIOD_S)
        self.scans += 1
        now = self.scans * PERIOD_NS
        resting = self._steady is not None and not requests and now < self._steady_until
        if resting and untouched and self.world.inputs is self._latched:
            return []
        if self.world.inputs is not self._latched or state != self._steady:
            self._latched = self.world.inputs
            for link in self._links:
                link.latch_inputs(state.relays)
        if resting and state == self._steady:
            return []
        before = State(state.relays.copy(), state.timer_starts.copy(), state.counts.copy())
        verdicts = self.engine.scan(now, requests)
        for link in self._links:
            link.write_outputs(state.relays)
        self._steady = before if state == before and not requests else None
        if self._steady:
            running = zip(state.timer_starts, self._presets, strict=True)
            due = (start + preset for start, preset in running if start is not None)
            self._steady_until = min((at for at in due if at > now), default=math.inf)
        return verdicts

    def read(self, indication: Indication) -> Value:
        return indication.read(self.engine.state.relays, self.engine.state.counts)


def scans_in(seconds: float) -> int:
    return -(-round(seconds * 1e9) // PERIOD_NS)
