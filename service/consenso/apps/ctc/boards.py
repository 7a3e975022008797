"""What the departure and arrival boards of each station and halt show."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from consenso.apps.ctc.picture import Picture, ShownCall, ShownTrain
from consenso.dispatching.views import TrainState

ROWS = 12


class BoardRow(NamedTuple):
    number: str
    place: str
    """Where a departure is bound for, or where an arrival comes from."""
    track: str
    booked: int
    expected: int
    delay_s: int
    cancelled: bool


class StopBoards(NamedTuple):
    departures: list[BoardRow]
    arrivals: list[BoardRow]


def boards_of(picture: Picture) -> dict[str, StopBoards]:
    """The next trains that are booked to stop, in the timetable's order."""
    boards = {stop: StopBoards([], []) for stop in picture.stops}
    for train in picture.trains:
        for call, is_departure, row in _rows(train, picture.time):
            if board := boards.get(call.place):
                (board.departures if is_departure else board.arrivals).append(row)
    for board in boards.values():
        for rows in board:
            rows[:] = sorted(rows, key=lambda row: row.booked)[:ROWS]
    return boards


def _rows(train: ShownTrain, now: int) -> Iterator[tuple[ShownCall, bool, BoardRow]]:
    if train.state is TrainState.GONE:
        return
    stops = [call for call in train.calls if call.booked_arrival is not None]
    cancelled = train.state is TrainState.CANCELLED
    for call in (call for call in stops if not call.passed):
        for is_departure, end, booked, expected in (
            (True, stops[-1], call.booked_departure, call.departure),
            (False, stops[0], call.booked_arrival, call.arrival),
        ):
            if call is not end and booked is not None and not (cancelled and booked < now):
                times = booked, expected, max(0, expected - booked)
                row = BoardRow(train.number, end.place, call.track, *times, cancelled)
                yield call, is_departure, row
