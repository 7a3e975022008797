"""The indications' present values, worked out from the relay states that the scan sends."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from consenso.interface.declarations import Indication, Logic, Value
from consenso.ladder.expr import contacts


@dataclass
class Reading:
    indication: Indication
    value: Value
    good: bool
    time: datetime


@dataclass(frozen=True)
class Change:
    reading: Reading
    value_changed: bool


class View:
    def __init__(self, logic: Logic) -> None:
        now = datetime.now(UTC)
        self.readings = [Reading(one, one.otherwise, False, now) for one in logic.indications()]
        self._relays: bytes | None = None
        self._counters: list[int] = []
        self._readers: dict[int, set[int]] = defaultdict(set)
        for number, reading in enumerate(self.readings):
            indication = reading.indication
            if indication.counter:
                self._counters.append(number)
            for network in (indication.trusted, *(case for case, _ in indication.cases)):
                for relay in contacts(network):
                    self._readers[relay.slot].add(number)

    def update(self, relays: bytes, counts: Sequence[int], time: datetime) -> list[Change]:
        changes = []
        first = self._relays is None
        for number in self._affected(relays):
            reading = self.readings[number]
            value = reading.indication.read(relays, counts)
            good = reading.indication.is_trusted(relays)
            if first or (value, good) != (reading.value, reading.good):
                changes.append(Change(reading, value != reading.value))
                reading.value, reading.good, reading.time = value, good, time
        self._relays = relays
        return changes

    def distrust(self) -> list[Change]:
        """The scan has gone quiet, so nothing shown may look live."""
        self._relays = None
        trusted = [reading for reading in self.readings if reading.good]
        for reading in trusted:
            reading.good, reading.time = False, datetime.now(UTC)
        return [Change(reading, False) for reading in trusted]

    def _affected(self, relays: bytes) -> Iterable[int]:
        if self._relays is None:
            return range(len(self.readings))
        if relays == self._relays:
            return self._counters
        pairs = enumerate(zip(relays, self._relays, strict=True))
        moved = (self._readers.get(slot, ()) for slot, (now, was) in pairs if now != was)
        return sorted(set(self._counters).union(*moved))
