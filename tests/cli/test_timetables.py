import json
import re
from xml.etree import ElementTree

import pytest

from consenso.assurance.day.report import day_report, has_passed
from consenso.assurance.day.run import Day
from consenso.assurance.day.upsets import Upsets
from consenso.assurance.sim.equipment import Fault
from consenso.base.names import Kind, Ref
from consenso.logic.rules.build import build_logic
from support.running import run_cli
from support.timetables import CASCINA, VALLEY, read, valley, write_feed, write_sheet

UP = "1,Asti,,07:00\n1,Bivio,07:04,07:05\n1,Cascina,07:07,07:08\n1,Dogliani,07:11,\n"
MEET = UP + "2,Dogliani,,07:01\n2,Bivio,07:05,07:06\n2,Asti,07:10,\n"


@pytest.fixture
def command(tmp_path):
    (plant := tmp_path / "plant.yaml").write_text(VALLEY)

    def run(name, rows, *flags, more="", status=0):
        file = write_feed(tmp_path) if rows is None else write_sheet(tmp_path, rows, more)
        done = run_cli(name, plant, "--timetable", file, "--date", "2026-03-02", *flags)
        assert done.returncode == status, done.stdout + done.stderr
        return json.loads(done.stdout) if "--json" in flags else done.stdout + done.stderr

    return run


def test_timetable_shows_trains_tracks_and_meets(command):
    plan = command("timetable", None, "--json", "--strict")
    up, down = plan["trains"]
    assert (up["number"], up["departure"]) == ("11", "2026-03-02T07:00:00+01:00")
    assert {up["calls"][1]["track"], down["calls"][1]["track"]} == {"I", "II"}
    assert [(meet["trains"], meet["station"]) for meet in plan["meets"]] == [
        (["11", "12"], "Bivio")
    ]
    assert "trains 2, meets 1, problems 0" in command("timetable", None, "--calls")


@pytest.mark.parametrize(
    ("rows", "code", "places"),
    [
        (
            UP + "2,Dogliani,,07:04\n2,Cascina,07:07,07:08\n2,Asti,07:15,\n",
            "meet-without-loop",
            [CASCINA],
        ),
        (UP + "2,Bivio,,07:01\n2,Asti,07:05,\n", "meet-without-loop", ["Asti", "Bivio"]),
        (UP.replace("07:04", "07:01"), "running-time-too-short", ["Asti", "Bivio"]),
        (UP.replace("07:00", "07:00,400"), "train-too-long", ["Asti", "Bivio", "Dogliani"]),
        (
            "1,Asti,,07:00\n1,Bivio,07:04,\n2,Asti,,07:00\n2,Bivio,07:04,\n",
            "cannot-keep-time",
            ["Bivio"],
        ),
    ],
)
def test_timetable_says_what_the_track_cannot_do(command, rows, code, places):
    plan = command("timetable", rows, "--json", "--strict", more=",length", status=1)
    assert (plan["problems"][0]["code"], plan["problems"][0]["places"]) == (code, places)


def test_a_day_reports_its_trains_and_roads_and_draws_its_graph(command, tmp_path):
    graph = tmp_path / "day.svg"
    report = command("day", MEET.replace("\n2,", "\n<2>&,"), "--json", "--graph", graph)
    trains = [(each["number"], each["arrived"], each["delay_s"]) for each in report["trains"]]
    assert (trains, report["hazards"]) == ([("1", True, 0), ("<2>&", True, 0)], [])
    (road,) = report["roads"]
    assert road["closures"] == 2
    assert 2 * 30 < road["closed_s"] < 2 * 150
    groups = [g for g in ElementTree.parse(graph).iter() if g.get("data-train")]
    assert [group.get("data-train") for group in groups] == ["1", "<2>&"]
    for group in groups:
        planned, actual = ([*map(float, re.findall(r"[0-9.]+", p.get("d")))] for p in group[1:3])
        assert actual[-2:] == pytest.approx(planned[-2:], abs=5)


def test_a_seed_gives_the_same_delays_and_faults_every_time(command):
    flags = "--json", "--delays", "20min", "--delayed", "100", "--faults", "3", "--seed"
    first, again, other = (command("day", MEET, *flags, seed) for seed in (1, 1, 2))
    assert first == again
    assert first["trains"] != other["trains"]
    assert len(first["faults"]) == 3
    assert all(t["delay_s"] > t["given_delay_s"] - 240 for t in first["trains"])
    assert first["punctuality"]["total_delay_s"] == sum(t["delay_s"] for t in first["trains"]) > 0


def test_a_train_that_cannot_run_fails_the_day_with_its_cause(command):
    said = command("day", MEET, "--train-length", "900", status=1)
    assert "NOT ARRIVED" in said
    assert "0 of 2 trains arrived" in said


def test_the_graph_never_overwrites_the_timetable(command, tmp_path):
    assert "is the timetable" in command("day", UP, "--graph", tmp_path / "timetable.csv", status=2)


@pytest.mark.parametrize("first_row", ["", "1,boundary,,\n"])
def test_a_train_that_starts_late_is_delayed_once(first_row, tmp_path):
    timetable = read(write_sheet(tmp_path, first_row + "1,Dogliani,07:00,\n1,Bivio,07:03,\n"))
    day = Day(valley(), build_logic(valley()), timetable, Upsets({("1", 0): 900}))
    day.run()
    assert day_report(day)["trains"][0]["delay_s"] == pytest.approx(900, abs=45)


def test_a_hazard_is_reported(tmp_path):
    """Barriers that read closed while they stand open are more than the rules can withstand."""
    plant = valley()
    day = Day(plant, build_logic(plant), read(write_sheet(tmp_path, UP)), Upsets())
    post = day.rig.world.ground.posts[Ref("Asti-Bivio", Kind.CROSSINGS, "PL1")]
    post.position, post.faults = 0.0, {Fault.JAMMED}
    post.contact = lambda end: end != post.powered("Raise")
    day.run()
    report = day_report(day)
    assert report["hazards"] == ["1 is on open crossing Asti-Bivio/PL1 with no order"]
    assert not has_passed(report)
