"""Brings timetabled trains onto the track where no CTC says when there is room, as in real time.

It goes by what can be seen on the ground. A train is put only on a track that has for a while been
empty, with no signal clear to it, and no train running toward it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from consenso.assurance.sim.ground import Ground
from consenso.assurance.sim.platforms import nearest
from consenso.assurance.sim.timetabled import TimetabledTrains
from consenso.base.names import Ref
from consenso.base.problems import Mistake
from consenso.dispatching.timetable.booked import BookedTrain
from consenso.plant.layout import STARTING_KINDS, Heading

READY_BEFORE_S = 180.0
"""How long before its departure a train is brought to the platform."""
STOPPING_S = 30.0
FREE_FOR_S = 20.0
"""So that the track circuit shows clear between one train and the next."""


class WayIn(NamedTuple):
    heading: Heading
    signal: Ref | None
    """At which the train is stood. None if it comes over the boundary."""
    ready_at: float


def ways_in(trains: TimetabledTrains, booked: BookedTrain) -> list[WayIn]:
    """The places at which the train can begin, the best first."""
    layout = trains.world.layout
    first, second = trains.platforms(booked, 0), trains.platforms(booked, 1)
    onward = {heading: nearest(layout, heading, second)[0] for heading in first}
    shortest = min(onward.values(), default=math.inf)
    leading_on = {h for h, metres in onward.items() if metres < math.inf}
    entrances = []
    for edge in sorted(layout.boundaries) if booked.from_beyond else ():
        metres, platform = nearest(layout, edge.reversed, leading_on)
        if platform:
            speed = min(booked.stock.speed, layout.tracks[edge.track].speed / 3.6)
            running = (metres + first[platform]) / speed + STOPPING_S
            entrances.append(WayIn(edge.reversed, None, booked.calls[0].arrival - running))
    if entrances:
        return [max(entrances, key=lambda way: way.ready_at)]
    return [
        WayIn(heading, signal.ref, booked.departure - READY_BEFORE_S)
        for heading in sorted(leading_on, key=lambda h: (onward[h] > shortest, h))
        for signal in layout.signals_facing(heading, STARTING_KINDS)[:1]
    ]


class Depot:
    def __init__(self, trains: TimetabledTrains) -> None:
        self.trains = trains
        self._waiting: list[tuple[BookedTrain, list[WayIn]]] = []
        self._used_at: dict[Ref, float] = {}

    def add(self, trains: Iterable[BookedTrain]) -> None:
        due = {train.number: train for train in trains}
        self.trains.successors |= {t: due[t.forms] for t in due.values() if t.forms in due}
        formed = {train.forms for train in due.values()}
        for number, booked in due.items():
            ways = ways_in(self.trains, booked)
            ways.sort(key=lambda way: way.heading.track.id != booked.calls[0].track)
            if not ways:
                self.trains.world.tell(f"{number} cannot start at {booked.calls[0].place}")
            elif number not in formed:
                self._waiting.append((booked, ways))
        self._waiting.sort(key=lambda pair: pair[1][0].ready_at)

    def follow(self, now: float) -> None:
        world = self.trains.world
        self.trains.follow(now)
        if not self._waiting or self._waiting[0][1][0].ready_at > now + FREE_FOR_S:
            return
        self._used_at |= dict.fromkeys(self._tracks_in_use(), now)
        for booked, ways in self._waiting:
            if ways[0].ready_at <= now and booked.number not in world.trains:
                rested = now - FREE_FOR_S
                free = (w for w in ways if self._used_at.get(w.heading.track, rested) <= rested)
                if way := next(free, None):
                    self._waiting.remove((booked, ways))
                    self._put(now, booked, way)
                    return

    def _put(self, now: float, booked: BookedTrain, way: WayIn) -> None:
        at, enters = (way.signal.path, None) if way.signal else (None, way.heading.track.path)
        try:
            self.trains.put(now, booked, at, enters)
        except Mistake as mistake:
            self.trains.world.tell(f"{booked.number} is cancelled: {mistake.message}")

    def _tracks_in_use(self) -> Iterator[Ref]:
        world = self.trains.world
        for train in world.trains.values():
            yield from (heading.track for heading in train.path)
            if train.speed:
                yield from _tracks_to_next_signal(world.ground, train.path[-1], train.head)
        for signal in world.layout.signals.values():
            if world.ground.shows_proceed(signal) or world.ground.calls_on(signal):
                yield from _tracks_to_next_signal(world.ground, signal.heading, signal.along)


def _tracks_to_next_signal(ground: Ground, heading: Heading, along: float) -> set[Ref]:
    tracks = {heading.track}
    while not any(signal.along > along for signal in ground.layout.signals_facing(heading)):
        if (passage := ground.way_on(heading)) is None or passage.onto.track in tracks:
            break
        heading, along = passage.onto, -1.0
        tracks.add(heading.track)
    return tracks
