"""What a feed gives away about a single-track line: its stops, their distances, and its loops."""

from __future__ import annotations

import datetime
import graphlib
import itertools
import math
import re
import statistics
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from consenso.base.problems import UsageError
from consenso.dispatching.timetable.booked import BookedCall, RollingStock
from consenso.dispatching.timetable.feed_calendar import read_services
from consenso.dispatching.timetable.feed_files import open_feed
from consenso.dispatching.timetable.feed_trips import FeedStop, read_stops, read_trips
from consenso.dispatching.timetable.gtfs import trip_calls

EARTH_RADIUS_M = 6_371_000
WINDING = 1.05
"""How much longer the track is than the straight line between two stops."""
SHORTEST_HOP_M = 1000.0
STANDS_S = 180
"""For how long a train needs a track before it starts, and after it ends."""

Journey = Sequence[BookedCall]
Passing = Mapping[str, tuple[float, float]]
"""A train's arrival and departure at every stop on its way, in running order."""


class SurveyedStop(NamedTuple):
    id: str
    name: str
    metres: int
    tracks: int
    """Zero at a halt."""
    open_end: bool
    """It is at an end of the line, and trains go on beyond it."""


def survey_line(
    feed: Path, date: datetime.date, routes: Collection[str], ends: Sequence[str], speed: float
) -> list[SurveyedStop]:
    """`ends` are the ids of the first and last stops, and `speed` is in metres a second."""
    with open_feed(feed) as files:
        stops = read_stops(files)
        trips = read_trips(files, read_services(files, date), stops, stops)
        whole = [trip_calls(files, trip) for trip in trips if trip.route in routes and trip.times]
        files.raise_problems()
    whole = [[c._replace(place=stops[c.place].parent or c.place) for c in run] for run in whole]
    order = _order(whole, *ends)
    journeys = [own for run in whole if len(own := [c for c in run if c.place in order]) > 1]
    hops = _hops(order, journeys, stops, speed)
    metres = dict(zip(order, itertools.accumulate(hops, initial=0.0), strict=True))
    passings = [_passing(journey, metres) for journey in journeys]
    turning = {*ends, *(run[end].place for run in whole for end in (0, -1))}
    loops = turning | _meeting_places(passings, metres)
    beyond = {
        far.place if far.place in order else near.place
        for run in whole
        for pair in itertools.pairwise(run)
        for near, far in (pair, pair[::-1])
        if near.place in ends and far.place not in order
    }
    return [
        SurveyedStop(
            id_,
            _plain_name(stops[id_].name),
            round(metres[id_] / 10) * 10,
            max(2, _most_at_once(passings, id_)) if id_ in loops else 0,
            id_ in beyond,
        )
        for id_ in order
    ]


def _order(journeys: Sequence[Journey], first: str, last: str) -> list[str]:
    """Merges the calls that all trains make between the two ends."""
    runs = [[call.place for call in journey] for journey in journeys]
    sorter = graphlib.TopologicalSorter[str]()
    for run in runs:
        if first in run and last in run:
            up = run if run.index(first) < run.index(last) else run[::-1]
            for before, after in itertools.pairwise(up[up.index(first) : up.index(last) + 1]):
                sorter.add(after, before)
    if not (order := list(sorter.static_order())):
        raise UsageError(f"no train of those routes calls at both {first} and {last} on that date")
    return order


def _hops(
    order: Sequence[str], journeys: Sequence[Journey], stops: Mapping[str, FeedStop], speed: float
) -> list[float]:
    """From the coordinates, or from the running time where no train could run that far in it."""
    times: dict[frozenset[str], list[int]] = {}
    for left, reached in (pair for journey in journeys for pair in itertools.pairwise(journey)):
        pair = frozenset((left.place, reached.place))
        times.setdefault(pair, []).append(reached.arrival - left.departure)
    hops = [
        (WINDING * _straight(stops[a], stops[b]), times.get(frozenset((a, b))))
        for a, b in itertools.pairwise(order)
    ]
    timed = [(metres, statistics.median(own) if own else math.inf) for metres, own in hops]
    usual = statistics.median(metres / max(seconds, 1) for metres, seconds in timed)
    stock = RollingStock()
    lost = speed / 2 * (1 / stock.acceleration + 1 / stock.braking)
    return [
        max(SHORTEST_HOP_M, metres if metres <= speed * (seconds - lost) else usual * seconds)
        for metres, seconds in timed
    ]


def _straight(stop: FeedStop, other: FeedStop) -> float:
    north = math.radians(float(other.latitude) - float(stop.latitude))
    east = math.radians(float(other.longitude) - float(stop.longitude))
    return EARTH_RADIUS_M * math.hypot(north, east * math.cos(math.radians(float(stop.latitude))))


def _passing(journey: Journey, metres: Mapping[str, float]) -> Passing:
    times: dict[str, tuple[float, float]] = {}
    for left, reached in itertools.pairwise(journey):
        times[left.place] = left.arrival, left.departure
        start, end = metres[left.place], metres[reached.place]
        shares = sorted(((at - start) / (end - start), id_) for id_, at in metres.items())
        for share, id_ in shares:
            if 0 < share < 1:
                time = left.departure + share * (reached.arrival - left.departure)
                times[id_] = time, time
    return times | {journey[-1].place: (journey[-1].arrival, journey[-1].departure)}


def _meeting_places(passings: Sequence[Passing], metres: Mapping[str, float]) -> set[str]:
    """Where two trains that run toward each other, and whose paths cross, are nearest in time."""
    rising = [p for p in passings if metres[next(iter(p))] < metres[list(p)[-1]]]
    places = set()
    for up, down in itertools.product(rising, (p for p in passings if p not in rising)):
        shared = [id_ for id_ in up if id_ in down]
        if len(shared) < 2 or up[shared[0]][1] >= down[shared[0]][0]:
            continue
        if down[shared[-1]][1] < up[shared[-1]][0]:
            gaps = {i: max(up[i][0], down[i][0]) - min(up[i][1], down[i][1]) for i in shared}
            places.add(min(gaps, key=gaps.__getitem__))
    return places


def _most_at_once(passings: Sequence[Passing], stop: str) -> int:
    stays = [
        (
            passing[stop][0] - STANDS_S * (stop == next(iter(passing))),
            passing[stop][1] + STANDS_S * (stop == list(passing)[-1]),
        )
        for passing in passings
        if stop in passing
    ]
    return max(sum(start <= at <= end for start, end in stays) for at, _ in stays)


def _plain_name(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.title())
