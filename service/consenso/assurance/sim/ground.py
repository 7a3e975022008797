"""The simulated equipment of a whole layout, as it stands at this moment."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from consenso.assurance.sim.equipment import (
    DETECTOR_REACH_M,
    FOULING_M,
    ROAD_HALF_WIDTH_M,
    Equipment,
    Fault,
    PointMachine,
)
from consenso.assurance.sim.heads import SignalHead
from consenso.assurance.sim.posts import Post, terminal
from consenso.assurance.sim.trains import Span
from consenso.base.names import Ref
from consenso.plant.layout import Heading, Layout, Passage, Signal

Wire = tuple[Ref, str]
"""An element, and the name of one of its terminals."""


class Ground:
    def __init__(self, layout: Layout, modules: Iterable[Ref]) -> None:
        self.layout = layout
        self.points = {ref: PointMachine() for ref in layout.points}
        self.posts = {ref: Post(crossing=crossing) for ref, crossing in layout.crossings.items()}
        self.heads = {ref: SignalHead(kind=signal.kind) for ref, signal in layout.signals.items()}
        self._wired: dict[Ref, PointMachine | Post | SignalHead] = {
            **self.points,
            **self.posts,
            **self.heads,
        }
        plain = {ref: Equipment() for ref in (*layout.sections, *modules)}
        self.equipment: dict[Ref, Equipment] = {**plain, **self._wired}
        self.roads: dict[Ref, list[tuple[Ref, float]]] = defaultdict(list)
        """For each track, its crossings and where they lie on it."""
        for crossing in layout.crossings.values():
            for track, offset in crossing.offsets.items():
                self.roads[track].append((crossing.ref, offset))
        self.marks = self._marks()
        """For each heading, in order, where a train's head or tail changes something."""
        self.changed = set(self._wired)
        """The equipment whose outputs, faults or contacts are new since it was last read."""
        self._moving: dict[Ref, PointMachine | Post] = {}
        self._inputs: dict[Wire, bool] = {}

    def _marks(self) -> dict[Heading, list[float]]:
        layout, marks = self.layout, {}
        for ref, track in layout.tracks.items():
            offsets = [0.0, FOULING_M, track.length - FOULING_M, *(s.end for s in track.stretches)]
            for _, road in self.roads.get(ref, ()):
                for reach in (ROAD_HALF_WIDTH_M, DETECTOR_REACH_M):
                    offsets += [road - reach, road + reach]
            for end in layout.ends(ref):
                places = [track.along(end.direction, offset) for offset in offsets]
                signals = (*layout.signals_facing(end), *layout.shunting_signals(end))
                places += [
                    treadle.along
                    for crossing in layout.crossings.values()
                    for treadle in crossing.treadles.values()
                    if treadle.heading == end
                ]
                marks[end] = sorted({*places, *(signal.along for signal in signals)})
        return marks

    def shows_proceed(self, signal: Signal) -> bool:
        return self.heads[signal.ref].shows_proceed

    def calls_on(self, signal: Signal) -> bool:
        return self.heads[signal.ref].powered("CallOn")

    def way_on(self, end: Heading) -> Passage | None:
        """None at the end of the line, and at points that do not lie for a train from here."""
        for passage in self.layout.passages[end]:
            if all(self.points[ref].lie is lie for ref, lie in passage.lies):
                return passage
        return None

    def step(self, seconds: float) -> list[Ref]:
        """Lets the equipment follow its outputs, and gives what moved."""
        if self.changed and not self.changed.isdisjoint(self.posts):
            self._carry_announcements()
        for ref in self.changed:
            if ref in self.heads:
                self.heads[ref].follow_outputs()
            elif mechanism := self.points.get(ref) or self.posts.get(ref):
                self._moving[ref] = mechanism
        moved = []
        for ref, mechanism in list(self._moving.items()):
            was_at_an_end = mechanism.is_at_an_end
            if mechanism.step(seconds):
                moved.append(ref)
                if was_at_an_end or mechanism.is_at_an_end:
                    self.changed.add(ref)
            else:
                del self._moving[ref]
        return moved

    def _carry_announcements(self) -> None:
        posts = self.posts.values()
        common = {w for p in posts for w in p.ways if p.powered(terminal("CommonRequest", w))}
        for ref, post in self.posts.items():
            heard = {way for way in post.ways if post.hears(way, common)}
            if heard != post.announced:
                post.announced = heard
                self.changed.add(ref)

    def sections_under(self, spans: Iterable[Span]) -> list[Ref]:
        return [
            stretch.section
            for span in spans
            for stretch in self.layout.tracks[span.track].stretches
            if span.covers(stretch.start, stretch.end)
        ]

    def read_inputs(self, spans: Sequence[Span]) -> dict[Wire, bool]:
        inputs = self._inputs = self._inputs.copy()
        occupied = set(self.sections_under(spans))
        for ref in self.layout.sections:
            faults = self.equipment[ref].faults
            shunted = ref in occupied and Fault.NO_SHUNT not in faults
            inputs[ref, "Clear"] = not shunted and Fault.OCCUPIED not in faults
        for ref in self.layout.imbalance_detectors:
            section = self.equipment[ref]
            connected = not section.powered("DisconnectRdS")
            inputs[ref, "Balanced"] = connected and Fault.IMBALANCE not in section.faults
        for ref in self.changed.intersection(self._wired):
            inputs.update(((ref, name), value) for name, value in self._wired[ref].inputs())
        self.changed.clear()
        for ref, post in self.posts.items():
            inputs.update(((ref, name), on) for name, on in post.track_inputs(self.layout, spans))
        return inputs
