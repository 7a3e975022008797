"""What a train touches. That is the same anywhere between two marks, so it is worked out once."""

from __future__ import annotations

import math
from bisect import bisect_left
from typing import NamedTuple

from consenso.assurance.sim import hazards
from consenso.assurance.sim.equipment import DETECTOR_REACH_M
from consenso.assurance.sim.ground import Ground
from consenso.assurance.sim.trains import Span, Train
from consenso.base.names import Ref


class Touched(NamedTuple):
    spans: list[Span]
    """Of some train that stood between the same marks, which no detector can tell from this."""
    sections: frozenset[Ref]
    posts: frozenset[Ref]
    """The crossings whose detectors or treadles it is on."""
    roads: frozenset[Ref]
    claims: frozenset[Ref]
    """Its tracks, and the junctions that it fouls. Two trains must share one to collide."""


NOTHING = Touched([], frozenset(), frozenset(), frozenset(), frozenset())


class Footprints:
    def __init__(self, ground: Ground) -> None:
        self._ground = ground
        self._lengths = {end: ground.layout.tracks[end.track].length for end in ground.marks}
        self._known: dict[tuple[object, ...], Touched] = {}

    def of(self, train: Train) -> tuple[Touched, float]:
        """With the metres that it can run before its head or its tail reaches a mark."""
        key: list[object] = [train.siding and train.siding.ref]
        head, room = train.head, math.inf
        for index, heading in enumerate(reversed(train.path)):
            if index:
                head += self._lengths[heading]
            marks = self._ground.marks[heading]
            key.append(heading)
            for place in (head - train.length, head):
                key.append(passed := bisect_left(marks, place))
                if passed < len(marks) and marks[passed] - place < room:
                    room = marks[passed] - place
        if (touched := self._known.get(known := tuple(key))) is None:
            touched = self._known[known] = self._work_out(train.spans(self._ground.layout))
        return touched, room

    def _work_out(self, spans: list[Span]) -> Touched:
        ground, posts = self._ground, set()
        for span in spans:
            for ref, road in ground.roads.get(span.track, ()):
                if span.covers(road - DETECTOR_REACH_M, road + DETECTOR_REACH_M):
                    posts.add(ref)
            for ref, crossing in ground.layout.crossings.items():
                for heading, along, _ in crossing.treadles.values():
                    at = ground.layout.tracks[heading.track].along(heading.direction, along)
                    if span.heading == heading and span.start <= at <= span.end:
                        posts.add(ref)
        return Touched(
            spans,
            frozenset(ground.sections_under(spans)),
            frozenset(posts),
            frozenset(hazards.roads_under(ground, spans)),
            frozenset((*(span.track for span in spans), *hazards.points_fouled(ground, spans))),
        )
