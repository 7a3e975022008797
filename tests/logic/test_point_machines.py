"""What scenarios cannot show of points and possessions: restarts, duties, `why` and the split."""

import pytest

from consenso.base.names import Ref
from consenso.gateway.why.inquiry import inquire
from consenso.kernel.declarations import Duty
from consenso.logic.rules.build import build_linked, build_logic
from consenso.plant.areas import share
from consenso.plant.model import parse_plant
from support.plants import ROOT, Desk, edit
from support.recorded import RecordedDesk

PLANTS = ROOT / "config/scenarios/plants"
YARD = (PLANTS / "goods-yard.yaml").read_text(encoding="utf-8")
MODEL = (PLANTS / "no-detection.yaml").read_text(encoding="utf-8")
THROUGH = (PLANTS / "single-through.yaml").read_text(encoding="utf-8")
BRANCH = (ROOT / "config/branch.yaml").read_text(encoding="utf-8")


@pytest.fixture
def recorded(tmp_path):
    desks = []

    def start(text):
        desks.append(RecordedDesk(text, tmp_path / "state"))
        return desks[0]

    yield start
    desks[0].journalled.close()


def test_a_restart_is_no_trailing_and_forgets_none(recorded):
    yard = recorded(YARD)
    yard.instruct(fault="occupied", on="Prato/11")
    yard.instruct(fault="no_detection", on="Prato/01")
    yard.run(0.2)
    yard.instruct(mend="no_detection", on="Prato/01")
    yard.restart(after=3)
    yard.run(1)
    assert yard.shows("Prato/01", "Trailed")
    assert not yard.shows("Prato/D2", "Trailed")


def test_points_that_lost_detection_while_the_daemon_was_down_count_as_trailed(recorded):
    yard = recorded(YARD)
    yard.instruct(fault="no_detection", on="Prato/01")
    yard.restart(after=3)
    yard.run(1)
    assert yard.shows("Prato/01", "Trailed")


def test_a_forced_throw_that_a_restart_cuts_short_stops_and_is_no_trailing(recorded):
    yard = recorded(YARD)
    yard.instruct(fault="occupied", on="Prato/11")
    yard.run(0.2)
    assert yard.use_key("Prato/PointsKey", "ForceReverse", "Prato/01", PointsClear=True).accepted
    yard.run(1)
    yard.restart()
    yard.run(5)
    assert yard.shows("Prato/01", "Position") == "Unknown"
    assert not yard.shows("Prato/01", "Trailed")
    assert yard.shows("Prato/PointsKey", "Uses") == 1


def test_a_restart_cuts_a_key_release_and_keeps_routes_barred(recorded):
    yard = recorded(YARD)
    yard.command("FreeKey", "Prato/05")
    yard.run(0.2)
    assert yard.field("Prato/Points/05/KeyRelease")
    yard.restart()
    yard.run(3)
    assert not yard.field("Prato/Points/05/KeyRelease")
    assert yard.command("SetRoute", "Prato/H-S").rule == "EQP-1"


def test_a_possession_survives_restarts_in_both_its_states(recorded):
    yard = recorded(YARD)
    assert yard.command("GivePossession", "Prato/yard", Holder="Rossi").accepted
    yard.restart()
    yard.run(3)
    assert yard.command("SetRoute", "Prato/B-a").rule == "DEG-7"
    assert not yard.command("ThrowReverse", "Prato/01").accepted
    assert yard.command("HandBack", "Prato/yard", ZoneClear=True).accepted
    yard.restart()
    assert yard.shows("Prato/yard", "State") == "HandedBack"


def test_an_assumed_position_survives_a_restart_unless_a_throw_had_begun(recorded):
    model = recorded(MODEL)
    model.command("ThrowNormal", "Mini/01")
    model.run(4)
    model.restart()
    model.run(3)
    assert model.shows("Mini/01", "Position") == "Normal"
    assert model.command("ThrowReverse", "Mini/01").accepted
    model.restart()
    model.run(4)
    assert model.shows("Mini/01", "Position") == "Unknown"


def test_the_maintainers_commands_and_the_sealed_ones_take_their_duties():
    commands = build_logic(parse_plant(YARD)).commands().values()
    duties = {command.name: command.duty for command in commands}
    for duty, names in (
        (Duty.MAINTENANCE, "MoveNormal MoveReverse TakeKey HandBack"),
        (Duty.SEALED, "ForceNormal ForceReverse Inspect"),
        (Duty.ORDINARY, "FreeKey ReturnKey GivePossession AcceptBack"),
    ):
        assert {duties[name] for name in names.split()} == {duty}


def test_points_with_no_track_circuit_have_no_sealed_key():
    unwatched = edit(MODEL, "I:    {from", "I:    {no_track_circuit: [11, 12], from")
    elements = build_logic(parse_plant(unwatched)).elements
    assert Ref.from_path("Mini/Keys/PointsKey") not in elements


@pytest.mark.parametrize(
    ("machine", "before", "code"),
    [
        ("01", {"fault": "occupied", "on": "Prato/11"}, "points-trailed"),
        ("05", None, "points-key-not-in"),
    ],
)
def test_why_names_the_failure_that_refuses_a_route(machine, before, code):
    yard = Desk(YARD)
    if before:
        yard.instruct(**before)
    yard.instruct(fault="no_detection", on=f"Prato/{machine}")
    yard.run(1)
    steps = inquire(yard.logic, Ref.from_path("Prato/Routes/H-S"), yard.machine.relays)
    assert (machine, code) in {(step.element.id, step.reason.code) for step in steps}


def test_a_station_is_switched_out_only_with_its_keys_in_and_its_through_routes_free():
    text = edit(
        THROUGH,
        "points: [01, 02]",
        "points: {01: {}, 02: {}, 03: {worked: hand}}\n    zones: {main: {tracks: [I]}}",
        "II:   {from: 01.reverse, to: 02.reverse, sections: [11: 50, II: 450, 12: 50]}",
        "II:   {from: 03.normal, to: 02.reverse, sections: [13: 10, II: 450, 12: 50]}\n"
        "      lead: {from: 01.reverse, to: 03.toe, sections: [11: 30, 13: 10]}\n"
        "      spur: {from: 03.reverse, to: buffer, sections: [13: 40, G: 200], siding: yes}",
        "at: 475,  direction: up}\n      H2",
        "at: 435,  direction: up}\n      H2",
    )
    line = Desk(text)
    line.command("FreeKey", "Mezzo/03")
    assert line.command("SwitchOut", "Mezzo/SwitchOut").reason.code == "points-key-freed"
    line.command("ReturnKey", "Mezzo/03")
    for points in ("Mezzo/01", "Mezzo/02"):
        line.command("ThrowReverse", points)
    line.run(5)
    assert line.command("SwitchOut", "Mezzo/SwitchOut").accepted
    assert line.command("FreeKey", "Mezzo/03").rule == "ACE-7"
    assert line.command("GivePossession", "Mezzo/main", Holder="Rossi").rule == "ACE-7"
    line.command("SwitchIn", "Mezzo/SwitchOut")
    assert line.command("GivePossession", "Mezzo/main", Holder="Rossi").accepted
    assert line.command("SwitchOut", "Mezzo/SwitchOut").rule == "DEG-7"


def test_each_daemon_decides_its_own_keys_and_possessions():
    own = {"Ormea/Points/05/FreeKey", "Ormea/Points/01/Inspect", "Ormea/Zones/yard/GivePossession"}
    plant = parse_plant(BRANCH)
    assert own <= build_logic(share(plant, "Ormea")).commands().keys()
    assert not own & build_logic(share(plant, "Ceva")).commands().keys()
    line = Desk(BRANCH, lambda plant: build_linked(plant).logic)
    assert line.command("GivePossession", "Ormea/yard", Holder="Rossi").accepted
    assert line.command("SetRoute", "Ormea/S2-entry").rule == "DEG-7"
