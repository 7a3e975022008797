"""The program and the simulator wired together, in virtual time."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

from consenso.field.wiring import ModuleWiring, wire
from consenso.interface.declarations import Indication, Logic, Value
from consenso.interface.engine import Engine, Request, Verdict
from consenso.plant.model import Plant
from consenso.sim.equipment import BARRIER_TRAVEL_S
from consenso.sim.world import World

PERIOD_NS = 50_000_000
PERIOD_S = PERIOD_NS / 1e9


class _Link:
    """Stands in for Modbus, between one module and the scan."""

    def __init__(self, wiring: ModuleWiring, logic: Logic, world: World) -> None:
        self._world = world
        self._module = wiring.module.ref
        self._live_slot = logic.module_live[self._module].slot
        self._inputs = [(one.wire, one.relay.slot) for one in wiring.inputs]
        self._output_wires = [one.wire for one in wiring.outputs]
        self._output_slots = [one.relay.slot for one in wiring.outputs]
        self._written: list[bool] | None = None

    def latch_inputs(self, relays: list[bool]) -> None:
        inputs = self._world.inputs
        live = relays[self._live_slot] = self._world.answers(self._module)
        for name, slot in self._inputs:
            relays[slot] = live and inputs[name]

    def write_outputs(self, relays: list[bool]) -> None:
        if not relays[self._live_slot]:
            self._written = None
            return
        values = [relays[slot] for slot in self._output_slots]
        # An empty write still feeds the watchdog, and most scans change no output.
        changed = () if values == self._written else zip(self._output_wires, values, strict=True)
        self._world.write_outputs(self._module, changed)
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
        for _ in range(scans_in(seconds)):
            self.scan()

    def scan(self, requests: Sequence[Request] = ()) -> list[Verdict]:
        relays = self.engine.state.relays
        self.world.step(PERIOD_S)
        self.scans += 1
        for link in self._links:
            link.latch_inputs(relays)
        verdicts = self.engine.scan(self.scans * PERIOD_NS, requests)
        for link in self._links:
            link.write_outputs(relays)
        return verdicts

    def read(self, indication: Indication) -> Value:
        return indication.read(self.engine.state.relays, self.engine.state.counts)


def scans_in(seconds: float) -> int:
    return -(-round(seconds * 1e9) // PERIOD_NS)
