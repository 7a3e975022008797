"""On which days a feed's services run."""

from __future__ import annotations

import contextlib
import datetime
import functools
import re
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

from consenso.dispatching.timetable.feed_files import FeedFiles

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_WEEKLY, _EXCEPTIONS = "calendar.txt", "calendar_dates.txt"
_ADDED, _REMOVED = "1", "2"


@dataclass
class FeedServices:
    running: set[str] = field(default_factory=set)
    """On the date that was asked for."""
    known: set[str] = field(default_factory=set)
    dates: set[datetime.date] = field(default_factory=set)
    """Those on which some service begins, ends or is added."""


def read_services(files: FeedFiles, date: datetime.date) -> FeedServices:
    if _WEEKLY not in files and _EXCEPTIONS not in files:
        message = f"the feed has neither this file nor {_EXCEPTIONS}"
        files.give_up(_WEEKLY, 1, message, "GTFS requires one of them.")
    services = FeedServices()
    if _WEEKLY in files:
        _read_weeks(files, date, services)
    if _EXCEPTIONS in files:
        _read_exceptions(files, date, services)
    return services


def read_zone(files: FeedFiles) -> ZoneInfo | None:
    """All of a feed's agencies have the same zone."""
    rows = files.rows("agency.txt", ["agency_timezone"], ["agency_id"])
    for row, (name, _) in rows if "agency.txt" in files else ():
        try:
            return ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            message = f"agency_timezone '{name}' is not a time zone that this computer knows"
            files.report("agency.txt", row, message, "Write it like Europe/Rome.")
    return None


def _read_weeks(files: FeedFiles, date: datetime.date, services: FeedServices) -> None:
    columns = ["service_id", "start_date", "end_date", *WEEKDAYS]
    for row, (service, start, end, *days) in files.rows(_WEEKLY, columns):
        services.known.add(service)
        first = _checked_date(files, _WEEKLY, row, "start_date", start)
        last = _checked_date(files, _WEEKLY, row, "end_date", end)
        for weekday, cell in zip(WEEKDAYS, days, strict=True):
            if cell not in ("0", "1"):
                files.report(_WEEKLY, row, f"{weekday} is '{cell}'", "Write 0 or 1.")
        if first and last:
            services.dates.update((first, last))
            if first <= date <= last and days[date.weekday()] == "1":
                services.running.add(service)


def _read_exceptions(files: FeedFiles, date: datetime.date, services: FeedServices) -> None:
    columns = ["service_id", "date", "exception_type"]
    for row, (service, typed, kind) in files.rows(_EXCEPTIONS, columns):
        services.known.add(service)
        day = _checked_date(files, _EXCEPTIONS, row, "date", typed)
        if kind not in (_ADDED, _REMOVED):
            mend = "Write 1 to add the day, or 2 to remove it."
            files.report(_EXCEPTIONS, row, f"exception_type is '{kind}'", mend)
        if day and kind == _ADDED:
            services.dates.add(day)
        if day == date:
            (services.running.add if kind == _ADDED else services.running.discard)(service)


def _checked_date(
    files: FeedFiles, file: str, row: int, column: str, cell: str
) -> datetime.date | None:
    if (date := _date(cell)) is None:
        files.report(file, row, f"{column} '{cell}' is not a date", "Write it like 20260131.")
    return date


@functools.lru_cache(maxsize=4096)
def _date(cell: str) -> datetime.date | None:
    if re.fullmatch(r"[0-9]{4}-?[0-9]{2}-?[0-9]{2}", cell):
        with contextlib.suppress(ValueError):
            return datetime.date.fromisoformat(cell)
    return None
