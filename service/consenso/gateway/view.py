"""The present value of everything that is shown, worked out from what the scan sends."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from consenso.base.names import Ref
from consenso.gateway.figures import FIGURES, Figures, has_figures
from consenso.kernel.declarations import Element, Indication, Logic, Value
from consenso.kernel.watch import Watch


@dataclass(slots=True)
class Reading:
    element: Ref
    name: str
    indication: Indication | None
    """A figure has none."""
    value: Value | float
    good: bool
    time: datetime

    @property
    def path(self) -> str:
        return self.element.member(self.name)


class _Program:
    """The readings of one program."""

    def __init__(self, logic: Logic, now: datetime) -> None:
        self._indications = logic.indications()
        self.readings = [
            Reading(one.element, one.name, one, one.otherwise, False, now)
            for one in self._indications
        ]
        self.watch = Watch([one] for one in self._indications)
        self._counters = [at for at, one in enumerate(self._indications) if one.counter]

    def update(self, relays: Sequence[int], counts: Sequence[int], time: datetime) -> list[Reading]:
        changed = []
        for position in (*self.watch.moved(relays), *self._counters):
            one, reading = self._indications[position], self.readings[position]
            if _set(reading, one.read(relays, counts), one.is_trusted(relays), time):
                changed.append(reading)
        return changed


def _set(reading: Reading, value: Value | float, good: bool, time: datetime) -> bool:
    if (value, good) == (reading.value, reading.good):
        return False
    reading.value, reading.good, reading.time = value, good, time
    return True


class View:
    def __init__(self, logic: Logic, control: Logic) -> None:
        now = datetime.now(UTC)
        self.logic = logic
        self.elements: dict[Ref, Element] = logic.elements | control.elements
        self.relays = b""
        self.is_live = False
        self._plant, self._control = _Program(logic, now), _Program(control, now)
        self._figures = [
            Reading(ref, name, None, 0, False, now)
            for ref, element in logic.elements.items()
            for name in (FIGURES if has_figures(element) else ())
        ]
        everything = (*self._plant.readings, *self._control.readings, *self._figures)
        self.readings = {reading.path: reading for reading in everything}
        self.by_element: dict[Ref, list[Reading]] = {ref: [] for ref in self.elements}
        for reading in everything:
            self.by_element[reading.element].append(reading)

    def update(
        self,
        relays: bytes,
        counts: Sequence[int],
        control: Sequence[Sequence[int]],
        figures: Mapping[str, Figures],
        time: datetime,
    ) -> list[Reading]:
        """The readings that changed. `control` is the handover program's relays and counts."""
        changed = self._plant.update(relays, counts, time)
        changed += self._control.update(control[0], control[1], time)
        for path, values in figures.items():
            given = ((self.readings[f"{path}/{name}"], value) for name, value in values.items())
            changed += [reading for reading, value in given if _set(reading, value, True, time)]
        if not self.is_live:
            changed += [one for one in self._figures if _set(one, one.value, True, time)]
        self.relays, self.is_live = relays, True
        return changed

    def distrust(self) -> list[Reading]:
        """The scan has gone quiet, so nothing shown may look live."""
        self.is_live, now = False, datetime.now(UTC)
        self._plant.watch.forget()
        self._control.watch.forget()
        return [one for one in self.readings.values() if _set(one, one.value, False, now)]
