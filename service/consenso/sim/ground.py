"""The simulated equipment of a whole layout, as it stands at this moment."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from consenso.names import Ref
from consenso.plant.layout import Heading, Layout, Passage, Signal
from consenso.sim.equipment import (
    DETECTOR_REACH_M,
    ROAD_HALF_WIDTH_M,
    Barrier,
    Equipment,
    Fault,
    PointMachine,
)
from consenso.sim.trains import Span

Wire = tuple[Ref, str]
"""An element, and the name of one of its terminals."""


class Ground:
    def __init__(self, layout: Layout, modules: Iterable[Ref]) -> None:
        self.layout = layout
        self.points = {ref: PointMachine() for ref in layout.points}
        self.barriers = {ref: Barrier() for ref in layout.crossings}
        self._mechanisms: dict[Ref, PointMachine | Barrier] = {**self.points, **self.barriers}
        plain = {ref: Equipment() for ref in (*layout.sections, *layout.signals, *modules)}
        self.equipment: dict[Ref, Equipment] = {**plain, **self._mechanisms}
        self.roads: dict[Ref, list[tuple[Ref, float]]] = defaultdict(list)
        """For each track, its crossings and where they lie on it."""
        for crossing in layout.crossings.values():
            for track, offset in crossing.offsets.items():
                self.roads[track].append((crossing.ref, offset))

    def shows_proceed(self, signal: Signal) -> bool:
        return self.equipment[signal.ref].powered("Proceed")

    def way_on(self, end: Heading) -> Passage | None:
        """None at the end of the line, and at points that do not lie for a train from here."""
        for passage in self.layout.passages[end]:
            if all(self.points[ref].lie is lie for ref, lie in passage.lies):
                return passage
        return None

    def sections_under(self, spans: Iterable[Span]) -> list[Ref]:
        return [
            stretch.section
            for span in spans
            for stretch in self.layout.tracks[span.track].stretches
            if span.covers(stretch.start, stretch.end)
        ]

    def read_inputs(self, spans: Sequence[Span]) -> dict[Wire, bool]:
        inputs: dict[Wire, bool] = {}
        occupied = set(self.sections_under(spans))
        for ref in self.layout.sections:
            faults = self.equipment[ref].faults
            shunted = ref in occupied and Fault.NO_SHUNT not in faults
            inputs[ref, "Clear"] = not shunted and Fault.OCCUPIED not in faults
        for ref, machine in self._mechanisms.items():
            for name, value in machine.inputs():
                inputs[ref, name] = value
        for track, roads in self.roads.items():
            here = [span for span in spans if span.track == track]
            for ref, road in roads:
                down = any(
                    s.covers(road - DETECTOR_REACH_M, road + ROAD_HALF_WIDTH_M) for s in here
                )
                up = any(s.covers(road - ROAD_HALF_WIDTH_M, road + DETECTOR_REACH_M) for s in here)
                for name, value in self.barriers[ref].detector_inputs(track, down, up):
                    inputs[ref, name] = value
        return inputs
