"""Rules that depend on what the plant file says, in ways that the examples do not show."""

import pytest

from consenso.base.names import Kind
from consenso.base.wording import say
from consenso.kernel.scan import Machine
from support.plants import DOUBLE, LINE, OVAL, Desk, edit

WITH_ROUTES = "    routes:\n      %s\n    modules:"


def keys(text):
    return {str(ref) for ref in Desk(text).logic.elements if ref.kind is Kind.KEYS}


def test_t1_pll_sits_in_the_control_station_on_single_track():
    assert {key for key in keys(LINE) if "T1" in key} == {"Alba/T1PLL-toBra"}
    moved = keys(edit(LINE, "control: Alba", "control: Bra"))
    assert {key for key in moved if "T1" in key} == {"Bra/T1PLL-toAlba"}


def test_ecs_pll_is_absent_on_a_remote_controlled_single_line_only():
    single = edit(LINE, "control: Alba", "remote_controlled: yes")
    assert not any("Ecs" in key for key in keys(single))
    double = edit(DOUBLE, "    crossings:", "    remote_controlled: yes\n    crossings:")
    assert {key for key in keys(double) if "Ecs" in key} == {
        "Cantù/EcsPLL-toMariano",
        "Mariano/EcsPLL-II",
    }


def test_a_starting_signal_needs_the_consent_of_every_group():
    desk = Desk(edit(LINE, "PL3: {", "PL3: {group: far, "))
    desk.instruct(fault="jammed", on="Alba-Bra/PL3")
    desk.command("SetRoute", "Alba/S1-toBra")
    desk.run(30)
    assert (desk.shows("Alba-Bra/PLL", "Closed"), desk.shows("Alba-Bra/far", "Closed")) == (
        True,
        False,
    )
    assert desk.shows("Alba/S1", "Reason") == "Alba-Bra/PL3 is not detected closed [PLA-2]"


def test_an_added_conflict_refuses_with_its_reason():
    entry = "S1-toBra: {conflicts: [S4-west], reason: one footpath crosses both}"
    desk = Desk(edit(LINE, "    modules:", WITH_ROUTES % entry))
    assert desk.command("SetRoute", "Alba/S1-toBra").accepted
    verdict = desk.command("SetRoute", "Alba/S4-west")
    assert (verdict.rule, verdict.element) == ("RTE-1", "Alba/S1-toBra")
    assert "footpath" in say(verdict.reason)


def test_a_removed_conflict_still_cannot_move_locked_points():
    desk = Desk(edit(LINE, "    modules:", WITH_ROUTES % "H1-S1: {compatible: H1-S2, reason: x}"))
    assert desk.command("SetRoute", "Alba/H1-S1").accepted
    verdict = desk.command("SetRoute", "Alba/H1-S2")
    assert (verdict.rule, verdict.element) == ("RTE-2", "Alba/01")


def test_a_signal_on_its_own_module_drops_with_it_and_stays_at_stop():
    rack = "15021}\n      lamps: {address: 127.0.0.1:15029, serves: [H1]}"
    desk = Desk(edit(LINE, "15021}", rack))
    desk.command("SetRoute", "Alba/H1-S1")
    assert not desk.shows("Alba/H1", "AtStop")
    desk.instruct(fault="silent", on="Alba/lamps")
    desk.scan()
    assert "GEN-1" in desk.shows("Alba/H1", "Reason")
    desk.instruct(mend="silent", on="Alba/lamps")
    desk.run(5)
    assert desk.shows("Alba/H1", "Reason") == "Alba/H1-S1 needs a new SetRoute [RTE-4]"


def test_each_crossing_opens_behind_the_train_when_the_line_is_one_section():
    desk = Desk(edit(LINE, "[L1: 700, L2: 600, L3: 700]", "[L: 2000]"))
    desk.instruct(train="R", at="Alba/S1")
    desk.command("SetRoute", "Alba/S1-toBra")
    desk.run(80)
    assert [desk.shows(f"Alba-Bra/PL{n}", "Open") for n in (1, 3)] == [True, False]
    desk.run(60)
    assert [desk.shows(f"Alba-Bra/PL{n}", "Open") for n in (1, 3)] == [True, True]
    assert desk.world.hazards == []


@pytest.mark.parametrize("train_passes", [True, False])
def test_a_route_of_one_section_is_released_by_a_train_and_not_by_a_fault(train_passes):
    desk = Desk(edit(OVAL, "[3: 100, 4: 400]", "[3: 500]"))
    desk.command("SetRoute", "A/S1-S2")
    if train_passes:
        desk.instruct(train="R", at="A/S1")
    else:
        desk.instruct(fault="occupied", on="A/3")
    desk.run(120)
    assert desk.shows("A/S1-S2", "State") == ("Free" if train_passes else "Entered")


def test_a_station_section_outside_the_home_signal_is_part_of_the_block():
    text = edit(
        LINE,
        "sections: [11: 150]",
        "sections: [10: 200, 11: 150]",
        "track: Alba-Bra/1, at: 13+975",
        "track: toAlba, at: 175",
    )
    desk = Desk(text)
    desk.instruct(train="R", at="Bra/H1")
    desk.scan()
    verdict = desk.command("SetRoute", "Alba/S1-toBra")
    assert (verdict.rule, verdict.element) == ("BLK-1", "Bra/10")


def test_a_start_with_a_train_on_the_line_keeps_the_barriers_down_until_it_has_gone():
    desk = Desk(LINE)
    desk.instruct(train="R", at="Bra/H1", before="1800", held="yes")
    desk.connect(Machine(desk.logic))
    desk.run(60)
    assert [desk.shows(f"Alba-Bra/PL{n}", "Closed") for n in (1, 2, 3)] == [True] * 3
    desk.instruct(order="go", to="R")
    desk.run(130)
    assert [desk.shows(f"Alba-Bra/PL{n}", "Open") for n in (1, 2, 3)] == [True] * 3
    assert desk.world.hazards == []


def test_the_same_command_twice_in_a_scan_is_applied_once():
    desk = Desk(LINE)
    first, second = desk.scan([desk.request("Unseal", "Alba/Release")] * 2)
    assert (first.accepted, second.rule) == (True, "GEN-5")


@pytest.mark.parametrize("declared", [1, "", None, False])
def test_only_a_true_declaration_counts(declared):
    desk = Desk(LINE)
    desk.command("SetRoute", "Alba/S1-toBra")
    desk.command("Unseal", "Alba/EcsPLL-toBra")
    verdict = desk.command("EcsPLL", "Alba/EcsPLL-toBra", OnSightOrder=declared, Reason="x")
    assert "OnSightOrder" in say(verdict.reason)
