"""Turns service days into one endless timetable, on the POSIX clock."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Collection, Mapping

import structlog

from consenso.base.problems import InvalidFile, Mistake, UsageError
from consenso.dispatching.timetable.booked import BookedTrain, Timetable

ONE_DAY = datetime.timedelta(days=1)
SOON_S = 3600
"""A train that leaves within this time is always given to the core."""
FURTHEST_S = 20 * 3600
MOST_AHEAD = 64
"""Later trains are given only while the core has fewer than this that have not finished."""

ReadDay = Callable[[datetime.date], Timetable]

log = structlog.get_logger(__name__)


class Bookings:
    def __init__(self, read_day: ReadDay, first: Timetable) -> None:
        self.zone = first.zone
        self.days: dict[str, datetime.date] = {}
        """By number, the service day of the train that the core was last given."""
        self._read_day = read_day
        self._trains = {first.date: _on_posix_clock(first)}

    def again(self, days: Mapping[str, datetime.date]) -> list[BookedTrain]:
        """The trains that the core had before a restart, as far as the timetable still has them."""
        self.days = {number: day for number, day in days.items() if number in self._of(day)}
        return [self._of(day)[number] for number, day in self.days.items()]

    def train(self, number: str) -> BookedTrain | None:
        """The one with that number that the core was last given."""
        return self._trains.get(self.days.get(number, datetime.date.min), {}).get(number)

    def read_around(self, now: float) -> None:
        """Yesterday's trains may run past midnight. This reads files, so it is for a thread."""
        today = datetime.datetime.fromtimestamp(now, self.zone).date()
        self._trains = {day: self._of(day) for day in (today - ONE_DAY, today, today + ONE_DAY)}
        self.days = {number: day for number, day in self.days.items() if day >= today - ONE_DAY}

    def due(self, now: float, unfinished: Collection[str]) -> list[BookedTrain]:
        """The trains to give the core now. Each waits until the last to bear its number is gone."""
        coming = sorted(
            (train.departure, day, number)
            for day, trains in self._trains.items()
            for number, train in trains.items()
            if train.arrival > now and day > self.days.get(number, datetime.date.min)
        )
        given: dict[str, BookedTrain] = {}
        for departure, day, first in coming:
            has_room = len(unfinished) + len(given) < MOST_AHEAD
            if departure - now > (FURTHEST_S if has_room else SOON_S):
                break
            # The train that it forms goes with it, however much later that leaves.
            train = self._trains[day][first]
            for working in (train, self._trains[day].get(train.forms or "")):
                if working and working.number not in unfinished and working.number not in given:
                    given[working.number], self.days[working.number] = working, day
        return list(given.values())

    def _of(self, day: datetime.date) -> dict[str, BookedTrain]:
        if day not in self._trains:
            try:
                self._trains[day] = _on_posix_clock(self._read_day(day))
            except (InvalidFile, Mistake, UsageError) as error:
                log.warning("a day of the timetable has no trains", day=str(day), cause=str(error))
                self._trains[day] = {}
        return self._trains[day]


def _on_posix_clock(timetable: Timetable) -> dict[str, BookedTrain]:
    return {train.number: train.later_by(round(timetable.origin)) for train in timetable.trains}
