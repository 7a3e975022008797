"""Service days become one endless timetable."""

import datetime
from zoneinfo import ZoneInfo

from consenso.apps.ctc.bookings import MOST_AHEAD, Bookings
from consenso.base.problems import UsageError
from consenso.dispatching.timetable.booked import BookedCall, BookedTrain, Timetable

ROME = ZoneInfo("Europe/Rome")
SATURDAY = datetime.date(2026, 3, 28)
"""The clocks go forward in the night that follows."""


def train(number, hour, **more):
    leaves = round(hour * 3600)
    calls = BookedCall("A", leaves, leaves), BookedCall("B", leaves + 1800, leaves + 1800)
    return BookedTrain(number, calls, **more)


def at(day, hour, minute=0):
    return datetime.datetime(2026, 3, day, hour, minute, tzinfo=ROME).timestamp()


def daily(*trains, unreadable=None):
    def read_day(date):
        if date == unreadable:
            raise UsageError("the file is gone")
        return Timetable(date, ROME, trains)

    return Bookings(read_day, read_day(SATURDAY))


def due(bookings, now, unfinished=()):
    bookings.read_around(now)
    return {one.number: one.departure for one in bookings.due(now, set(unfinished))}


def test_tomorrows_train_comes_at_its_time_by_the_clock_once_todays_is_gone():
    bookings = daily(train("1", 7))
    assert due(bookings, at(28, 6)) == {"1": at(28, 7)}
    assert due(bookings, at(28, 6, 1)) == {}
    assert due(bookings, at(28, 23), unfinished=["1"]) == {}
    assert due(bookings, at(28, 23)) == {"1": at(29, 7)}


def test_a_start_after_midnight_has_yesterdays_last_train_and_none_that_has_arrived():
    bookings = daily(train("early", 23), train("late", 24.5))
    assert due(bookings, at(28, 0, 10)) == {"late": at(28, 0, 30)}


def test_a_busy_day_is_given_in_parts_but_the_next_hour_is_always_whole():
    bookings = daily(*(train(str(n), 8 + n / 100) for n in range(300)))
    assert len(first := due(bookings, at(28, 6))) == MOST_AHEAD
    assert max(due(bookings, at(28, 8), first).values()) == at(28, 9)


def test_a_train_is_given_with_the_one_that_it_forms():
    bookings = daily(train("1", 7, forms="2"), train("2", 40))
    assert due(bookings, at(28, 6), map(str, range(100, 100 + MOST_AHEAD))).keys() == {"1", "2"}


def test_a_restart_gets_the_same_trains_and_gives_none_twice():
    before = daily(train("1", 7), train("2", 8))
    due(before, at(28, 6))
    after = daily(train("1", 7))
    assert [one.departure for one in after.again(before.days)] == [at(28, 7)]
    assert due(after, at(28, 6, 5)) == {}


def test_a_day_that_cannot_be_read_has_no_trains_and_the_next_has():
    bookings = daily(train("1", 7), unreadable=datetime.date(2026, 3, 29))
    assert due(bookings, at(28, 20)) == {}
    assert due(bookings, at(29, 20)) == {"1": at(30, 7)}
