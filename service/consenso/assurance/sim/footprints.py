"""What a train touches. That is the same anywhere between two marks, so it is worked out once."""

from __future__ import annotations

import math
from bisect import bisect_left
from typing import NamedTuple

from consenso.assurance.sim import hazards
from consenso.assurance.sim.equipment import DETECTOR_REACH_M, FOULING_M, ROAD_HALF_WIDTH_M
from consenso.assurance.sim.ground import Ground
from consenso.assurance.sim.trains import Span, Train
from consenso.base.names import Ref
from consenso.plant.layout import Heading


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
        self._marks = {end: _marks_of(ground, end) for end in ground.marks}
        self._known: dict[tuple[object, ...], Touched] = {}

    def of(self, train: Train) -> tuple[Touched, float]:
        """With the metres that it can run before its head or its tail reaches a mark."""
        key: list[object] = [train.siding and train.siding.ref]
        head, room = train.head, math.inf
        for index, heading in enumerate(reversed(train.path)):
            length, for_head, for_tail = self._marks[heading]
            if index:
                head += length
            tail = head - train.length
            head_at, tail_at = bisect_left(for_head, head), bisect_left(for_tail, tail)
            room = min(room, for_head[head_at] - head, for_tail[tail_at] - tail)
            key += heading, head_at, tail_at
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


def _marks_of(ground: Ground, heading: Heading) -> tuple[float, list[float], list[float]]:
    """The track's length, and those of the ground's marks that matter to a head, and to a tail.

    Only a head runs into a signal or a detector's reach, and only a tail leaves one.
    """
    layout, marks = ground.layout, ground.marks[heading]
    track = layout.tracks[heading.track]
    if heading in ground.on_plain_track:
        return track.length, [*marks, math.inf], [*marks, math.inf]
    treadles = (t for crossing in layout.crossings.values() for t in crossing.treadles.values())
    both = {0.0, math.inf, *(stretch.end for stretch in track.run(heading.direction))}
    both.update(treadle.along for treadle in treadles if treadle.heading == heading)
    signals = (*layout.signals_facing(heading), *layout.shunting_signals(heading))
    for_head, for_tail = both | {signal.along for signal in signals}, set(both)
    for _, offset in ground.roads.get(track.ref, ()):
        road = track.along(heading.direction, offset)
        for_head.update((road - DETECTOR_REACH_M, road - ROAD_HALF_WIDTH_M))
        for_tail.update((road + DETECTOR_REACH_M, road + ROAD_HALF_WIDTH_M))
    if any(way.junction for way in layout.passages[heading]):
        for_head.add(track.length - FOULING_M)
    if any(way.junction for way in layout.passages[heading.reversed]):
        for_tail.add(FOULING_M)
    return track.length, sorted(for_head), sorted(for_tail)
