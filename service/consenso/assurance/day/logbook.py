"""What happened on the ground: where each train was and when, and how long roads were closed."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from consenso.assurance.sim.posts import Post
from consenso.assurance.sim.trains import Train
from consenso.base.names import Ref
from consenso.plant.layout import Layout


class TrainSighting(NamedTuple):
    time: float
    track: Ref
    offset: float
    """Of the train's middle, in metres from the track's `from` end."""


class Logbook:
    def __init__(self, layout: Layout, zero: float) -> None:
        """`zero` is the timetable's time when the world's is 0."""
        self.sightings: dict[str, list[TrainSighting]] = defaultdict(list)
        """By number: each start, stop and change of track."""
        self.closures: dict[Ref, list[tuple[float, float]]] = {r: [] for r in layout.crossings}
        self.last_move = zero
        self._layout, self._zero = layout, zero
        self._closed_at: dict[Ref, float] = {}

    def see_train(self, train: Train, time: float) -> None:
        self.last_move = self._zero + time
        if train.path:
            track, direction = train.path[-1]
            offset = self._layout.tracks[track].along(direction, train.head - train.length / 2)
            self.sightings[train.id].append(TrainSighting(self.last_move, track, offset))

    def see_road(self, post: Post, time: float) -> None:
        """A road is closed from the first warning until the barriers are up again."""
        ref = post.crossing.ref
        if post.position > 0 or (post.is_driven and not post.powered("LightsOff")):
            self._closed_at.setdefault(ref, self._zero + time)
        elif ref in self._closed_at:
            self.closures[ref].append((self._closed_at.pop(ref), self._zero + time))

    def close(self, now: float) -> None:
        for ref, since in self._closed_at.items():
            self.closures[ref].append((since, now))
        self._closed_at.clear()
