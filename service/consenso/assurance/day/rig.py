"""The program and the leaping simulator, wired together in virtual time."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import itemgetter

from consenso.assurance.scenario.bench import PERIOD_NS, PERIOD_S
from consenso.assurance.sim.leaping import LeapingWorld
from consenso.base.names import Ref
from consenso.base.wording import show
from consenso.kernel.commands import Request, Verdict
from consenso.kernel.declarations import Indication, Logic, Value
from consenso.kernel.scan import Machine, ScanInput
from consenso.kernel.watch import slots_read
from consenso.plant.model import Plant

Shown = tuple[Ref, str]
"""An element, and the name of one of its indications."""
_ROUNDING = 1e-4
"""Of a scan period. An event that is due this little after a scan still belongs to it."""


class _Gauge:
    """One indication. It takes few values, so each is remembered by the relays that gave it."""

    def __init__(self, indication: Indication) -> None:
        self.member = indication.element, indication.name
        self.slots = sorted(set(slots_read(indication)))
        self.told: Value | None = None
        self._indication = indication
        self._pick = itemgetter(*self.slots, 0)
        self._values: dict[object, Value] = {}

    def read(self, machine: Machine) -> Value:
        key = self._pick(machine.relays)
        if key not in self._values or self._indication.counter:
            self._values[key] = show(self._indication.read(machine.relays, machine.counts))
        return self._values[key]


class DayRig(Mapping[Shown, Value]):
    """As a mapping it is the indications. No module falls silent, so all have good quality."""

    def __init__(self, plant: Plant, logic: Logic, watched: Iterable[Shown]) -> None:
        self.logic = logic
        self.world = LeapingWorld(plant.layout, plant.modules)
        self.machine = Machine(logic)
        self.scans = 0
        elements = logic.elements.values()
        self._slots = {end.wire: end.relay.slot for each in elements for end in each.inputs}
        self._wires = {end.relay.slot: end.wire for each in elements for end in each.outputs}
        self._gauges = {(each.element, each.name): _Gauge(each) for each in logic.indications()}
        self._readers: dict[int, list[_Gauge]] = defaultdict(list)
        gauges = [self._gauges[member] for member in sorted(self._gauges.keys() & watched)]
        for gauge in gauges:
            for slot in gauge.slots:
                self._readers[slot].append(gauge)
        self._changed: dict[Shown, Value] = {}
        self._read(gauges)
        self._levels = {relay.slot: True for relay in logic.module_live.values()}
        self.world.news.update(self.world.inputs)

    def __getitem__(self, member: Shown) -> Value:
        return self._gauges[member].read(self.machine)

    def __iter__(self) -> Iterator[Shown]:
        return iter(self._gauges)

    def __len__(self) -> int:
        return len(self._gauges)

    @property
    def time(self) -> float:
        return self.scans * PERIOD_S

    @property
    def has_changes(self) -> bool:
        return bool(self._changed)

    def leap(self, until: float, requests: Sequence[Request] = ()) -> Sequence[Verdict]:
        """To the scan of the next event, or of that time if it is sooner. At least one period."""
        world, machine = self.world, self.machine
        event, due_ns = world.next_event, machine.next_due_ns
        scan = math.ceil(min(until, event) / PERIOD_S - _ROUNDING)
        if due_ns is not None:
            scan = min(scan, -(-due_ns // PERIOD_NS))
        self.scans = scan = max(scan, self.scans + 1)
        world.step(scan * PERIOD_S - world.time)
        levels, self._levels = self._levels, {}
        if world.news:
            for wire, on in world.news.items():
                if (slot := self._slots.get(wire)) is not None:
                    levels[slot] = on
            world.news.clear()
        now_ns = scan * PERIOD_NS
        if not (levels or requests or (due_ns is not None and due_ns <= now_ns)):
            return ()
        result = machine.step(ScanInput(now_ns, levels, requests))
        if result.outputs:
            world.power((self._wires[slot], on) for slot, on in result.outputs.items())
        if moved := self._readers.keys() & result.relays.keys():
            self._read({gauge: None for slot in moved for gauge in self._readers[slot]})
        return result.verdicts

    def take_changes(self) -> dict[Shown, Value]:
        """The watched indications that have changed since the last call: at first, all."""
        changed, self._changed = self._changed, {}
        return changed

    def _read(self, gauges: Iterable[_Gauge]) -> None:
        for gauge in gauges:
            if (value := gauge.read(self.machine)) != gauge.told:
                self._changed[gauge.member] = gauge.told = value
