"""What lies ahead of a train, as the points now lie."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from consenso.assurance.sim.ground import Ground
from consenso.assurance.sim.trains import Span, Train
from consenso.plant.layout import Heading, LineSiding, Signal
from consenso.plant.schema import Lie


def road_ahead(ground: Ground, train: Train, metres: float) -> Iterator[tuple[Heading, float]]:
    """Each track ahead, with the distance to its beginning."""
    heading, distance = train.path[-1], -train.head
    while distance <= metres:
        yield heading, distance
        passage = ground.way_on(heading)
        if passage is None or (ground.sidings and siding_entered(ground, train, heading)):
            return
        distance += ground.layout.tracks[heading.track].length
        heading = passage.onto


def siding_entered(ground: Ground, train: Train, heading: Heading) -> LineSiding | None:
    """The open-line siding into which this heading takes the train."""
    if train.siding and train.siding.heading == heading:
        return train.siding
    passed = train.head if heading == train.path[-1] else 0.0
    for along, ref in ground.on_plain_track.get(heading, ()):
        siding = ground.layout.sidings.get(ref)
        faces = siding is not None and siding.heading == heading and along >= passed
        if faces and ground.points[ref].lie is Lie.REVERSE:
            return siding
    return None


def part_run(ground: Ground, train: Train, heading: Heading) -> tuple[float, float]:
    """Between which places the train runs on this track itself, and not in a siding beside it."""
    entered = siding_entered(ground, train, heading)
    first, _ = train.bounds(ground.layout, heading)
    return first, entered.along if entered else math.inf


def signals_for(ground: Ground, train: Train, heading: Heading) -> list[Signal]:
    layout = ground.layout
    if train.on_hand_signals:
        return []
    signals = layout.shunting_signals(heading) if train.shunting else ground.signals[heading]
    if ground.sidings:
        first, last = part_run(ground, train, heading)
        return [signal for signal in signals if first <= signal.along <= last]
    return signals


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


def vehicles_ahead(
    ground: Ground, train: Train, others: Sequence[Span], metres: float
) -> Iterator[tuple[float, Span, Heading]]:
    """The distance to each, and the heading on which the train would meet it."""
    for heading, distance in road_ahead(ground, train, metres):
        track = ground.layout.tracks[heading.track]
        first, last = part_run(ground, train, heading)
        siding = siding_entered(ground, train, heading) or train.siding
        for span in others:
            inside = siding is not None and span.track == siding.ref
            if span.heading.track == heading.track and (inside or span.track == heading.track):
                near, far = sorted(
                    track.along(heading.direction, at) for at in (span.start, span.end)
                )
                if distance + far > 0 and (inside or (first < far and near < last)):
                    yield distance + near, span, heading
