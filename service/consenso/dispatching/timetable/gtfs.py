"""Takes from a GTFS feed the trains that run on a date, and call at two of a plant's stops."""

from __future__ import annotations

import datetime
import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from consenso.base.names import fold
from consenso.base.problems import UsageError
from consenso.dispatching.timetable.booked import (
    BookedCall,
    BookedTrain,
    RollingStock,
    Timetable,
    within_the_limit,
)
from consenso.dispatching.timetable.feed_calendar import read_services, read_zone
from consenso.dispatching.timetable.feed_files import FeedFiles, open_feed
from consenso.dispatching.timetable.feed_trips import (
    STOP_TIMES,
    FeedStop,
    FeedTrip,
    read_stops,
    read_trips,
)
from consenso.dispatching.timetable.places import track_named
from consenso.dispatching.timetable.times import time_text
from consenso.plant.model import Plant


def read_feed(
    path: Path,
    plant: Plant,
    date: datetime.date,
    stock: RollingStock,
    zone: datetime.tzinfo | None,
    routes: Collection[str],
) -> Timetable:
    with open_feed(path) as files:
        zone = read_zone(files) or zone
        services, stops = read_services(files, date), read_stops(files)
        places = _places(plant, stops)
        trips = read_trips(files, services, stops, places)
        trips = [t for t in trips if len({places.get(s.stop) for s in t.times} - {None}) > 1]
        trips = _of_routes(trips, routes) if routes else trips
        # A metro may join two stations of a main line, but does not run on its track.
        trips = [trip for trip in trips if trip.is_train] or trips
        timed = [(trip, trip_calls(files, trip)) for trip in trips]
        files.raise_problems()
    if len(set(places.values())) < 2:
        raise UsageError(_too_few_stops(path, plant, stops))
    runs = (
        (trip.block, run)
        for trip, calls in timed
        if (train := _booked(plant, trip, calls, places, stops, stock))
        for run in _repeated(train, trip.repeats, calls[0].departure)
    )
    notes = [
        f"{place} has stop '{id_}', which is not in the feed"
        for place, stop in plant.stops.items()
        for id_ in stop.feed_ids
        if id_ not in stops
    ]
    trains = _numbered(within_the_limit(runs, path))
    known = {fold(name) for trip in trips for name in (trip.route, trip.route_name)}
    notes += [
        f"route '{name}' has no train here on {date}" for name in routes if fold(name) not in known
    ]
    if not trains and services.dates:
        span = f"{min(services.dates)} to {max(services.dates)}"
        notes.append(
            f"no train of {date} calls at two of the plant's stops. The feed covers {span}"
        )
    return Timetable(date, zone, trains, tuple(notes))


def trip_calls(files: FeedFiles, trip: FeedTrip) -> list[BookedCall]:
    """Every call, by its stop id. Those with no times are spread evenly between the others."""

    def report(row: int, message: str, mend: str) -> list[BookedCall]:
        files.report(STOP_TIMES, row, message, mend, f"trip {trip.id}")
        return []

    for before, time in itertools.pairwise(trip.times):
        if before.sequence == time.sequence:
            message = f"stop_sequence {time.sequence} is also in row {before.row}"
            return report(time.row, message, "Give each call its own.")
    for end in (trip.times[0], trip.times[-1]):
        if end.arrival is None:
            return report(end.row, "its first and last stops need times", "Fill them in.")
    calls: list[BookedCall] = []
    for index, time in enumerate(trip.times):
        if time.arrival is None or time.departure is None:
            continue
        left = calls[-1].departure if calls else time.arrival
        for earlier, later in ((left, time.arrival), (time.arrival, time.departure)):
            if later < earlier:
                message = f"its time goes back from {time_text(earlier)} to {time_text(later)}"
                return report(time.row, message, "After midnight, count on from 24:00:00.")
        untimed = trip.times[len(calls) : index]
        for step, between in enumerate(untimed, 1):
            at = left + (time.arrival - left) * step // (len(untimed) + 1)
            calls.append(BookedCall(between.stop, at, at))
        calls.append(BookedCall(time.stop, time.arrival, time.departure))
    return calls


def _of_routes(trips: Sequence[FeedTrip], routes: Collection[str]) -> list[FeedTrip]:
    """Two stations may also be joined by another line, whose trains never run on this one."""
    wanted = set(map(fold, routes))
    return [trip for trip in trips if wanted & {fold(trip.route), fold(trip.route_name)}]


def _places(plant: Plant, stops: Mapping[str, FeedStop]) -> dict[str, str]:
    """The plant's place for each stop id. A station and its platforms stand for one another."""

    def top(id_: str) -> str:
        # GTFS nests two deep at most: a boarding area, a platform, a station.
        for _ in range(2):
            id_ = (stops[id_].parent or id_) if id_ in stops else id_
        return id_

    named = {i: place for place, stop in plant.stops.items() for i in stop.feed_ids if i in stops}
    by_top = {top(id_): place for id_, place in named.items()}
    return {id_: by_top[top(id_)] for id_ in stops if top(id_) in by_top} | named


def _booked(
    plant: Plant,
    trip: FeedTrip,
    calls: Sequence[BookedCall],
    places: Mapping[str, str],
    stops: Mapping[str, FeedStop],
    stock: RollingStock,
) -> BookedTrain | None:
    own: list[BookedCall] = []
    for index, (time, call) in enumerate(zip(trip.times, calls, strict=True)):
        place = places.get(call.place)
        if place is None or (time.passes and 0 < index < len(calls) - 1):
            continue
        if own and own[-1].place == place:
            own[-1] = own[-1]._replace(departure=call.departure)
        else:
            track = track_named(plant, place, stops[call.place].platform)
            own.append(call._replace(place=place, track=track))
    if len(own) < 2:
        return None
    from_beyond, goes_beyond = calls[0].place not in places, calls[-1].place not in places
    return BookedTrain(
        trip.number,
        tuple(own),
        stock,
        from_beyond,
        goes_beyond,
        route=trip.route_name or trip.route,
    )


def _repeated(train: BookedTrain, repeats: Sequence[range], start: int) -> Iterator[BookedTrain]:
    if not repeats:
        yield train
    for departure in itertools.chain(*repeats):
        yield train.later_by(departure - start)


def _numbered(runs: Sequence[tuple[str, BookedTrain]]) -> tuple[BookedTrain, ...]:
    """Gives each train a number of its own, and links those that share a block of work.

    Feeds often list one train twice, under two calendars that overlap. That is one train.
    """
    trains: dict[str, BookedTrain] = {}
    namesakes: dict[str, list[BookedTrain]] = defaultdict(list)
    taken = {run.number for _, run in runs}
    last_of_block: dict[str, str] = {}
    for block, run in sorted(runs, key=lambda pair: (pair[1].departure, pair[1].number)):
        earlier = namesakes[run.number]
        if any(other.calls == run.calls for other in earlier):
            continue
        spare = (f"{run.number}-{count}" for count in itertools.count(len(earlier) + 1))
        number = next(name for name in spare if name not in taken) if earlier else run.number
        taken.add(number)
        earlier.append(run)
        trains[number] = replace(run, number=number)
        if (before := trains.get(last_of_block.get(block, ""))) and before.could_form(run):
            trains[before.number] = replace(before, forms=number)
        if block:
            last_of_block[block] = number
    return tuple(trains.values())


def _too_few_stops(path: Path, plant: Plant, stops: Mapping[str, FeedStop]) -> str:
    by_name = {fold(stop.name): id_ for id_, stop in stops.items() if not stop.parent}
    likely = [
        f"'stop: {by_name[fold(stop.name)]}' for {stop.name}"
        for stop in plant.stops.values()
        if fold(stop.name) in by_name
    ]
    hint = f", perhaps {', '.join(likely[:5])}" if likely else ""
    return (
        f"fewer than two of the plant's stops are in {path}. "
        f"Give each station and halt its stop_id from stops.txt{hint}."
    )
