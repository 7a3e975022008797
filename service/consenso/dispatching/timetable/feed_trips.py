"""A feed's rail trips of one day, whole, with nothing yet tied to a plant."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from consenso.base.names import printable
from consenso.dispatching.timetable.booked import MAX_NUMBER_LENGTH
from consenso.dispatching.timetable.feed_calendar import FeedServices
from consenso.dispatching.timetable.feed_files import FeedFiles
from consenso.dispatching.timetable.times import parse_time

STOP_TIMES = "stop_times.txt"
_TRAINS = frozenset({2, *range(100, 200), 300})
_OTHER_RAIL = frozenset({0, 1, 12, *range(400, 500), *range(900, 1000)})
"""Metros and trams, as some local railways are classed."""
_NOT_AVAILABLE = "1"
_TIME_MEND = "Write it like 07:05:00, or 25:10:00 after midnight."


class FeedStop(NamedTuple):
    name: str
    parent: str
    platform: str
    latitude: str
    longitude: str


class StopTime(NamedTuple):
    sequence: int
    row: int
    stop: str
    arrival: int | None
    departure: int | None
    passes: bool
    """Nobody may board or alight, and it does not wait."""


@dataclass
class FeedTrip:
    id: str
    route: str
    route_name: str
    number: str
    block: str
    is_train: bool
    times: list[StopTime] = field(default_factory=list)
    """In running order."""
    repeats: list[range] = field(default_factory=list)
    """Its departures, if it is the pattern for a train every so many minutes."""


def read_stops(files: FeedFiles) -> dict[str, FeedStop]:
    optional = ["stop_name", "parent_station", "platform_code", "stop_lat", "stop_lon"]
    rows = files.rows("stops.txt", ["stop_id"], optional)
    return {id_: FeedStop(*cells) for _, (id_, *cells) in rows}


def read_trips(
    files: FeedFiles, services: FeedServices, stops: Collection[str], wanted: Collection[str]
) -> list[FeedTrip]:
    """Those that run, and call at any of the `wanted` stops.

    A malformed value is a mistake wherever it is. A reference to nothing is one only where it could
    lose us a train or a call, since many published feeds have such rows for other lines.
    """
    trips, doubts, known = _listed_trips(files, services)
    touching = set()
    for trip, time in _stop_times(files):
        if time.stop in wanted:
            touching.add(trip)
            if trip not in known:
                files.report(STOP_TIMES, time.row, f"trip_id '{trip}' is not in trips.txt")
        if trip in trips:
            trips[trip].times.append(time)
    for trip in touching:
        for row, message in doubts.get(trip, ()):
            files.report("trips.txt", row, message)
    ours = {id_: trip for id_, trip in trips.items() if id_ in touching}
    for own in ours.values():
        own.times.sort()
        for time in own.times:
            if time.stop not in stops:
                files.report(STOP_TIMES, time.row, f"stop_id '{time.stop}' is not in stops.txt")
    if "frequencies.txt" in files:
        _read_repeats(files, ours)
    return list(ours.values())


def train_number(short_name: str, route_name: str) -> str:
    """The number inside a name such as `RE3 - 904`: its longest run of digits, but the route's."""
    route = rf"(?<!\w){re.escape(route_name)}(?!\w)"
    without_route = re.sub(route, " ", short_name, count=1) if route_name else short_name
    runs = re.findall("[0-9]+", without_route) or re.findall("[0-9]+", short_name)
    return max(reversed(runs), key=len, default=short_name)


def _listed_trips(
    files: FeedFiles, services: FeedServices
) -> tuple[dict[str, FeedTrip], Mapping[str, list[tuple[int, str]]], set[str]]:
    """The rail trips that run, what is doubtful about any trip, and the ids of all."""
    routes = dict(_routes(files))
    trips, doubts, known = {}, defaultdict(list), set()
    columns = (
        ["trip_id", "route_id", "service_id"],
        ["trip_short_name", "trip_headsign", "block_id"],
    )
    for row, (id_, route, service, name, headsign, block) in files.rows("trips.txt", *columns):
        if id_ in known:
            doubts[id_].append((row, f"trip_id '{id_}' is given twice"))
        known.add(id_)
        if service not in services.known:
            doubts[id_].append((row, f"service_id '{service}' is in neither calendar file"))
        if route not in routes:
            doubts[id_].append((row, f"route_id '{route}' is not in routes.txt"))
        elif service in services.running:
            route_name, kind = routes[route]
            if kind in _TRAINS or kind in _OTHER_RAIL:
                # Some feeds have the number where the destination belongs.
                name = name or (headsign if headsign.isdigit() else "")
                number = printable(train_number(name, route_name) or id_)[-MAX_NUMBER_LENGTH:]
                trips[id_] = FeedTrip(id_, route, route_name, number, block, kind in _TRAINS)
    return trips, doubts, known


def _routes(files: FeedFiles) -> Iterator[tuple[str, tuple[str, int]]]:
    rows = files.rows("routes.txt", ["route_id", "route_type"], ["route_short_name"])
    for row, (id_, typed, name) in rows:
        if (kind := _whole(typed)) is None:
            message = f"route_type '{typed}' is not a number"
            files.report("routes.txt", row, message, "Write 2 for trains, or 3 for buses.")
        yield id_, (name, -1 if kind is None else kind)


def _stop_times(files: FeedFiles) -> Iterator[tuple[str, StopTime]]:
    needed = ["trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"]
    rows = files.rows(STOP_TIMES, needed, ["pickup_type", "drop_off_type"])
    for row, (trip, stop, order, arrives, departs, pickup, drop_off) in rows:
        arrival = _time(files, STOP_TIMES, row, "arrival_time", arrives or departs)
        departure = _time(files, STOP_TIMES, row, "departure_time", departs) if arrives else arrival
        departure = arrival if departure is None else departure
        if (sequence := _whole(order)) is None:
            files.report(STOP_TIMES, row, f"stop_sequence '{order}' is not a whole number")
        else:
            passes = pickup == drop_off == _NOT_AVAILABLE and arrival == departure
            yield trip, StopTime(sequence, row, stop, arrival, departure, passes)


def _read_repeats(files: FeedFiles, trips: Mapping[str, FeedTrip]) -> None:
    file, columns = "frequencies.txt", ["trip_id", "start_time", "end_time", "headway_secs"]
    for row, (trip, start, end, headway) in files.rows(file, columns):
        first, last, every = parse_time(start), parse_time(end), _whole(headway)
        if first is None or last is None:
            files.report(file, row, f"'{start}' to '{end}' is not a span of time", _TIME_MEND)
        elif not every:
            files.report(file, row, f"headway_secs '{headway}' is not a whole number above 0")
        elif trip in trips:
            trips[trip].repeats.append(range(first, last, every))


def _time(files: FeedFiles, file: str, row: int, column: str, cell: str) -> int | None:
    if (seconds := parse_time(cell)) is None and cell:
        files.report(file, row, f"{column} '{cell}' is not a time", _TIME_MEND)
    return seconds


def _whole(cell: str) -> int | None:
    digits = cell.removesuffix(".0")
    return int(digits) if digits.isdecimal() and len(digits) < 20 else None
