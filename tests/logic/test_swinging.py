"""What the scenarios do not show of EQP-9: restarts, and other shapes of station."""

from support.plants import Desk, edit
from support.recorded import RecordedDesk
from support.swings import FURTHER_POINTS, OUTER_HOME, SWING, TWO_ARRIVALS


def cleared(station, *routes):
    for route in routes:
        assert station.command("SetRoute", f"Bivio/{route}").accepted
        station.run(6)
        assert not station.shows(f"Bivio/{route.partition('-')[0]}", "AtStop")
    return station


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
