"""Parts a train in two, and joins two into one."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from consenso.assurance.sim.driver import COUPLING_GAP_M
from consenso.assurance.sim.ground import Ground
from consenso.assurance.sim.road import road_ahead, vehicles_ahead
from consenso.assurance.sim.trains import Train
from consenso.plant.layout import Layout

_APART_M = 1e-6
"""Keeps the two parts from touching by a rounding error."""


def uncouple(layout: Layout, train: Train, keep: float, leaving: str) -> Train:
    """The train keeps its first metres. Gives the vehicles that it leaves."""
    rest = Train(
        leaving,
        train.length - keep - _APART_M,
        train.top_speed,
        train.acceleration,
        train.braking,
        list(train.path),
        train.head - keep - _APART_M,
        held=True,
        parked=True,
        siding=train.siding,
    )
    while rest.head <= 0 and len(rest.path) > 1:
        rest.path.pop()
        rest.head += layout.tracks[rest.path[-1].track].length
    train.length = keep
    for part in (train, rest):
        part.drop_tracks_behind(layout)
    return rest


def couple(ground: Ground, train: Train, trains: Collection[Train]) -> Train | None:
    """Makes part of the train any standing vehicles that it has drawn up to, and gives them."""
    layout = ground.layout
    for other in trains:
        if other is train or other.speed > 0:
            continue
        reach = 2 * COUPLING_GAP_M
        for gap, span, heading in vehicles_ahead(ground, train, other.spans(layout), reach):
            if gap < reach:
                ahead = replace(other)
                if span.heading != heading:
                    ahead.turn_round(layout)
                between = [way for way, _ in road_ahead(ground, train, gap)]
                train.path = list(dict.fromkeys([*train.path, *between, *ahead.path]))
                train.head, train.length = ahead.head, train.length + other.length
                train.siding = train.siding or other.siding
                train.couples, train.held = False, True
                train.drop_tracks_behind(layout)
                return other
    return None
