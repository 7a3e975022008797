"""The hazard watch. It looks only at where things physically are, never at the rules."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from consenso.assurance.sim.equipment import FOULING_M, ROAD_HALF_WIDTH_M
from consenso.assurance.sim.ground import Ground
from consenso.assurance.sim.trains import Span, Train
from consenso.base.keywords import Keyword
from consenso.base.names import Ref
from consenso.plant.layout import Heading


class HazardKind(Keyword):
    COLLISION = "collision"
    POINTS_MOVED = "points_moved"
    DERAILMENT = "derailment"
    OPEN_CROSSING = "open_crossing"


@dataclass(frozen=True)
class Hazard:
    kind: HazardKind
    trains: tuple[str, ...]
    element: Ref

    def __str__(self) -> str:
        who = " and ".join(self.trains)
        return {
            HazardKind.COLLISION: f"{who} collided at {self.element}",
            HazardKind.POINTS_MOVED: f"points {self.element} moved under {who}",
            HazardKind.DERAILMENT: f"{who} derailed at {self.element.path}",
            HazardKind.OPEN_CROSSING: f"{who} is on open crossing {self.element} with no order",
        }[self.kind]


def collisions(ground: Ground, spans: Mapping[str, Sequence[Span]]) -> Iterator[Hazard]:
    fouled = {train: _points_fouled(ground, own) for train, own in spans.items()}
    for pair in itertools.combinations(spans, 2):
        for span, other in itertools.product(*(spans[train] for train in pair)):
            if span.track == other.track and span.covers(other.start, other.end):
                yield Hazard(HazardKind.COLLISION, pair, span.track)
        for points in sorted(fouled[pair[0]] & fouled[pair[1]]):
            yield Hazard(HazardKind.COLLISION, pair, points)


def points_moved_under(ground: Ground, train: Train, moved: Collection[Ref]) -> Iterator[Hazard]:
    for end in train.path[:-1]:
        for ref in _points_at(ground, end):
            if ref in moved:
                yield Hazard(HazardKind.POINTS_MOVED, (train.id,), ref)


def derailment(ground: Ground, train: Train) -> Hazard:
    """At the points that end the train's track, or else at its buffer stop."""
    end = train.path[-1]
    return Hazard(HazardKind.DERAILMENT, (train.id,), min(_points_at(ground, end) or [end.track]))


def roads_under(ground: Ground, spans: Sequence[Span]) -> Iterator[Ref]:
    for span in spans:
        for ref, road in ground.roads.get(span.track, ()):
            if span.covers(road - ROAD_HALF_WIDTH_M, road + ROAD_HALF_WIDTH_M):
                yield ref


def _points_fouled(ground: Ground, spans: Sequence[Span]) -> set[Ref]:
    fouled: set[Ref] = set()
    for span in spans:
        track = ground.layout.tracks[span.track]
        for end in ground.layout.ends(span.track):
            gap = min(
                track.length - track.along(end.direction, at) for at in (span.start, span.end)
            )
            if gap < FOULING_M:
                fouled |= {way.junction for way in ground.layout.passages[end] if way.junction}
    return fouled


def _points_at(ground: Ground, end: Heading) -> set[Ref]:
    return {ref for passage in ground.layout.passages[end] for ref, _ in passage.lies}
