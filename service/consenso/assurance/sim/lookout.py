"""What the keepers can know of the trains, by sight and by telephone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from consenso.assurance.sim.equipment import DETECTOR_REACH_M
from consenso.assurance.sim.ground import Ground
from consenso.assurance.sim.keeper import Keeper
from consenso.assurance.sim.road import road_ahead, signals_for
from consenso.assurance.sim.trains import Train
from consenso.base.names import Ref
from consenso.plant.layout import Heading

KNOWN_WITHIN_M = 20_000.0


def let_keepers_think(
    ground: Ground, keepers: Mapping[Ref, Keeper], trains: Collection[Train], now: float
) -> None:
    expected: dict[Ref, set[Heading]] = defaultdict(set)
    on_road: dict[Ref, set[Ref]] = defaultdict(set)
    for train in trains:
        for ref, way in _roads_ahead(ground, train):
            expected[ref].add(way)
        for span in train.spans(ground.layout):
            for ref, road in ground.roads.get(span.track, ()):
                if span.covers(road - DETECTOR_REACH_M, road + DETECTOR_REACH_M):
                    on_road[ref].add(span.track)
    for ref, keeper in keepers.items():
        post = keeper.post
        before = (post.lowered_by_hand, post.guarded, set(post.keys), set(post.switches))
        keeper.think(now, expected[ref], on_road[ref])
        if before != (post.lowered_by_hand, post.guarded, post.keys, post.switches):
            ground.changed.add(ref)


def _roads_ahead(ground: Ground, train: Train) -> Iterator[tuple[Ref, Heading]]:
    """Up to the first signal that stops the train."""
    for heading, distance in road_ahead(ground, train, KNOWN_WITHIN_M):
        track = ground.layout.tracks[heading.track]
        stops = [
            signal.along
            for signal in signals_for(ground, train, heading)
            if distance + signal.along >= 0
            and not (ground.shows_proceed(signal) or ground.calls_on(signal))
        ]
        for ref, offset in ground.roads.get(heading.track, ()):
            road = track.along(heading.direction, offset)
            if distance + road >= 0 and road < min(stops, default=road + 1):
                yield ref, heading
        if stops:
            return
