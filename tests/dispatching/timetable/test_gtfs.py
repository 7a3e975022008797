import datetime
import re
import zipfile

import pytest

from consenso.base.problems import InvalidFile, UsageError
from consenso.dispatching.timetable import feed_files
from consenso.dispatching.timetable.feed_trips import train_number
from support.plants import edit
from support.timetables import CASCINA, FEED, VALLEY, read, write_feed

TIMES, TRIPS = FEED["stop_times"], FEED["trips"]
EXCEPTIONS = "service_id,date,exception_type\n"


def numbers(timetable):
    return [train.number for train in timetable.trains]


def every_file(change):
    return {name: change(text) for name, text in FEED.items()}


def test_a_train_has_its_calls_at_the_plants_places(tmp_path):
    up, down = read(write_feed(tmp_path)).trains
    assert [call[:3] for call in up.calls] == [
        ("Asti", 25200, 25200),
        ("Bivio", 25440, 25620),
        (CASCINA, 25740, 25770),
        ("Dogliani", 25920, 25980),
    ]
    assert (up.number, up.from_beyond, up.goes_beyond) == ("11", False, True)
    assert (down.number, down.from_beyond, down.goes_beyond) == ("12", False, False)


def _shuffled(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *reversed(rows)])


FORMS = {
    "a folder in the zip": {"inside": "gtfs/2026/"},
    "a byte order mark": every_file(lambda text: "\ufeff" + text),
    "quoted cells": every_file(lambda t: "\ufeff" + re.sub(r"[^,\n]+", r'"\g<0>"', t)),
    "Windows line ends and blank rows": every_file(lambda t: t.replace("\n", "\r\n\r\n")),
    "spaces": every_file(lambda text: text.replace(",", " , ")),
    "rows in no order": every_file(_shuffled),
    "cells that hold one space": {"stops": FEED["stops"].replace("\n", ", \n")},
    "hours of one digit": {"stop_times": TIMES.replace(",07:", ",7:")},
    "one time at an end": {"stop_times": TIMES.replace("07:00:00,07:00:00", " ,07:00:00")},
    "only calendar_dates": {
        "calendar": None,
        "calendar_dates": EXCEPTIONS + "all,20260302,1\nweek,20260302,1\n",
    },
    "an empty calendar_dates": {"calendar_dates": ""},
    "platforms": {
        "stops": "stop_id,parent_station\nA,\nB,\nB1,B\nC,\nD,\nE,\n",
        "stop_times": TIMES.replace(",B,", ",B1,"),
    },
    "a bus": {
        "trips": TRIPS + "bus,all,coach,13\n",
        "stop_times": TIMES + "coach,08:00:00,08:00:00,A,1\ncoach,08:20:00,08:20:00,D,2\n",
    },
    "a train with one of our stops": {
        "trips": TRIPS + "r,all,far,13\n",
        "stop_times": TIMES + "far,08:00:00,08:00:00,E,1\nfar,08:20:00,08:20:00,D,2\n",
    },
    "extended route types": {"routes": "route_id,route_type\nr,106\n"},
    "longer names": {"trips": TRIPS.replace(",11", ",R3 - 11").replace(",12", ",REG 12")},
    "a train listed twice": {
        "trips": TRIPS + "r,all,again,12\n",
        "stop_times": TIMES + "".join(re.findall("down.*\n", TIMES)).replace("down", "again"),
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_feed_gives_the_same_trains(form, tmp_path):
    plain = read(write_feed(tmp_path))
    assert read(write_feed(tmp_path, **FORMS[form])) == plain


def test_a_folder_reads_as_its_zip_does(tmp_path):
    zipfile.ZipFile(write_feed(tmp_path)).extractall(tmp_path / "unpacked")
    assert read(tmp_path / "unpacked") == read(tmp_path / "feed.zip")


def test_the_calendar_and_its_exceptions_choose_the_trains(tmp_path):
    feed = write_feed(tmp_path, calendar_dates=EXCEPTIONS + "all,20260303,2\nweek,20260308,1\n")
    days = {day: numbers(read(feed, datetime.date(2026, 3, day))) for day in (2, 3, 7, 8)}
    assert days == {2: ["11", "12"], 3: ["12"], 7: ["11"], 8: ["11", "12"]}
    outside = read(feed, datetime.date(2027, 1, 1))
    assert not outside.trains
    assert outside.notes[0].endswith("The feed covers 2026-01-01 to 2026-12-31")


@pytest.mark.parametrize(
    ("date", "leaves", "clocks"),
    [
        ("2026-03-02", "23:55", ("2026-03-02T23:55:00+01:00", "2026-03-03T00:55:00+01:00")),
        ("2026-03-28", "25:30", ("2026-03-29T01:30:00+01:00", "2026-03-29T03:30:00+02:00")),
        ("2026-03-29", "01:30", ("2026-03-29T00:30:00+01:00", "2026-03-29T01:30:00+01:00")),
        ("2026-03-29", "07:00", ("2026-03-29T07:00:00+02:00", "2026-03-29T08:00:00+02:00")),
        ("2026-10-25", "01:30", ("2026-10-25T02:30:00+02:00", "2026-10-25T02:30:00+01:00")),
        ("2026-10-25", "07:00", ("2026-10-25T07:00:00+01:00", "2026-10-25T08:00:00+01:00")),
    ],
)
def test_times_count_from_twelve_hours_before_noon(date, leaves, clocks, tmp_path):
    arrives = f"{int(leaves[:2]) + 1}{leaves[2:]}"
    times = f"{TIMES.split()[0]}\nup,,{leaves}:00,A,1\nup,{arrives}:00,,D,2\n"
    day = read(write_feed(tmp_path, stop_times=times), datetime.date.fromisoformat(date))
    (train,) = day.trains
    assert (day.iso(train.departure), day.iso(train.arrival)) == clocks


def test_a_call_with_no_times_lies_between_its_neighbours(tmp_path):
    feed = write_feed(tmp_path, stop_times=edit(TIMES, "07:09:00,07:09:30", ","))
    assert read(feed).trains[0].calls[2][:3] == (CASCINA, 25770, 25770)


def test_a_platform_names_the_track(tmp_path):
    stops = "stop_id,parent_station,platform_code\nA\nB\nB2,B,2\nD\nC\nE\n"
    feed = write_feed(tmp_path, stops=stops, stop_times=TIMES.replace(",B,", ",B2,", 1))
    assert [train.calls[1].track for train in read(feed).trains] == ["II", None]


def test_frequencies_give_a_train_for_each_departure(tmp_path):
    every = "trip_id,start_time,end_time,headway_secs\nup,08:00:00,09:00:00,1800\n"
    trains = read(write_feed(tmp_path, frequencies=every)).trains
    assert [(t.number, t.departure) for t in trains[1:]] == [("11", 28800), ("11-2", 30600)]


def test_more_trains_than_the_limit_are_refused(tmp_path):
    every = "trip_id,start_time,end_time,headway_secs\nup,00:00:00,99:00:00,1\n"
    with pytest.raises(UsageError, match="more than 2,000 trains"):
        read(write_feed(tmp_path, frequencies=every))


def test_only_the_routes_that_are_asked_for_are_taken(tmp_path):
    routes, trips = FEED["routes"] + "x,X1,2\n", edit(TRIPS, "r,week", "x,week")
    day = read(write_feed(tmp_path, routes=routes, trips=trips), routes=["x1", "X2"])
    assert (numbers(day), day.notes) == (["12"], ("route 'X2' has no train here on 2026-03-02",))


def test_a_block_of_work_says_what_a_train_forms(tmp_path):
    trips = "route_id,service_id,trip_id,trip_short_name,block_id\nr,all,down,12,x\nr,all,up,11,x\n"
    times = re.sub(r"up,07(.{7})07", r"up,11\g<1>11", TIMES)
    assert read(write_feed(tmp_path, trips=trips, stop_times=times)).trains[0].forms == "11"


@pytest.mark.parametrize(
    ("name", "route", "number"),
    [("RE80 - 12", "RE80", "12"), ("S11 25219", "", "25219"), ("R 4 (bis)", "R4", "4")],
)
def test_the_number_is_found_in_a_longer_name(name, route, number):
    assert train_number(name, route) == number


@pytest.mark.parametrize(
    ("file", "old", "new", "row", "cause"),
    [
        ("stop_times", "07:04:00", "07:64:00", 3, "arrival_time '07:64:00' is not a time"),
        ("stop_times", "07:09:00", "07:05:00", 4, "goes back from 07:07:00 to 07:05:00"),
        ("stop_times", "C,3", "Z,3", 4, "stop_id 'Z' is not in stops.txt"),
        ("stop_times", "C,3", "C,2", 4, "stop_sequence 2 is also in row 3"),
        ("stop_times", "C,3", "C,third", 4, "stop_sequence 'third' is not a whole number"),
        ("stop_times", "C,3", "C,3,4", 4, "the row has 6 cells"),
        ("stop_times", "C,3", '"C,3', 4, "a quote is not closed"),
        ("stop_times", "C,3", "C" * 200_000, 4, "longer than 100,000 characters"),
        ("stop_times", "down,07:11", "lost,07:11", 9, "trip_id 'lost' is not in trips.txt"),
        ("stop_times", "07:11:00,07:11:00", ",", 9, "first and last stops need times"),
        ("stop_times", "stop_id", "stop", 1, "no column 'stop_id'"),
        ("trips", "r,week", "r,never", 3, "service_id 'never' is in neither calendar file"),
        ("trips", "r,week", "x,week", 3, "route_id 'x' is not in routes.txt"),
        ("routes", "R3,2", "R3,rail", 2, "route_type 'rail' is not a number"),
        ("calendar", "0,20260101", "0,20260230", 3, "start_date '20260230' is not a date"),
        ("agency", "Europe/Rome", "../Rome", 2, "'../Rome' is not a time zone"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_feed_gets_its_file_row_and_cause(file, old, new, row, cause, tmp_path):
    with pytest.raises(InvalidFile) as caught:
        read(write_feed(tmp_path, **{file: edit(FEED[file], old, new)}))
    (problem,) = caught.value.problems
    assert (problem.file, problem.line) == (f"{tmp_path}/feed.zip/{file}.txt", row)
    assert cause in problem.message


@pytest.mark.parametrize("file", ["stops", "routes", "trips", "stop_times", "calendar"])
def test_a_missing_file_is_named(file, tmp_path):
    with pytest.raises(InvalidFile, match=f"{file}.txt:1: the feed"):
        read(write_feed(tmp_path, **{file: None}))


def test_a_zip_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(feed_files, "MAX_FEED_BYTES", 1_000_000)
    with pytest.raises(UsageError, match="unpacks to 2 MB, and the size limit is 1 MB"):
        read(write_feed(tmp_path, shapes=" " * 2_000_000))


def test_a_zip_that_understates_its_size_is_not_unpacked_past_it(tmp_path):
    with zipfile.ZipFile(
        write_feed(tmp_path, stop_times=None), "a", zipfile.ZIP_DEFLATED
    ) as zipped:
        zipped.writestr("stop_times.txt", TIMES + "\n" * 2_000_000)
        zipped.getinfo("stop_times.txt").file_size = len(TIMES)
    with pytest.raises(UsageError, match=r"stop_times\.txt: the zip is damaged"):
        read(tmp_path / "feed.zip")


def test_a_zip_that_is_cut_short_is_refused(tmp_path):
    feed = write_feed(tmp_path)
    feed.write_bytes(feed.read_bytes()[:300])
    with pytest.raises(UsageError, match="the zip is damaged"):
        read(feed)


def test_a_stop_that_the_feed_lacks_is_noted(tmp_path):
    day = read(write_feed(tmp_path), plant=edit(VALLEY, "stop: C", "stop: X"))
    assert day.notes == (f"{CASCINA} has stop 'X', which is not in the feed",)


def test_a_plant_with_no_stops_is_offered_their_ids(tmp_path):
    with pytest.raises(UsageError, match="perhaps 'stop: A' for Asti"):
        read(write_feed(tmp_path), plant=re.sub(r"    stop: .\n", "", VALLEY))
