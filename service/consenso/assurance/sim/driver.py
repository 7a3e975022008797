"""The driver: obeys signals, speed limits and orders, and looks out for nothing else.

Drivers know each signal's aspect from any distance, as if it had a distant signal. They do not
brake for other trains, open crossings or badly set points: preventing those is the interlocking's
job, and a careful driver would hide its failures. Only when shunting, or after a call-on, do they
stop short of vehicles ahead.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterator, Sequence

from consenso.assurance.sim.ground import Ground
from consenso.assurance.sim.trains import Limit, Span, Train
from consenso.plant.layout import Heading, Signal

STOP_SHORT_M = 10.0
ON_SIGHT_SPEED = 15 / 3.6
SHUNTING_SPEED = 30 / 3.6
ON_SIGHT_MARGIN_M = 10.0
SERVICE_BRAKING_SHARE = 0.85
"""Drivers plan on less than full braking, so that a stop in time does not end past the signal."""
LOOK_AGAIN_M = 250.0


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


def signals_for(ground: Ground, train: Train, heading: Heading) -> list[Signal]:
    layout = ground.layout
    return layout.shunting_signals(heading) if train.shunting else layout.signals_facing(heading)


def next_signal(ground: Ground, train: Train) -> Signal | None:
    seen: set[Heading] = set()
    for heading, distance in road_ahead(ground, train, math.inf):
        for signal in signals_for(ground, train, heading):
            if distance + signal.along >= 0:
                return signal
        if heading in seen:
            break
        seen.add(heading)
    return None


def look_ahead(ground: Ground, train: Train, others: Sequence[Span] = ()) -> None:
    """Notes the limits ahead. They hold until the ground changes, or the train passes a mark."""
    braking = train.braking * SERVICE_BRAKING_SHARE
    horizon = train.top_speed**2 / (2 * braking) + 2 * STOP_SHORT_M + LOOK_AGAIN_M
    found = [(0.0, train.top_speed), *_limits_under(ground, train)]
    found += _limits_ahead(ground, train, horizon)
    if train.shunting or train.called_on:
        found += [(0.0, SHUNTING_SPEED), *_vehicles_ahead(ground, train, others, horizon)]
    # A limit matters only if it is lower than all those nearer.
    limits: list[Limit] = []
    for metres, speed in sorted((max(0.0, metres), speed) for metres, speed in found):
        if not limits or speed**2 < limits[-1].speed_squared:
            limits.append(Limit(train.odometer + metres, speed**2))
    train.limits = limits
    room = min(LOOK_AGAIN_M, *_metres_to_marks(ground, train), *_half_gaps(ground, train, others))
    train.look_again_at = train.odometer + room


def allowed_speed(train: Train) -> float:
    if train.held or train.wrecked:
        return 0.0
    twice_braking, here = 2 * train.braking * SERVICE_BRAKING_SHARE, train.odometer
    lowest = math.inf
    for at, squared in train.limits:
        if at > here:
            squared += twice_braking * (at - here)
        if squared < lowest:
            lowest = squared
    return math.sqrt(lowest)


def _metres_to_marks(ground: Ground, train: Train) -> Iterator[float]:
    for heading, tail, head in train.extents(ground.layout):
        marks = ground.marks[heading]
        for place in (tail, head):
            if (index := bisect.bisect_left(marks, place)) < len(marks):
                yield marks[index] - place


def _half_gaps(ground: Ground, train: Train, others: Sequence[Span]) -> Iterator[float]:
    """Two trains that close on each other are watched the more often, the nearer they are."""
    for own in train.spans(ground.layout) if others else ():
        for other in others:
            if other.track == own.track:
                yield max(0.0, other.start - own.end, own.start - other.end) / 2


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
        for signal in signals_for(ground, train, heading):
            if distance + signal.along >= 0:
                if not (may_pass or ground.shows_proceed(signal)):
                    speed = SHUNTING_SPEED if ground.calls_on(signal) else 0.0
                    yield distance + signal.along - STOP_SHORT_M, speed
                may_pass = False
        if train.on_sight:
            for _, offset in ground.roads.get(track.ref, ()):
                road = distance + track.along(heading.direction, offset)
                if road > -ON_SIGHT_MARGIN_M:
                    yield road - ON_SIGHT_MARGIN_M, ON_SIGHT_SPEED
        yield from _points_limits(ground, heading, distance + track.length)
        if layout.is_buffer_stop(heading):
            yield distance + track.length - STOP_SHORT_M, 0.0
        if train.shunting and (limit := layout.shunting_limit(heading)) is not None:
            yield distance + limit - STOP_SHORT_M, 0.0


def _vehicles_ahead(
    ground: Ground, train: Train, others: Sequence[Span], horizon: float
) -> Iterator[tuple[float, float]]:
    for heading, distance in road_ahead(ground, train, horizon):
        track = ground.layout.tracks[heading.track]
        for span in others:
            if span.track == heading.track:
                ends = [
                    distance + track.along(heading.direction, at) for at in (span.start, span.end)
                ]
                if max(ends) > 0:
                    yield min(ends) - STOP_SHORT_M, 0.0


def _points_limits(ground: Ground, end: Heading, metres: float) -> Iterator[tuple[float, float]]:
    passage = ground.way_on(end)
    if passage and passage.speed is not None:
        yield metres, passage.speed / 3.6
