"""What counts as changed, and as in use."""

import pytest

from consenso.controller.change.carrying import in_use
from consenso.controller.change.comparing import compare
from consenso.controller.change.planning import plan_change
from support.plants import LINE, Desk
from support.versions import LONGER_WARNING, NEW_CROSSING, SIDING, at_bra, image_of

MODULES = "    modules:\n      cabin: {address: 127.0.0.1:15022}"
CONFLICT = at_bra(MODULES, f"    routes:\n      S1-east: {{conflicts: [S3-toAlba]}}\n{MODULES}")


def names(elements):
    return [str(ref) for ref in elements]


def obstacles(desk, new):
    plan = plan_change(image_of(desk.plant.text), image_of(new))
    found = in_use(plan, desk.machine.relays)
    return {why.element: why.code for why in found}


def test_a_siding_changes_only_the_routes_over_its_points():
    change = compare(image_of(LINE), image_of(SIDING))
    assert names(change.added) == ["Bra/03", "Bra/D1-S4", "Bra/Y", "Bra/D1"]
    assert (names(change.changed), change.removed) == (["Bra/H1-S2", "Bra/H2-S4"], ())
    assert "Bra/S4-toAlba" in names(change.extended)
    assert {ref.area for ref in (*change.must_be_idle, *change.extended)} == {"Bra"}


def test_taking_it_away_is_the_same_change_backward():
    there, back = (compare(*map(image_of, pair)) for pair in ((LINE, SIDING), (SIDING, LINE)))
    assert (back.removed, back.changed) == (there.added, there.changed)


def test_a_conflict_between_two_routes_changes_both():
    """Each differs only by a contact of the other, but both may be set already."""
    change = compare(image_of(LINE), image_of(CONFLICT))
    assert names(change.changed) == ["Bra/S1-east", "Bra/S3-toAlba"]


def test_a_moved_module_is_rewired_and_not_changed():
    change = compare(image_of(LINE), image_of(at_bra(":15022", ":502")))
    assert (change.changed, change.extended) == ((), ())
    assert {ref.area for ref in change.rewired} == {"Bra"}


def test_only_a_route_that_changes_stands_in_the_way():
    desk = Desk(LINE)
    assert desk.command("StartM45", "Bra/02", Form="7").accepted
    assert desk.command("SetRoute", "Alba/H1-S2").accepted
    assert obstacles(desk, CONFLICT) == {}
    assert desk.command("SetRoute", "Bra/S3-toAlba").accepted
    assert obstacles(desk, CONFLICT) == {"Bra/S3-toAlba": "in-use-locked"}


@pytest.mark.parametrize(
    ("new", "element"), [(LONGER_WARNING, "Alba-Bra/PL3"), (NEW_CROSSING, "Alba-Bra/PL9")]
)
def test_a_crossing_waits_for_its_line_to_be_empty(new, element):
    desk = Desk(LINE)
    assert obstacles(desk, new) == {}
    desk.instruct(fault="occupied", on="Alba-Bra/L1")
    desk.run(1)
    assert element in obstacles(desk, new)


def test_points_are_not_laid_under_a_train_unless_its_track_is_blocked():
    desk = Desk(LINE)
    desk.instruct(fault="occupied", on="Bra/II")
    desk.run(1)
    assert obstacles(desk, SIDING)["Bra/03"] == "in-use-train"
    assert desk.command("Block", "Bra/II", Note="works").accepted
    desk.run(1)
    assert obstacles(desk, SIDING) == {}


def test_a_line_that_passes_to_another_daemon_cannot_be_reloaded():
    moved = at_bra("    control: Alba", "    run_by: Bra\n    control: Alba")
    old = image_of(LINE, "Alba")
    plan = plan_change(old, image_of(moved, "Alba"))
    (why,) = in_use(plan, old.logic.program.initial_state().relays)
    assert why.code == "change-moves-track"
