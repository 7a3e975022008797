"""A train: where it is, and how it moves along the track."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.plant.layout import Heading, Layout, LineSiding


class Span(NamedTuple):
    """The part of one track under a train, in metres from its `from` end.

    An open-line siding counts as a track here, and is measured along the line beside it.
    """

    track: Ref
    start: float
    end: float
    heading: Heading

    def covers(self, start: float, end: float) -> bool:
        return self.start < end and start < self.end


class Limit(NamedTuple):
    """The highest speed at a reading of the train's odometer, and from there on."""

    at: float
    speed_squared: float


class Halt(NamedTuple):
    """A place at which the driver was told to stop."""

    offsets: Mapping[Ref, float]
    """Where it is on each track that leads to it."""
    margin: float
    beyond: bool
    """The whole train is to pass it first."""
    at: float | None = None
    """On the odometer, once the driver has it in sight."""


@dataclass
class Train:
    id: str
    length: float
    top_speed: float
    acceleration: float
    braking: float
    path: list[Heading]
    """The tracks under it, from tail to head."""
    head: float
    """Metres along the last of them. Past its end while the train leaves the plant."""
    speed: float = 0.0
    held: bool = False
    """The driver stops, and waits for the order to go."""
    wrecked: bool = False
    may_pass_signal: bool = False
    on_sight: bool = False
    crossed_on_sight: bool = False
    shunting: bool = False
    called_on: bool = False
    """It passed its last signal on the call-on."""
    last_signal: Ref | None = None
    odometer: float = 0.0
    limits: list[Limit] = field(default_factory=list)
    look_again_at: float = 0.0
    at_caution: bool = False
    """It runs on a written order."""
    on_hand_signals: bool = False
    couples: bool = False
    """It is to join the next vehicles ahead."""
    parked: bool = False
    """These are vehicles that a train has left."""
    may_trail: bool = False
    thrown_clear: bool = False
    """A derailer has put it beside the track, where it fouls nothing."""
    halt: Halt | None = None
    platforms: Mapping[Heading, float] = field(default_factory=dict)
    """Where it is to stop for its next call, on each track by which it may get there."""
    siding: LineSiding | None = None
    """Whatever of it is beyond this siding's points is in the siding, and not on the line."""

    @property
    def looks_out(self) -> bool:
        """The driver goes slowly, and stops short of vehicles."""
        return self.shunting or self.called_on or self.at_caution or self.couples

    def bounds(self, layout: Layout, heading: Heading) -> tuple[float, float]:
        """The places along a heading outside which the train is in its siding."""
        siding = self.siding
        if siding is None or siding.heading.track != heading.track:
            return -math.inf, math.inf
        if siding.heading == heading:
            return -math.inf, siding.along
        return layout.tracks[heading.track].length - siding.along, math.inf

    def extents(self, layout: Layout) -> Iterator[tuple[Heading, float, float]]:
        """From head to tail: each heading, with where the tail and the head are along it."""
        head = self.head
        for index, heading in enumerate(reversed(self.path)):
            if index:
                head += layout.tracks[heading.track].length
            yield heading, head - self.length, head

    def spans(self, layout: Layout) -> list[Span]:
        spans = []
        for heading, tail, head in self.extents(layout):
            track = layout.tracks[heading.track]
            first, last = max(tail, 0.0), min(head, track.length)
            if self.siding:
                low, high = self.bounds(layout, heading)
                first, last = max(first, low), min(last, high)
                for inside in ((tail, min(head, low)), (max(tail, high), head)):
                    if inside[0] < inside[1]:
                        start, end = sorted(track.along(heading.direction, at) for at in inside)
                        spans.append(Span(self.siding.ref, start, end, heading))
            if first < last:
                ends = track.along(heading.direction, first), track.along(heading.direction, last)
                spans.append(Span(track.ref, min(ends), max(ends), heading))
        return spans

    def drop_tracks_behind(self, layout: Layout) -> None:
        if self.siding and all(span.track != self.siding.ref for span in self.spans(layout)):
            self.siding = None
        behind = sum(
            tail >= layout.tracks[heading.track].length
            for heading, tail, _ in self.extents(layout)
            if not (self.siding and self.siding.heading == heading)
        )
        del self.path[:behind]

    def turn_round(self, layout: Layout) -> None:
        *_, (heading, tail, _) = self.extents(layout)
        self.head = layout.tracks[heading.track].length - tail
        self.path = [heading.reversed for heading in reversed(self.path)]
