"""The driver: obeys signals, speed limits and orders, and looks out for nothing else.

Drivers know each signal's aspect from any distance, as if it had a distant signal. They do not
brake for other trains, open crossings or badly set points: preventing those is the interlocking's
job, and a careful driver would hide its failures.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from consenso.plant.layout import Heading, Signal
from consenso.plant.schema import Lie
from consenso.sim.ground import Ground
from consenso.sim.trains import Train

STOP_SHORT_M = 10.0
ON_SIGHT_SPEED = 15 / 3.6
ON_SIGHT_MARGIN_M = 10.0
SERVICE_BRAKING_SHARE = 0.85
"""Drivers plan on less than full braking, so that a stop in time does not end past the signal."""


def road_ahead(ground: Ground, train: Train, metres: float) -> Iterator[tuple[Heading, float]]:
    """Each track ahead as the points now lie, with the distance to its beginning."""
    heading, distance = train.path[-1], -train.head
    while distance <= metres:
        yield heading, distance
        passage = ground.way_on(heading)
        if passage is None:
            return
        distance += ground.layout.tracks[heading.track].length
        heading = passage.onto


def next_signal(ground: Ground, train: Train) -> Signal | None:
    seen: set[Heading] = set()
    for heading, distance in road_ahead(ground, train, math.inf):
        for signal in ground.layout.signals_facing(heading):
            if distance + signal.along >= 0:
                return signal
        if heading in seen:
            break
        seen.add(heading)
    return None


def allowed_speed(ground: Ground, train: Train) -> float:
    if train.held or train.wrecked:
        return 0.0
    braking = train.braking * SERVICE_BRAKING_SHARE
    horizon = train.top_speed**2 / (2 * braking) + 2 * STOP_SHORT_M
    limits = (*_limits_under(ground, train), *_limits_ahead(ground, train, horizon))
    curves = (math.sqrt(speed**2 + 2 * braking * max(0.0, metres)) for metres, speed in limits)
    return min(train.top_speed, *curves)


def _limits_under(ground: Ground, train: Train) -> Iterator[tuple[float, float]]:
    for heading in train.path:
        yield 0.0, ground.layout.tracks[heading.track].speed / 3.6
    for heading in train.path[:-1]:
        yield from _points_limits(ground, heading, 0.0)


def _limits_ahead(ground: Ground, train: Train, horizon: float) -> Iterator[tuple[float, float]]:
    """Distances, each with the highest speed at which the train may get there."""
    layout = ground.layout
    may_pass = train.may_pass_signal
    for heading, distance in road_ahead(ground, train, horizon):
        track = layout.tracks[heading.track]
        yield distance, track.speed / 3.6
        for signal in layout.signals_facing(heading):
            if distance + signal.along >= 0:
                if not (may_pass or ground.shows_proceed(signal)):
                    yield distance + signal.along - STOP_SHORT_M, 0.0
                may_pass = False
        if train.on_sight:
            for _, offset in ground.roads.get(track.ref, ()):
                road = distance + track.along(heading.direction, offset)
                if road > -ON_SIGHT_MARGIN_M:
                    yield road - ON_SIGHT_MARGIN_M, ON_SIGHT_SPEED
        yield from _points_limits(ground, heading, distance + track.length)
        if layout.is_buffer_stop(heading):
            yield distance + track.length - STOP_SHORT_M, 0.0


def _points_limits(ground: Ground, end: Heading, metres: float) -> Iterator[tuple[float, float]]:
    passage = ground.way_on(end)
    for ref, lie in passage.lies if passage else ():
        if lie is Lie.REVERSE:
            yield metres, ground.layout.points[ref].reverse_speed / 3.6
