"""An operator who does just what `why` advises gets the train moving."""

import pytest

from consenso.gateway.why.explanation import explain
from consenso.kernel.lookup import find_elements
from support.plants import LINE, ROOT, Desk

JUNCTION = (ROOT / "config/junction.yaml").read_text(encoding="utf-8")
YARD = (ROOT / "config/scenarios/plants/goods-yard.yaml").read_text(encoding="utf-8")
DEPARTURE = "Alba/S1-toBra"


def advice(desk, name):
    (ref,) = find_elements(name, desk.logic.elements)
    answers = explain(desk.logic, ref, desk.machine.relays)
    return [answer for answer in answers if answer.code.startswith("advice-")]


def follow(desk, name):
    """Gives each command that is advised, with no more than it names, until none is."""
    given = []
    while found := advice(desk, name):
        told = found[0].parameters
        arguments = dict.fromkeys(filter(None, told["declare"].split(",")), True)
        arguments |= dict.fromkeys(filter(None, told["write"].split(",")), "as advised")
        if told["key"]:
            desk.command("Unseal", told["key"])
        assert desk.command(told["command"], told["on"], **arguments).accepted
        given.append(told["command"])
        assert len(given) < 6
        desk.run(8)
    return given


@pytest.fixture
def line():
    return Desk(LINE)


def fail(desk, fault, on, seconds=3):
    desk.instruct(fault=fault, on=on)
    desk.run(seconds)


def test_a_plant_with_no_fault_gets_none(line):
    line.instruct(train="R", at="Alba/S1")
    line.command("SetRoute", DEPARTURE)
    while not line.shows("Alba-Bra/L2", "Occupied"):
        for name in ("Bra/S3-toAlba", "Alba-Bra/L1", "Alba-Bra/PL1", "Alba/01"):
            assert advice(line, name) == []
        # A train astride the signal reads just like one that waits at a failed section.
        if not (line.shows("Alba/I", "Occupied") and line.shows("Alba/12", "Occupied")):
            assert advice(line, "Alba/S1") == []
        line.run(5)


def test_a_failed_line_section(line):
    fail(line, "occupied", "Alba-Bra/L2")
    assert not line.command("SetRoute", DEPARTURE).accepted
    assert str(advice(line, DEPARTURE)[0]) == (
        "way forward: if section Alba-Bra/L2 has failed and no train is on the line, declare it so:"
        " unseal Alba/Block-toBra, and give DeclareFailed on Alba/Block-toBra,"
        " declaring NoTrainOnTrack, with Reason (DEG-4)"
    )
    assert follow(line, DEPARTURE) == ["DeclareFailed", "LockRoute"]
    assert line.shows(DEPARTURE, "LockedAtStop")


def test_a_failed_line_section_with_the_direction_against_the_train(line):
    line.command("SetRoute", "Bra/S3-toAlba")
    line.run(1)
    fail(line, "occupied", "Alba-Bra/L2")
    line.command("Cancel", "Bra/S3-toAlba")
    line.run(3)
    given = follow(line, DEPARTURE)
    assert given == ["DeclareFailed", "ReverseBlock", "ReverseBlock", "LockRoute"]


def test_a_failed_section_under_points_and_the_release_behind_the_train(line):
    fail(line, "occupied", "Alba/11")
    line.instruct(train="R", at="Alba/H1")
    assert follow(line, "Alba/H1-S2") == ["ForceReverse"]
    assert line.command("SetRoute", "Alba/H1-S2").accepted
    line.run(8)
    assert follow(line, "Alba/H1") == ["LockRoute"]
    line.instruct(order="caution", to="R")
    line.run(200)
    assert follow(line, "Alba/H1-S2")[0] == "ReleasePassed"
    assert line.shows("Alba/H1-S2", "State") == "Free"


def test_trailed_points(line):
    fail(line, "occupied", "Alba/11")
    fail(line, "trailed", "Alba/01")
    for fault, on in (("trailed", "Alba/01"), ("occupied", "Alba/11")):
        line.instruct(mend=fault, on=on)
    line.run(3)
    assert follow(line, "Alba/H1-S1") == ["Inspect"]
    assert line.command("SetRoute", "Alba/H1-S1").accepted


def test_a_failed_crossing(line):
    line.instruct(fault="jammed", on="Alba-Bra/PL2")
    line.command("SetRoute", DEPARTURE)
    line.run(45)
    assert advice(line, "Alba/S1")[0].parameters["declare"] == "OnSightOrder"
    assert follow(line, "Alba/S1") == ["EcsPLL"]
    assert not line.shows("Alba/S1", "AtStop")


def test_a_road_that_stays_closed(line):
    line.command("SetRoute", DEPARTURE)
    line.run(30)
    fail(line, "occupied", "Alba/12")
    line.instruct(mend="occupied", on="Alba/12")
    line.run(3)
    assert advice(line, DEPARTURE)[0].parameters["command"] == "Release"
    follow(line, DEPARTURE)
    line.run(900)
    assert line.shows("Alba-Bra/PL3", "Closed")
    assert "T1PLL" in follow(line, "Alba-Bra/1") + follow(line, "Alba-Bra/PL3")
    line.run(400)
    assert line.shows("Alba-Bra/PL3", "Open")


def test_an_axle_counter_is_reset_only_once_it_is_mended():
    branch = Desk((ROOT / "config/branch.yaml").read_text(encoding="utf-8"))
    fail(branch, "disturbed", "valley/L2")
    assert follow(branch, "valley/L2") == ["DeclareFailed"]
    branch.instruct(mend="disturbed", on="valley/L2")
    branch.run(3)
    assert follow(branch, "valley/L2") == ["Reset"]
    assert not branch.shows("valley/L2", "Occupied")


def test_the_call_on_is_offered_only_where_there_is_one():
    station = Desk(JUNCTION)
    fail(station, "occupied", "Fossano/I")
    station.command("SetRoute", "Fossano/H1-E1")
    station.run(1)
    assert follow(station, "Fossano/H1") == ["CallOn"]
    assert station.shows("Fossano/H1", "CallOn")


def test_a_flank_that_is_not_detected():
    yard = Desk(YARD)
    fail(yard, "no_detection", "Prato/D2")
    yard.command("SetRoute", "Prato/H-S")
    yard.run(15)
    assert follow(yard, "Prato/H") == ["Tcl"]
    yard.command("SetRoute", "Prato/H-S")
    yard.run(1)
    assert not yard.shows("Prato/H", "AtStop")


@pytest.mark.parametrize(
    ("command", "on", "arguments"),
    [("Block", "Alba-Bra/1", {"Note": "landslip"}), ("StopAll", "Alba/AllStop", {})],
)
def test_none_leads_around_a_restriction(line, command, on, arguments):
    fail(line, "occupied", "Alba-Bra/L2")
    assert line.command(command, on, **arguments).accepted
    assert advice(line, DEPARTURE) == []
