"""Where each train comes from before its first call, and what becomes of it after its last.

A timetable for passengers says neither. A train cannot appear or vanish on the open line, so one
that begins or ends at a halt runs empty from or to the next station. One that ends in a station
forms a later train if that is in nobody's way, and otherwise it is stabled.
"""

from __future__ import annotations

import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.dispatching.timetable.booked import BookedCall, BookedTrain
from consenso.dispatching.timetable.places import PlaceMap

LONGEST_LAYOVER_S = 3600
SLACK_S = 360
"""Beyond the shortest turn-round, so that a small delay does not spread to the next train."""
CLEARANCE_S = 240
"""A track is taken for this long before a train comes, and after it goes."""
STANDS_SHORT_M = 10.0
EMPTY_RUN_SPEED = 40 / 3.6
EMPTY_RUN_ALLOWANCE_S = 90


def with_empty_runs(places: PlaceMap, train: BookedTrain) -> BookedTrain:
    stops, calls = places.plant.stops, list(train.calls)
    open_areas = {end.track.area for end in places.plant.layout.boundaries}
    beyond = {0: train.from_beyond, -1: train.goes_beyond}
    for end, inner, sign in ((0, 1, -1), (-1, -2, 1)):
        halt = calls[end]
        if not places.is_on_the_line(halt.place):
            continue
        past = places.past(halt.place, calls[inner].place)
        station = next((place for place in past if not places.is_on_the_line(place)), None)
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
        can_form = later and train.could_form(later) and _fits(places, train)
        if later and can_form and (binding or tracks.allow(train, later)):
            forms[train.number] = later.number
            tracks.take(train, later)
    formed = set(forms.values())
    for train in sorted(trains, key=lambda train: train.arrival):
        if train.number in forms or train.must_stable or not _fits(places, train):
            continue
        for later in trains:
            if later.number not in formed and _suits(train, later) and tracks.allow(train, later):
                forms[train.number] = later.number
                formed.add(later.number)
                tracks.take(train, later)
                break
    return [replace(train, forms=forms.get(train.number)) for train in trains]


def _fits(places: PlaceMap, train: BookedTrain) -> bool:
    """Whether it can end clear of the points. Otherwise no route could be set for it again."""
    plant, station = places.plant, train.calls[-1].place
    points = {junction.section for junction in plant.layout.junctions.values()}
    for route in places.arrivals(station) if station in plant.stations else ():
        ends = zip(route.path.sections, route.path.section_metres[1:], strict=False)
        fouls = max((metres for section, metres in ends if section in points), default=0.0)
        if train.stock.length + STANDS_SHORT_M <= route.length - fouls:
            return True
    return False


def _suits(train: BookedTrain, later: BookedTrain) -> bool:
    layover = later.departure - train.arrival
    in_time = train.stock.turn_round + SLACK_S <= layover <= LONGEST_LAYOVER_S
    return in_time and train.stock == later.stock and train.could_form(later)


class _Stay(NamedTuple):
    arrival: int
    departure: int
    comes_from: str | None
    goes_to: str | None
    """The places next before and after the station. None where the train begins or ends."""


class _TrackUse:
    """When each station's tracks are needed, and by which train."""

    def __init__(self, places: PlaceMap, trains: Iterable[BookedTrain]) -> None:
        self._places = places
        self._berths = functools.cache(self._berths_between)
        self._stays: dict[str, dict[str, _Stay]] = defaultdict(dict)
        for train in trains:
            way = places.passing(train)
            names = [None, *(call.place for call in way), None]
            for before, call, after in zip(names, way, names[2:], strict=False):
                stay = _Stay(call.arrival, call.departure, before, after)
                self._stays[call.place][train.number] = stay

    def take(self, train: BookedTrain, later: BookedTrain) -> None:
        stays = self._stays[later.calls[0].place]
        stays[train.number] = self._layover(train, later)
        stays.pop(later.number, None)

    def allow(self, train: BookedTrain, later: BookedTrain) -> bool:
        """Whether every other train still has a track, whichever one the layover takes."""
        station, layover = later.calls[0].place, self._layover(train, later)
        if station not in self._places.plant.stations:
            return False
        if len({train.calls[-1].track, later.calls[0].track} - {None}) > 1:
            return False
        ours = self._berths(station, layover.comes_from, layover.goes_to)
        others = [
            stay
            for number, stay in self._stays[station].items()
            if number not in (train.number, later.number)
            and stay.arrival - CLEARANCE_S <= layover.departure
            and layover.arrival <= stay.departure + CLEARANCE_S
        ]
        for stay in others:
            at_once = [
                o for o in others if o.arrival <= stay.arrival <= o.departure + 2 * CLEARANCE_S
            ]
            choices = [self._berths(station, each.comes_from, each.goes_to) for each in at_once]
            for taken in ours:
                left = [berths - {taken} for berths in choices]
                if not all(left) or len(set().union(*left)) < len(at_once):
                    return False
        return bool(ours)

    def _layover(self, train: BookedTrain, later: BookedTrain) -> _Stay:
        station, way = later.calls[0].place, self._places.way
        before, after = (way(station, c.place)[1:2] for c in (train.calls[-2], later.calls[1]))
        return _Stay(
            train.arrival, later.departure, min(before, default=""), min(after, default="")
        )

    def _berths_between(
        self, station: str, comes_from: str | None, goes_to: str | None
    ) -> set[Ref]:
        """The sections in which a train can stand, on its way from one place to the other."""
        plant = self._places.plant
        arrivals = self._places.arrivals(station)
        if comes_from is not None:
            arrivals = [r for r in arrivals if r.entrance in self._sides_toward(comes_from)]
        berths = {route.sections[-1] for route in arrivals}
        if goes_to is None:
            return berths
        routes = (plant.routes[ref] for ref in plant.stations[station].routes)
        sides = self._sides_toward(goes_to)
        departures = (route for route in routes if route.is_train and route.exit in sides)
        return berths.intersection(
            section for route in departures for section in route.approach[:2]
        )

    def _sides_toward(self, place: str) -> set[Ref]:
        """Both ends of each line track that leads there."""
        plant = self._places.plant
        return {
            end.side
            for track, block in plant.blocks.items()
            if (place in plant.stops and track in plant.stops[place].offsets)
            or any(end.station == place for end in block.ends.values())
            for end in block.ends.values()
        }
