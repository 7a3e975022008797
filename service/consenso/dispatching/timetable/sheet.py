"""The timetable as a plain spreadsheet, format 1. docs/timetable.md is its reference."""

from __future__ import annotations

import datetime
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from consenso.base.files.spreadsheet import Sheet, whole_number
from consenso.base.files.text import read_text
from consenso.base.names import fold
from consenso.base.problems import Mistake, suggest
from consenso.dispatching.timetable.booked import (
    HALF_A_DAY,
    MAX_NUMBER_LENGTH,
    BookedCall,
    BookedTrain,
    RollingStock,
    Timetable,
    day_origin,
    within_the_limit,
)
from consenso.dispatching.timetable.feed_calendar import WEEKDAYS
from consenso.dispatching.timetable.places import place_named, track_named
from consenso.dispatching.timetable.stock import STOCK_KEYS, parse_stock
from consenso.dispatching.timetable.times import DAY, parse_time, time_text
from consenso.plant.model import Plant

FORMAT = 1
BOUNDARY = "boundary"
STABLED = "stabled"
_NEEDED = ("train", "stop", "arrival", "departure")
_OF_THE_TRAIN = ("days", "forms", *STOCK_KEYS)
COLUMNS = (*_NEEDED, "track", *_OF_THE_TRAIN, "format")
_EVERY_DAY = frozenset(range(7))

NumberedRow = tuple[int, Mapping[str, str]]
Value = TypeVar("Value")


def read_sheet(
    path: Path, plant: Plant, date: datetime.date, stock: RollingStock, zone: datetime.tzinfo | None
) -> Timetable:
    sheet = Sheet(str(path), read_text(path), COLUMNS, _NEEDED, ("days", "forms"))
    readers = {n: _TrainRows(sheet, plant, n, rows) for n, rows in _rows_by_train(sheet).items()}
    trains = {number: train for number, rows in readers.items() if (train := rows.train(stock))}
    days = {number: rows.cell("days", _parse_days, _EVERY_DAY) for number, rows in readers.items()}
    running = {n: train for n, train in trains.items() if date.weekday() in days[n]}
    formed: set[str] = set()
    for number, train in trains.items():
        if train.forms is None:
            continue
        if train.forms not in readers:
            message = f"it forms '{train.forms}', and there is no such train"
            readers[number].report("forms", message, suggest(train.forms, [*readers, STABLED]))
        elif train.forms in trains and not train.could_form(trains[train.forms]):
            message = f"it cannot form {train.forms}, which does not start where and after it ends"
            readers[number].report("forms", message, "Mend 'forms', or the calls.")
        elif number in running and train.forms not in running:
            running[number] = replace(train, forms=None)
        elif number in running:
            if train.forms in formed:
                message = f"another train already forms {train.forms}"
                readers[number].report("forms", message, "Only one can.")
            formed.add(train.forms)
    sheet.raise_problems()
    timed = (_by_the_clock(train, date, zone) for train in running.values())
    return Timetable(date, zone, tuple(within_the_limit(timed, path)))


def _rows_by_train(sheet: Sheet) -> dict[str, list[NumberedRow]]:
    found: dict[str, list[NumberedRow]] = defaultdict(list)
    number = ""
    for line, row in sheet.rows():
        if (version := whole_number(row.get("format", ""))) not in ("", str(FORMAT)):
            message = f"the row is in format {version}, and this release reads format {FORMAT}"
            sheet.report(line, message, f"Upgrade Consenso, or write {FORMAT} if that was meant.")
            sheet.raise_problems()
        # People name a train only in the first of its rows.
        number = whole_number(row["train"]) or number
        if number and number.isprintable() and len(number) <= MAX_NUMBER_LENGTH:
            found[number].append((line, row))
        else:
            mend = f"Give it one of up to {MAX_NUMBER_LENGTH} characters, on one line."
            sheet.report(line, "the row has no train's number", mend)
    return found


def _by_the_clock(
    train: BookedTrain, date: datetime.date, zone: datetime.tzinfo | None
) -> BookedTrain:
    """A train leaves when the clock shows its time, and keeps its running times if that changes."""
    midnight = datetime.datetime.combine(date, datetime.time(), zone)
    leaves = midnight + datetime.timedelta(seconds=train.departure)
    return train.later_by(round(leaves.timestamp() - day_origin(date, zone)) - train.departure)


class _TrainRows:
    def __init__(self, sheet: Sheet, plant: Plant, number: str, rows: Sequence[NumberedRow]):
        self._sheet, self._plant, self._number, self._rows = sheet, plant, number, rows

    def train(self, stock: RollingStock) -> BookedTrain | None:
        problems = len(self._sheet.problems)
        rows = list(self._rows)
        if from_beyond := fold(rows[0][1]["stop"]) == BOUNDARY:
            del rows[0]
        if goes_beyond := bool(rows) and fold(rows[-1][1]["stop"]) == BOUNDARY:
            del rows[-1]
        calls: list[BookedCall] = []
        for line, row in rows:
            try:
                calls.append(self._call(row, calls[-1] if calls else None))
            except Mistake as mistake:
                self._sheet.report(line, mistake.message, mistake.mend, f"train {self._number}")
        if len(rows) < 2:
            self.report("stop", "it calls at fewer than two stops", "Give it a row for each call.")
        for key in STOCK_KEYS:
            stock = self.cell(key, partial(parse_stock, stock, key), stock)
        forms = self.cell("forms", whole_number, "")
        if len(self._sheet.problems) > problems:
            return None
        stabled = fold(forms) == STABLED
        later = None if stabled else forms or None
        return BookedTrain(
            self._number, tuple(calls), stock, from_beyond, goes_beyond, later, stabled
        )

    def cell(self, column: str, parse: Callable[[str], Value], default: Value) -> Value:
        """What holds for the whole train may be in any of its rows."""
        typed = list(dict.fromkeys(row[column] for _, row in self._rows if row.get(column)))
        try:
            if len(values := set(map(parse, typed))) > 1:
                message = f"its rows differ in '{column}': {' and '.join(typed)}"
                raise Mistake(message, "Give it once. Another train needs another number.")
        except Mistake as mistake:
            self.report(column, mistake.message, mistake.mend)
            return default
        return values.pop() if values else default

    def report(self, column: str, message: str, mend: str) -> None:
        line = next((line for line, row in self._rows if row.get(column)), self._rows[0][0])
        self._sheet.report(line, message, mend, f"train {self._number}")

    def _call(self, row: Mapping[str, str], before: BookedCall | None) -> BookedCall:
        place = place_named(self._plant, whole_number(row["stop"]))
        if before and before.place == place:
            raise Mistake(f"it calls at {place} twice running", "Put both times in one row.")
        typed = [row[column] for column in ("arrival", "departure") if row[column].strip("-")]
        if not typed:
            raise Mistake(f"it has no time at {place}", "Give one, or leave out the row.")
        arrival = _time_after(typed[0], before.departure if before else 0)
        track = track_named(self._plant, place, wanted := whole_number(row.get("track", "")))
        if wanted and not track and not self._plant.stops[place].is_halt:
            tracks = (ref.id for ref in self._plant.layout.tracks if ref.area == place)
            raise Mistake(f"{place} has no track '{wanted}'", suggest(wanted, tracks))
        return BookedCall(place, arrival, _time_after(typed[-1], arrival), track)


def _time_after(cell: str, earlier: int) -> int:
    """00:10 after 23:50 is in the next day."""
    if (seconds := parse_time(cell)) is None:
        raise Mistake(f"'{cell}' is not a time", "Write it like 07:05 or 07:05:30.")
    while earlier - seconds > HALF_A_DAY:
        seconds += DAY
    if seconds < earlier:
        message = f"its time goes back from {time_text(earlier)} to {time_text(seconds)}"
        raise Mistake(message, "List a train's calls in order.")
    return seconds


def _parse_days(cell: str) -> frozenset[int]:
    if fold(cell) == "daily":
        return _EVERY_DAY
    days: set[int] = set()
    for part in re.split(r"[\s,;+/]+", re.sub(r"\s*[-\u2013]\s*", "-", cell.strip(" ,;").lower())):
        first, last = (_weekday(cell, word) for word in (part.split("-", 1) * 2)[:2])
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return frozenset(days)


def _weekday(cell: str, word: str) -> int:
    for index, name in enumerate(WEEKDAYS):
        if len(word) > 1 and name.startswith(word):
            return index
    raise Mistake(f"'{cell}' is not a list of days", "Write it like Mon-Fri, Sat Sun, or daily.")
