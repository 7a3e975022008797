"""What the scenarios do not show of EQP-9: restarts, and other shapes of station."""

import pytest

from consenso.assurance.proof.model import Model
from consenso.assurance.proof.prover import Status, prove
from consenso.logic.rules.build import build_logic
from consenso.plant.model import parse_plant
from support.plants import ROOT, Desk, edit
from support.recorded import RecordedDesk

SWING = (ROOT / "config/scenarios/plants/swing.yaml").read_text(encoding="utf-8")
EAST = "east:  {from: 03.toe, to: boundary, sections: [103: 5, E: 200]}"

# The second overlap does not need points 04, which trail into the first.
FURTHER_POINTS = (
    *("[01, 02, 03]", "[01, 02, 03, 04]"),
    EAST,
    """t0304: {from: 03.toe, to: 04.normal, sections: [103: 3, 104: 2]}
      IV:    {from: buffer, to: 04.reverse, sections: [IV: 300, 104: 40]}
      east:  {from: 04.toe, to: boundary, sections: [104: 40, E: 200]}""",
    *("    routes:", "      S4: {kind: starting, track: IV, at: 275, direction: up}\n    routes:"),
)
# An arrival on track II may run on, or into a trap.
TWO_ARRIVALS = (
    *("[01, 02, 03]", "[01, 02, 03, 04]"),
    "II:    {from: buffer, to: 02.normal,  sections: [II: 300, 102: 40]}",
    """II:    {from: boundary, to: 04.toe, sections: [20: 700, 21: 100, II: 300, 104: 20]}
      t0402: {from: 04.reverse, to: 02.normal, sections: [104: 25, 102: 25]}
      stub:  {from: 04.normal, to: buffer, sections: [104: 25, T: 60]}""",
    *("track: II,  at: 275", "track: II,  at: 1080"),
    "    routes:",
    """      H2: {kind: home, track: II, at: 675, direction: up}
    routes:
      H2-S2: {overlaps: [{04: reverse}, {04: normal}]}""",
)
OUTER_HOME = (
    *("[10: 700,", "[8: 300, 9: 200, 10: 700,", "at: 1180", "at: 1680", "at: 675, ", "at: 1175,"),
    *("      S1:", "      O: {kind: home, track: I, at: 275, direction: up}\n      S1:"),
)
SHAPES = {
    "further points": FURTHER_POINTS,
    "two arrivals": TWO_ARRIVALS,
    "an outer home signal": OUTER_HOME,
    "a call-on": ("kind: home,", "kind: home, call_on: yes,"),
    "no detection": ("[01, 02, 03]", "{01: {detected: no}, 02: {}, 03: {}}"),
    "a zone": ("    routes:", "    zones: {south: {tracks: [II]}}\n    routes:"),
}


def cleared(station, *routes):
    for route in routes:
        assert station.command("SetRoute", f"Bivio/{route}").accepted
        station.run(6)
        assert not station.shows(f"Bivio/{route.partition('-')[0]}", "AtStop")
    return station


@pytest.mark.parametrize("shape", SHAPES)
def test_it_is_proved(shape):
    plant = parse_plant(edit(SWING, *SHAPES[shape]))
    results = prove(Model(plant, build_logic(plant)))
    assert "swings-in-time" in {result.property.kind for result in results}
    assert [result.property.id for result in results if result.status is not Status.PROVED] == []


def test_a_route_over_points_of_the_old_overlap_is_told_which_to_throw_first():
    station = cleared(Desk(edit(SWING, *FURTHER_POINTS)), "H-S1")
    refusal = station.command("SetRoute", "Bivio/S4-east")
    assert refusal.reason.code == "route-overlap-needs-throw"
    assert dict(refusal.reason.parameters) == {"points": "01", "lie": "reverse"}
    assert station.command("ThrowReverse", "Bivio/01").accepted
    station.run(1)
    assert station.command("ThrowReverse", "Bivio/04").rule == "RTE-2"
    station.run(6)
    cleared(station, "S4-east")
    assert not station.shows("Bivio/H", "AtStop")


def test_two_overlaps_never_take_the_same_track():
    station = cleared(Desk(edit(SWING, *TWO_ARRIVALS)), "H-S1", "H2-S2")
    assert station.command("ThrowReverse", "Bivio/01").rule == "EQP-9"
    assert station.command("Cancel", "Bivio/H2-S2").accepted
    station.run(6)
    assert station.command("ThrowReverse", "Bivio/01").accepted
    station.run(6)
    cleared(station, "H2-S2")
    assert station.command("ThrowReverse", "Bivio/04").rule == "RTE-2"
    assert [station.shows(f"Bivio/{r}", "Overlap") for r in ("H-S1", "H2-S2")] == ["Second"] * 2
    assert not station.shows("Bivio/H", "AtStop")


def test_trap_points_that_an_overlap_held_open_go_back():
    station = cleared(Desk(edit(SWING, *TWO_ARRIVALS)), "H2-S2")
    assert station.shows("Bivio/04", "Position") == "Reverse"
    assert station.command("Cancel", "Bivio/H2-S2").accepted
    station.run(6)
    assert station.shows("Bivio/04", "Position") == "Normal"


def test_a_train_sent_toward_the_signal_is_too_near():
    station = cleared(Desk(edit(SWING, *OUTER_HOME)), "H-S1", "O-H")
    station.instruct(train="R", at="Bivio/O")
    station.run(1)
    assert not station.shows("Bivio/10", "Occupied")
    assert station.command("ThrowReverse", "Bivio/01").reason.code == "route-overlap-train-too-near"


def test_a_restart_keeps_both_overlaps_of_a_swing_and_moves_nothing(tmp_path):
    station = cleared(RecordedDesk(SWING, tmp_path / "state"), "H-S1")
    assert station.command("ThrowReverse", "Bivio/01").accepted
    station.run(1)
    station.restart()
    station.run(10)
    assert station.shows("Bivio/H-S1", "Overlap") == "Swinging"
    assert station.shows("Bivio/01", "Position") == "Unknown"
    for route in ("S2-south", "S3-east"):
        assert station.command("SetRoute", f"Bivio/{route}").rule == "EQP-9"
    assert station.command("Cancel", "Bivio/H-S1").accepted
    station.run(1)
    cleared(station, "H-S1")
    station.journalled.close()
