"""Makes up a timetable for any plant, which begins at once and never ends.

Trains run both ways along the plant's longest line, and call everywhere. A rough draft spaces them
evenly. The CTC then plans that draft, and its plan becomes the booked times, so the meets are ones
that the track allows. That round of trains is repeated for ever.
"""

from __future__ import annotations

import datetime
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from consenso.dispatching.ctc import Ctc
from consenso.dispatching.timetable.booked import BookedCall, BookedTrain, Timetable, day_origin
from consenso.dispatching.timetable.places import PlaceMap
from consenso.dispatching.views import TrainView
from consenso.plant.model import Plant

TRAINS_EACH_WAY = 8
DWELL_S = 25
MARGIN = 1.1
SHORTEST_HEADWAY_S = 240
_NUMBERS = 9998
"""More than run in two days, and even, so that each direction keeps to odd or to even numbers."""
_LONG_BEFORE_S = -3600


class DemoTimetable:
    def __init__(self, plant: Plant, first: float) -> None:
        """`first` is the POSIX time at which the first train leaves."""
        self._first = math.ceil(first)
        self.round = _planned(plant, _draft(plant))
        """Its times count from the round's start. It is empty if no train can be booked."""
        self._period = max((train.arrival for train in self.round), default=0) + SHORTEST_HEADWAY_S

    def between(self, start: float, end: float) -> Iterator[BookedTrain]:
        """The trains that leave their first stop in that time, on the POSIX clock."""
        earliest = max(0, math.floor((start - self._first) / self._period) - 1)
        for count in range(earliest, math.ceil((end - self._first) / self._period) + 1):
            for train in self.round:
                serial = (count * 2 * TRAINS_EACH_WAY + int(train.number) - 1) % _NUMBERS + 1
                later = train.later_by(self._first + count * self._period)
                if start <= later.departure < end:
                    yield replace(later, number=f"R{serial}")

    def of_day(self, date: datetime.date) -> Timetable:
        start, end = (day_origin(date + datetime.timedelta(days), None) for days in (0, 1))
        trains = (train.later_by(-round(start)) for train in self.between(start, end))
        return Timetable(date, None, tuple(sorted(trains, key=lambda train: train.departure)))


def _draft(plant: Plant) -> list[BookedTrain]:
    places = PlaceMap(plant)
    end = next(iter(places.axis()), None)
    line = max((places.way(end, place) for place in plant.stops), key=len) if end else []
    stations = [at for at, place in enumerate(line) if place in plant.stations]
    line = line[stations[0] : stations[-1] + 1] if len(stations) > 1 else []
    services = [_service(plant, way, from_beyond=True) for way in (line, line[::-1])]
    if not (running := [service for service in services if service]):
        return []
    headway = max(SHORTEST_HEADWAY_S, round(2 * MARGIN * max(map(_longest_stretch, running))))
    # The first train stands ready just short of a crossing, so that something happens at once.
    opening = _service(plant, line[_before_a_crossing(plant, line) :], from_beyond=False)
    trains = []
    for turn, (side, service) in itertools.product(range(TRAINS_EACH_WAY), enumerate(services)):
        if chosen := service if turn or side else opening or service:
            start = turn * headway + side * headway // 4
            trains.append(replace(chosen.later_by(start), number=str(2 * turn + side + 1)))
    return trains


def _service(plant: Plant, way: Sequence[str], *, from_beyond: bool) -> BookedTrain | None:
    """One that leaves at 0, and comes from and goes beyond the plant where the track allows."""
    calls = tuple(BookedCall(place, 0, 0) for place in way)
    origins = (True, False) if from_beyond else (False,)
    for comes, goes in itertools.product(origins, (True, False)) if way else ():
        train = BookedTrain("1", calls, from_beyond=comes, goes_beyond=goes, must_stable=True)
        ctc = Ctc(plant, [train])
        # With other places among its calls, it would run to a far boundary and turn back.
        if [call.place for call in ctc.view(_LONG_BEFORE_S).trains[0].calls] == list(way):
            timed = [calls[0]._replace(arrival=-DWELL_S * comes)]
            for place, seconds in zip(way[1:], ctc.least_times("1"), strict=True):
                arrival = timed[-1].departure + math.ceil(MARGIN * seconds)
                timed.append(BookedCall(place, arrival, arrival + DWELL_S))
            return replace(train, calls=tuple(timed))
    return None


def _longest_stretch(service: BookedTrain) -> int:
    """From one station to the next. Two trains can meet no more often than that allows."""
    stations = [call for call in service.calls if "/" not in call.place]
    return max(far.departure - near.departure for near, far in itertools.pairwise(stations))


def _before_a_crossing(plant: Plant, line: Sequence[str]) -> int:
    """The place in the line of the first station from which a train soon reaches a crossing."""
    crossed = {track for road in plant.layout.crossings.values() for track in road.offsets}
    stations = [place for place in line if place in plant.stations]
    joined = [
        {end.station for end in block.ends.values()}
        for track, block in plant.blocks.items()
        if track in crossed
    ]
    near = (pair[0] for pair in itertools.pairwise(stations) if set(pair) in joined)
    return line.index(next(near, line[0]))


def _planned(plant: Plant, draft: Sequence[BookedTrain]) -> list[BookedTrain]:
    """A train that the CTC cannot bring to its last call is left out."""
    plan = {train.number: train for train in Ctc(plant, draft).view(_LONG_BEFORE_S).trains}
    planned = ((train, _as_planned(train, plan[train.number])) for train in draft)
    return [train for drafted, train in planned if len(train.calls) == len(drafted.calls)]


def _as_planned(train: BookedTrain, plan: TrainView) -> BookedTrain:
    booked = (call for call in plan.calls if call.booked_arrival is not None)
    calls = [BookedCall(c.place, math.ceil(c.arrival), math.ceil(c.departure)) for c in booked]
    if calls:
        # A train that would wait long for its first line can as well wait outside the plant.
        earliest = calls[0].departure - SHORTEST_HEADWAY_S * train.from_beyond
        calls[0] = calls[0]._replace(arrival=max(calls[0].arrival, earliest))
    return replace(train, calls=tuple(calls))
