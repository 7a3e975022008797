"""The one way to read a timetable, whichever kind of file it is in."""

from __future__ import annotations

import datetime
import zipfile
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from consenso.base.collector import collector_paused
from consenso.base.problems import UsageError
from consenso.dispatching.timetable.booked import RollingStock, Timetable
from consenso.dispatching.timetable.gtfs import read_feed
from consenso.dispatching.timetable.places import PlaceMap
from consenso.dispatching.timetable.sheet import read_sheet
from consenso.dispatching.timetable.workings import with_empty_runs, with_workings
from consenso.plant.model import Plant

_USUAL_STOCK = RollingStock()


@collector_paused()
def read_timetable(
    path: Path,
    plant: Plant,
    date: datetime.date,
    stock: RollingStock = _USUAL_STOCK,
    zone: datetime.tzinfo | None = None,
    routes: Collection[str] = (),
) -> Timetable:
    """Raises InvalidFile with the mistakes in it, or UsageError if it cannot be read.

    `stock` and `zone` hold where the file does not say. With no zone, it is this computer's.
    `routes` keeps only those of a feed, by their ids or their short names.
    """
    is_feed = path.is_dir() or path.suffix.lower() == ".zip"
    is_feed = is_feed or (path.is_file() and zipfile.is_zipfile(path))
    if is_feed:
        timetable = read_feed(path, plant, date, stock, zone, routes)
    elif routes:
        raise UsageError(f"{path} is a spreadsheet, and only a GTFS feed has routes")
    else:
        timetable = read_sheet(path, plant, date, stock, zone)
    places = PlaceMap(plant)
    trains = [with_empty_runs(places, train) for train in timetable.trains]
    trains.sort(key=lambda train: (train.departure, train.number))
    return replace(timetable, trains=tuple(with_workings(places, trains, binding=not is_feed)))
