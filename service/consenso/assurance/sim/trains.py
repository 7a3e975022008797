"""A train: where it is, and how it moves along the track."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.plant.layout import Heading, Layout


class Span(NamedTuple):
    """The part of one track under a train, in metres from its `from` end."""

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
            if first < last:
                ends = track.along(heading.direction, first), track.along(heading.direction, last)
                spans.append(Span(track.ref, min(ends), max(ends), heading))
        return spans

    def drop_tracks_behind(self, layout: Layout) -> None:
        behind = sum(
            tail >= layout.tracks[heading.track].length for heading, tail, _ in self.extents(layout)
        )
        del self.path[:behind]

    def turn_round(self, layout: Layout) -> None:
        *_, (heading, tail, _) = self.extents(layout)
        self.head = layout.tracks[heading.track].length - tail
        self.path = [heading.reversed for heading in reversed(self.path)]
