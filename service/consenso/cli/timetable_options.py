"""The flags by which a command is given a day's timetable."""

from __future__ import annotations

import argparse
import datetime
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from consenso.base.problems import UsageError

if TYPE_CHECKING:
    from consenso.assurance.live_timetable import LiveTimetable
    from consenso.dispatching.timetable.booked import RollingStock, Timetable
    from consenso.plant.model import Plant

_STOCK_FLAGS = {
    "length": ("--train-length", "METRES", "default 80"),
    "speed": ("--train-speed", "KM/H", "default 120, or the track's if that is lower"),
    "acceleration": ("--acceleration", "M/S2", "default 0.8"),
    "braking": ("--braking", "M/S2", "default 0.8"),
    "dwell": ("--dwell", "TIME", "the shortest stop, default 20s"),
    "turn_round": ("--turn-round", "TIME", "the least before a train forms another, default 4min"),
}


def add_timetable_flags(parser: argparse.ArgumentParser, *, required: bool = True) -> None:
    group = parser.add_argument_group("the timetable")
    group.add_argument(
        "--timetable",
        metavar="FEED",
        type=Path,
        required=required,
        help="a GTFS zip or folder, or a spreadsheet saved as CSV",
    )
    group.add_argument("--date", metavar="YYYY-MM-DD", help="default today")
    group.add_argument(
        "--route",
        metavar="NAME",
        action="append",
        help="take only this route of a feed; repeat for more",
    )
    group.add_argument("--zone", help="of a spreadsheet, like Europe/Rome; default this computer's")
    for name, (flag, metavar, meaning) in _STOCK_FLAGS.items():
        group.add_argument(flag, dest=f"stock_{name}", metavar=metavar, help=meaning)


def add_start_flag(parser: argparse.ArgumentParser) -> None:
    meaning = "the timetable's time at this moment, default the clock's"
    parser.add_argument("--start", metavar="HH:MM[:SS]", help=meaning)


def start_from(args: argparse.Namespace) -> int | None:
    from consenso.dispatching.timetable.times import parse_time

    if args.start is not None and (seconds := parse_time(args.start)) is not None:
        return seconds
    if args.start is not None:
        raise UsageError(f"--start '{args.start}' is not a time. Write it like 07:05 or 07:05:30.")
    return None


def live_timetable_from(args: argparse.Namespace, plant: Plant) -> LiveTimetable | None:
    from consenso.assurance.live_timetable import LiveTimetable

    if args.timetable is None:
        if args.date or args.start:
            raise UsageError("--date and --start need --timetable")
        return None
    first = timetable_from(args, plant)
    offset = first.clock_offset(start_from(args), same_day=args.date is None)
    return LiveTimetable(plant, first, partial(timetable_from, args, plant), offset)


def timetable_from(
    args: argparse.Namespace, plant: Plant, date: datetime.date | None = None
) -> Timetable:
    """For that date, or else for the one in the flags. Its notes are printed."""
    from consenso.dispatching.timetable.reading import read_timetable

    date = date or date_from(args.date)
    stock, zone = _stock(args), _zone(args.zone)
    timetable = read_timetable(args.timetable, plant, date, stock, zone, args.route or ())
    for note in timetable.notes:
        print(f"{args.timetable}: note: {note}", file=sys.stderr)
    return timetable


def _stock(args: argparse.Namespace) -> RollingStock:
    from consenso.dispatching.timetable.booked import RollingStock
    from consenso.dispatching.timetable.stock import parse_stock

    stock = RollingStock()
    for name in _STOCK_FLAGS:
        if (text := getattr(args, f"stock_{name}")) is not None:
            stock = parse_stock(stock, name, text)
    return stock


def date_from(text: str | None) -> datetime.date:
    try:
        date = datetime.date.today() if text is None else datetime.date.fromisoformat(text)
    except ValueError:
        raise UsageError(f"--date '{text}' is not a date. Write it like 2026-01-31.") from None
    if not 1971 <= date.year <= 2999:
        raise UsageError(f"--date '{text}' is not in the years 1971 to 2999")
    return date


def _zone(name: str | None) -> datetime.tzinfo | None:
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(name) if name else None
    except (KeyError, ValueError, OSError):
        raise UsageError(f"--zone '{name}' is not known. Write it like Europe/Rome.") from None
