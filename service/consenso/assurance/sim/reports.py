"""How a train stands, for those who watch the simulator."""

from __future__ import annotations

import math
from dataclasses import dataclass

from consenso.assurance.sim.driver import STOP_SHORT_M
from consenso.assurance.sim.ground import Ground
from consenso.assurance.sim.road import next_signal
from consenso.assurance.sim.trains import Train
from consenso.plant.layout import Layout


@dataclass(frozen=True)
class TrainReport:
    id: str
    speed_kmh: float
    sections: list[str]
    """From head to tail."""
    next_signal: str | None
    on_sight: bool
    at_buffer_stop: bool
    shunting: bool
    inside: str | None = None
    """The open-line siding in which the whole of it is."""
    last_signal: str | None = None
    held: bool = False
    """The driver waits for the order to go."""


def report_on(ground: Ground, train: Train) -> TrainReport:
    layout, sections = ground.layout, []
    for heading, tail, head in train.extents(layout):
        first, last = train.bounds(layout, heading)
        first, last = max(tail, first), min(head, last)
        sections += [
            stretch.section.path
            for stretch in reversed(layout.tracks[heading.track].run(heading.direction))
            if stretch.start < last and first < min(last, stretch.end)
        ]
    signal = next_signal(ground, train)
    return TrainReport(
        train.id,
        round(train.speed * 3.6, 1),
        list(dict.fromkeys(sections)),
        signal.ref.path if signal else None,
        train.on_sight,
        train.speed == 0 and _room_ahead(layout, train) <= 2 * STOP_SHORT_M,
        train.shunting,
        train.siding.ref.path if train.siding and not sections else None,
        train.last_signal.path if train.last_signal else None,
        train.held,
    )


def _room_ahead(layout: Layout, train: Train) -> float:
    """To a buffer stop on the train's own track."""
    end = train.path[-1]
    if train.siding and train.siding.heading == end:
        return train.siding.along + train.siding.length - train.head
    if not layout.is_buffer_stop(end):
        return math.inf
    return layout.tracks[end.track].length - train.head
