"""Turns moves into what people read: the times at each place, and the meets."""

from __future__ import annotations

import copy
import itertools
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from consenso.dispatching.planning.runners import TrainMove
from consenso.dispatching.track.legs import BerthKind
from consenso.dispatching.trains import Passing, TrainRecord
from consenso.plant.layout import Layout

DRAWING_UP_S = 45.0
"""A train is clear of the line some time before it stops, and the other may leave meanwhile."""

Pair = tuple[str, str]
"""Two numbers, in alphabetical order."""


class Meeting(NamedTuple):
    station: str
    time: float


def pair_of(number: str, other: str) -> Pair:
    return (number, other) if number < other else (other, number)


def add_passings(passings: list[Passing], move: TrainMove, seen_until: float | None = None) -> None:
    """`seen_until` is given for a move that the train has really begun."""
    hop, leg, starts = move.hop, move.hop.leg, move.starts
    origin, target = leg.origin, leg.target
    came_by = origin.line.track.area if origin and origin.line else ""
    came_by = came_by or str((leg.route and leg.route.entrance) or leg.enters or "")
    if origin and leg.route and leg.route.exit:
        if not passings or passings[-1].departure is not None:
            passings.append(Passing(origin.area, "", None, starts[0], came_by=came_by))
        last = passings[-1]
        last.departure, last.passed = max(last.arrival, starts[0]), seen_until is not None
        last.leaves_by = leg.line.track.area if leg.line else str(leg.route.exit)
    calls = dict(hop.halts)
    for (place, metres), (piece, seconds) in zip(leg.halts.items(), move.timing.halts, strict=True):
        arrival = starts[piece] + seconds
        departure = max(arrival, starts[piece + 1]) if metres in calls else arrival
        passed = seen_until is not None and departure <= seen_until
        passings.append(Passing(place, "", calls.get(metres), arrival, departure, passed=passed))
    is_there = bool(passings) and passings[-1].departure is None
    if (target.kind is BerthKind.PLATFORM or hop.call is not None) and not is_there:
        track = target.track if target.kind is BerthKind.PLATFORM else ""
        came_by = leg.line.track.area if leg.line else came_by
        passings.append(Passing(target.area, track, hop.call, move.arrives, came_by=came_by))


def passings_of(train: TrainRecord, moves: Iterable[TrainMove], now: float) -> list[Passing]:
    """What it has passed, and then those moves. They begin with the legs that it has."""
    passings = [*train.history[:-1], *map(copy.copy, train.history[-1:])]
    begun = len(train.grants) - len(train.ahead) if train.head >= 0 else 0
    for number, move in enumerate(moves):
        add_passings(passings, move, now if number < begun else None)
    return passings


def find_meets(passings: Mapping[str, list[Passing]], layout: Layout) -> dict[Pair, Meeting]:
    """One train comes off a single line, while another is there to go onto it."""
    at_station: dict[str, list[tuple[str, Passing]]] = defaultdict(list)
    for number, own in passings.items():
        for passing in own:
            if passing.came_by or passing.leaves_by:
                at_station[passing.place].append((number, passing))
    meets = {}
    for station, there in at_station.items():
        there.sort(key=lambda entry: entry[1].arrival)
        for index, (waiter, waits) in enumerate(there):
            line, leaves = layout.lines.get(waits.leaves_by), waits.departure or waits.arrival
            is_single = len(line.tracks) == 1 if line else bool(waits.leaves_by)
            for comer, comes in itertools.islice(there, index + 1, None):
                if comes.arrival > leaves + DRAWING_UP_S:
                    break
                if is_single and comes.came_by == waits.leaves_by:
                    meets[pair_of(waiter, comer)] = Meeting(station, comes.arrival)
    return meets
