"""Trenord's feed, read from ../shared/timetables. docs/timetable.md has its source."""

import datetime
import json

import pytest

from days.drafting import draft_plant
from days.survey import survey_line
from support.plants import ROOT
from support.running import run_cli
from support.timetables import REAL_FEED

pytestmark = pytest.mark.computes

EXAMPLE = ROOT / "config" / "lines" / "brescia-iseo-breno.yaml"
DATE = datetime.date(2023, 9, 20)


def command(*arguments):
    done = run_cli(*arguments, "--json")
    assert done.returncode == 0, (done.stderr + done.stdout)[:2000]
    return json.loads(done.stdout)


def day_of(name, plant, *flags, date=DATE):
    assert REAL_FEED.is_file(), f"{REAL_FEED} is missing: see docs/timetable.md"
    return command(name, plant, "--timetable", REAL_FEED, "--date", date, *flags)


def inferred(name, routes, ends):
    return draft_plant(name, survey_line(REAL_FEED, DATE, routes, ends, 90 / 3.6), 90)


def test_the_example_is_what_the_feed_gives_and_is_proved():
    assert EXAMPLE.read_text() == inferred(EXAMPLE.stem, ["R3", "RE3"], ["734", "5093"])
    assert command("check", EXAMPLE)["findings"] == []
    command("prove", EXAMPLE)


def test_the_53_trains_call_at_23_stops_and_meet_at_loops():
    plan = day_of("timetable", EXAMPLE)
    assert len(plan["trains"]) == 53
    assert len({call["place"] for train in plan["trains"] for call in train["calls"]}) == 23
    assert {problem["code"] for problem in plan["problems"]} <= {"cannot-keep-time"}


def test_the_53_trains_arrive_on_time():
    report = day_of("day", EXAMPLE)
    assert [train["arrived"] for train in report["trains"]] == [True] * 53
    assert sum(train["delay_s"] <= 180 for train in report["trains"]) >= 51
    assert report["hazards"] == report["keys"] == []


def test_the_day_when_the_clocks_go_back_has_its_trains_by_the_new_time():
    trains = day_of("timetable", EXAMPLE, date="2023-10-29")["trains"]
    sunday_before = day_of("timetable", EXAMPLE, date="2023-10-22")["trains"]
    assert trains[0]["departure"][11:] == sunday_before[0]["departure"][11:].replace("+02", "+01")


@pytest.mark.parametrize(
    ("route", "ends", "trains"), [("R11", ["1139", "1089"], 33), ("R37", ["2046", "1134"], 22)]
)
def test_another_line_does_as_well(route, ends, trains, tmp_path):
    (plant := tmp_path / "plant.yaml").write_text(inferred("other", [route], ends))
    assert day_of("day", plant, "--route", route)["punctuality"]["within_3_min"] == trains
    upset = day_of("day", plant, "--route", route, "--delays", "30min", "--faults", "5")
    assert upset["punctuality"]["arrived"] == trains
