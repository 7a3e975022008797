"""Where each train comes from before its first call, and what becomes of it after its last.

A timetable for passengers says neither. A train cannot appear or vanish on the open line, so one
that begins or ends at a halt runs empty from or to the next station. One that ends in a station
forms a later train if that is in nobody's way, and otherwise it is stabled.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from consenso.dispatching.timetable.booked import BookedCall, BookedTrain
from consenso.dispatching.timetable.places import PlaceMap

LONGEST_LAYOVER_S = 3600
SLACK_S = 360
"""Beyond the shortest turn-round, so that a small delay does not spread to the next train."""
CLEARANCE_S = 240
"""A track is taken for this long before a train comes, and after it goes."""
EMPTY_RUN_SPEED = 40 / 3.6
EMPTY_RUN_ALLOWANCE_S = 90


def with_empty_runs(places: PlaceMap, train: BookedTrain) -> BookedTrain:
    stops, calls = places.plant.stops, list(train.calls)
    open_areas = {end.track.area for end in places.plant.layout.boundaries}
    beyond = {0: train.from_beyond, -1: train.goes_beyond}
    for end, inner, sign in ((0, 1, -1), (-1, -2, 1)):
        halt = calls[end]
        if not stops[halt.place].is_halt:
            continue
        past = places.past(halt.place, calls[inner].place)
        station = next((place for place in past if not stops[place].is_halt), None)
        can_leave = any(stops[place].area in open_areas for place in past)
        beyond[end] = station is None or (beyond[end] and can_leave)
        if station and not beyond[end]:
            seconds = math.ceil(past[station] / EMPTY_RUN_SPEED + EMPTY_RUN_ALLOWANCE_S)
            time = (halt.departure if end else halt.arrival) + sign * seconds
            calls.insert(len(calls) if end else 0, BookedCall(station, time, time, empty=True))
    return replace(train, calls=tuple(calls), from_beyond=beyond[0], goes_beyond=beyond[-1])


def with_workings(
    places: PlaceMap, trains: Sequence[BookedTrain], *, binding: bool
) -> list[BookedTrain]:
    """Fills in `forms`. What the trains already say is kept if it is `binding`, or if it fits."""
    tracks = _TrackUse(places, trains)
    by_number = {train.number: train for train in trains}
    forms: dict[str, str] = {}
    for train in trains:
        later = by_number.get(train.forms or "")
        if later and train.could_form(later) and (binding or tracks.allow(train, later)):
            forms[train.number] = later.number
            tracks.take(train, later)
    formed = set(forms.values())
    for train in sorted(trains, key=lambda train: train.arrival):
        if train.number in forms or train.must_stable:
            continue
        for later in trains:
            if later.number not in formed and _suits(train, later) and tracks.allow(train, later):
                forms[train.number] = later.number
                formed.add(later.number)
                tracks.take(train, later)
                break
    return [replace(train, forms=forms.get(train.number)) for train in trains]


def _suits(train: BookedTrain, later: BookedTrain) -> bool:
    layover = later.departure - train.arrival
    in_time = train.stock.turn_round + SLACK_S <= layover <= LONGEST_LAYOVER_S
    return in_time and train.stock == later.stock and train.could_form(later)


class _TrackUse:
    """When each station's tracks are needed, and by which train."""

    def __init__(self, places: PlaceMap, trains: Iterable[BookedTrain]) -> None:
        self._places = places
        self._stays: dict[str, dict[object, tuple[int, int]]] = defaultdict(dict)
        for train in trains:
            for call in places.passing(train):
                self._stays[call.place][train.number] = call.arrival, call.departure

    def take(self, train: BookedTrain, later: BookedTrain) -> None:
        stays = self._stays[later.calls[0].place]
        stays.pop(later.number, None)
        stays[train.number] = train.arrival, later.departure

    def allow(self, train: BookedTrain, later: BookedTrain) -> bool:
        station = later.calls[0].place
        if station not in self._places.plant.stations or not self._can_go_on(train, later):
            return False
        if len({train.calls[-1].track, later.calls[0].track} - {None}) > 1:
            return False
        others = [
            (start - CLEARANCE_S, end + CLEARANCE_S)
            for number, (start, end) in self._stays[station].items()
            if number not in (train.number, later.number)
        ]
        layover = range(train.arrival, later.departure + 1)
        moments = [layover.start, *(start for start, _ in others if start in layover)]
        busiest = max(sum(start <= at <= end for start, end in others) for at in moments)
        return busiest < len({route.sections[-1] for route in self._places.arrivals(station)})

    def _can_go_on(self, train: BookedTrain, later: BookedTrain) -> bool:
        """Whether a signal leads its way from a track on which the first train can arrive."""
        places, station = self._places, later.calls[0].place
        plant = places.plant

        def sides_toward(call: BookedCall) -> set[object]:
            near = places.way(station, call.place)[1:2]
            return {
                end.side
                for track, block in plant.blocks.items()
                for end in block.ends.values()
                for place in near
                if track in plant.stops[place].offsets
                or any(other.station == place for other in block.ends.values())
            }

        came_by, leaves_by = sides_toward(train.calls[-2]), sides_toward(later.calls[1])
        berths = {r.sections[-1] for r in places.arrivals(station) if r.entrance in came_by}
        routes = (plant.routes[ref] for ref in plant.stations[station].routes)
        return any(
            route.is_train and route.exit in leaves_by and berths.intersection(route.approach[:2])
            for route in routes
        )
