"""A small single-track line, and a feed and spreadsheets for it. All of it is made up."""

import datetime
import functools
import zipfile

from consenso.dispatching.timetable.reading import read_timetable
from consenso.plant.model import parse_plant
from days.drafting import draft_plant
from days.survey import SurveyedStop
from support.plants import ROOT

REAL_FEED = ROOT.parent / "shared" / "timetables" / "trenord-2023.zip"
MONDAY = datetime.date(2026, 3, 2)

# Asti is a terminus, Bivio has a loop, Cascina is a halt, and beyond Dogliani is the boundary.
VALLEY = draft_plant(
    "valley",
    [
        SurveyedStop("A", "Asti", 0, 2, False),
        SurveyedStop("B", "Bivio", 4000, 2, False),
        SurveyedStop("C", "Cascina", 5200, 0, False),
        SurveyedStop("D", "Dogliani", 7000, 2, True),
    ],
    90,
)
CASCINA = "Bivio-Dogliani/Cascina"

FEED = {
    "agency": "agency_id,agency_name,agency_timezone\nv,Valley,Europe/Rome\n",
    "stops": "stop_id,stop_name\nA,Asti\nB,Bivio\nC,Cascina\nD,Dogliani\nE,Elsewhere\n",
    "routes": "route_id,route_short_name,route_type\nr,R3,2\nbus,B,3\n",
    "calendar": (
        "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
        "all,1,1,1,1,1,1,1,20260101,20261231\nweek,1,1,1,1,1,0,0,20260101,20261231\n"
    ),
    "trips": "route_id,service_id,trip_id,trip_short_name\nr,all,up,11\nr,week,down,12\n",
    "stop_times": (
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
        "up,07:00:00,07:00:00,A,1\nup,07:04:00,07:07:00,B,2\nup,07:09:00,07:09:30,C,3\n"
        "up,07:12:00,07:13:00,D,4\nup,07:30:00,07:30:00,E,10\n"
        "down,07:02:00,07:02:00,D,1\ndown,07:06:00,07:07:00,B,2\ndown,07:11:00,07:11:00,A,3\n"
    ),
}


@functools.cache
def valley(text=VALLEY):
    return parse_plant(text)


def write_feed(folder, inside="", **changed):
    """A zip of `FEED`, with those files in place of its own. None leaves one out."""
    with zipfile.ZipFile(path := folder / "feed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in (FEED | changed).items():
            if text is not None:
                archive.writestr(f"{inside}{name}.txt", text)
    return path


def write_sheet(folder, rows, more=""):
    (path := folder / "timetable.csv").write_text(f"train,stop,arrival,departure{more}\n{rows}")
    return path


def read(path, date=MONDAY, plant=VALLEY, **options):
    return read_timetable(path, valley(plant), date, **options)
