"""The program and the simulator wired together, in virtual time."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from typing import Self

from consenso.assurance.sim.equipment import BARRIER_TRAVEL_S
from consenso.assurance.sim.twins import twin
from consenso.assurance.sim.world import World
from consenso.base.wording import show
from consenso.kernel.commands import Request, Verdict
from consenso.kernel.declarations import Indication, Logic, Value
from consenso.kernel.scan import Machine, ScanInput, ScanResult
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.logic.wiring.terminals import wire
from consenso.plant.model import Plant

PERIOD_NS = 50_000_000
PERIOD_S = PERIOD_NS / 1e9


class _Cable:
    """Stands in for Modbus, between one module and the scan."""

    def __init__(self, wiring: ModuleWiring, logic: Logic, world: World) -> None:
        self._world = world
        self._module = wiring.module.ref
        self._carriers = wiring.module.carriers
        self._live_slot = logic.module_live[self._module].slot
        self._inputs = [(terminal.wire, terminal.relay.slot) for terminal in wiring.inputs]
        self._output_wires = [terminal.wire for terminal in wiring.outputs]
        self._output_slots = [terminal.relay.slot for terminal in wiring.outputs]
        self._is_live = False
        self._written: list[bool] | None = None

    def continue_from(self, other: _Cable) -> None:
        """Without the last write, a module that falls silent would never start its watchdog."""
        self._is_live, self._written = other._is_live, other._written

    def read(self) -> Iterator[tuple[int, bool]]:
        inputs = self._world.inputs
        self._is_live = live = all(map(self._world.answers, self._carriers))
        yield self._live_slot, live
        for name, slot in self._inputs:
            yield slot, live and inputs[name]

    def write(self, outputs: Mapping[int, bool]) -> None:
        levels = [outputs[slot] for slot in self._output_slots] if self._is_live else None
        if levels is None and self._written is not None:
            # The last write, from which the watchdog counts.
            self._world.write_outputs(self._module, ())
        elif levels is not None and levels != self._written:
            pairs = zip(self._output_wires, levels, strict=True)
            self._world.write_outputs(self._module, pairs, from_now_on=True)
        self._written = levels


class Bench:
    """Its disk takes no time, so an output passes the gate in the scan that raises it."""

    skips_idle_scans = True
    """A scan with no news and nothing due would change nothing, so it need not be run."""

    def __init__(self, plant: Plant, logic: Logic, *, two_channels: bool = False) -> None:
        self.plant = plant
        self.logic = logic
        self.news: deque[str] = deque(maxlen=8)
        self.world = World(plant.layout, plant.modules, tell=self.note)
        self.scans = 0
        self._origin = 0
        self._wirings = wire(plant, logic)
        self._forced: dict[int, bool] = {}
        self.connect(Machine(logic, two_channels=two_channels))

    def connect(self, machine: Machine) -> None:
        """Puts a machine in charge of the field, as at power-up."""
        self.machine = machine
        self._cables = [_Cable(wiring, self.logic, self.world) for wiring in self._wirings]
        self._latched: object = None

    def rewire(self, logic: Logic, wirings: Sequence[ModuleWiring], machine: Machine) -> None:
        """Puts another program in charge between two scans. The modules notice no break."""
        earlier = dict(zip((old.module.ref for old in self._wirings), self._cables, strict=True))
        self.logic, self._wirings = logic, list(wirings)
        self.connect(machine)
        for wiring, cable in zip(wirings, self._cables, strict=True):
            cable.continue_from(earlier.get(wiring.module.ref, cable))

    def copy(self) -> Self:
        """A bench that goes on from here by itself, with one channel."""
        other = twin(self)
        other.news = self.news.copy()
        other.world = self.world.copy(other.note)
        other.connect(Machine(self.logic, self.machine.state(), self.machine.scan))
        for ours, theirs in zip(self._cables, other._cables, strict=True):
            theirs.continue_from(ours)
        return other

    @property
    def time(self) -> float:
        """Seconds since the plant came to rest."""
        return (self.scans - self._origin) * PERIOD_S

    @property
    def now_ns(self) -> int:
        """The machine's clock at the last scan."""
        return self.scans * PERIOD_NS

    def note(self, news: str) -> None:
        self.news.append(f"{self.time:.2f} s: {news}")

    def come_to_rest(self) -> None:
        """Runs the start-up, in which track circuits settle and the barriers rise."""
        self.run(2 * self.plant.layout.practice.settling + BARRIER_TRAVEL_S + 1)
        self._origin = self.scans

    def force(self, slot: int, level: bool) -> None:
        """Sets an input that has no wire, from the next scan on."""
        self._forced[slot] = level

    def run(self, seconds: float) -> None:
        left = scans_in(seconds)
        while left := left - self.skip_scans(left):
            self.scan()
            left -= 1

    def skip(self, seconds: float) -> float:
        """Passes up to so long, but only while nothing can happen. Gives the time passed."""
        return self.skip_scans(scans_in(seconds)) * PERIOD_S

    def skip_scans(self, most: int) -> int:
        if not self.skips_idle_scans or self._forced or self.world.inputs is not self._latched:
            return 0
        if (due_ns := self.machine.next_due_ns) is not None:
            most = min(most, (due_ns - 1) // PERIOD_NS - self.scans)
        skipped = self.world.coast(PERIOD_S, most) if most > 0 else 0
        self.scans += skipped
        return skipped

    def scan(self, requests: Sequence[Request] = ()) -> Sequence[Verdict]:
        self.world.step(PERIOD_S)
        self.scans += 1
        now_ns, inputs = self.now_ns, self._moved_inputs()
        if self.skips_idle_scans and not inputs and not requests:
            due_ns = self.machine.next_due_ns
            if due_ns is None or now_ns < due_ns:
                return ()
        result = self.step(ScanInput(now_ns, inputs, requests))
        if result.outputs or inputs:
            for cable in self._cables:
                cable.write(self.machine.outputs)
        return result.verdicts

    def step(self, given: ScanInput) -> ScanResult:
        """Every scan that is run passes through here, so that it can be watched or recorded."""
        return self.machine.step(given)

    def read(self, indication: Indication) -> Value:
        return show(indication.read(self.machine.relays, self.machine.counts))

    def _moved_inputs(self) -> dict[int, bool]:
        """The world makes a new mapping of its inputs whenever one changes."""
        if self.world.inputs is self._latched and not self._forced:
            return {}
        moved, self._forced = self._forced, {}
        is_first, self._latched = self._latched is None, self.world.inputs
        relays = self.machine.relays
        for cable in self._cables:
            moved |= {slot: up for slot, up in cable.read() if is_first or relays[slot] != up}
        return moved


def scans_in(seconds: float) -> int:
    return -(-round(seconds * 1e9) // PERIOD_NS)
