"""What scenarios cannot show of DEG-3 to DEG-5 and EQP-3: restarts, two daemons, and `why`."""

from consenso.base.names import Ref
from consenso.gateway.why.inquiry import inquire
from consenso.logic.rules.build import build_linked
from support.plants import LINE, ROOT, Desk
from support.recorded import RecordedDesk

EMPTY = {"NoTrainOnTrack": True, "Reason": "L2 has failed"}
CLEAR = {"LineClear": True, "Reason": "for the down train"}


def _plant(name):
    return (ROOT / f"config/scenarios/plants/{name}.yaml").read_text(encoding="utf-8")


def _two_daemons(text):
    return Desk(text, lambda plant: build_linked(plant).logic)


def _fail_with_the_line_up(line):
    assert line.command("SetRoute", "Alba/S1-toBra").accepted
    assert line.command("Cancel", "Alba/S1-toBra").accepted
    line.instruct(fault="occupied", on="Alba-Bra/L2")
    for key in ("Alba/Block-toBra", "Bra/Block-toAlba"):
        assert line.command("Unseal", key).accepted
    line.run(1)


def test_a_declaration_and_its_hidden_train_outlast_a_restart(tmp_path):
    line = RecordedDesk(_plant("barriers-own"), tmp_path / "state")
    line.instruct(fault="occupied", on="a/L2")
    line.command("Unseal", "Ovest/Block-I")
    assert line.command("DeclareFailed", "Ovest/Block-I", **EMPTY).accepted
    line.restart()
    line.run(30)
    assert line.shows("a/L2", "DeclaredFailed")
    assert line.shows("a/PL1", "Open")
    line.instruct(train="R", at="Ovest/S")
    assert line.command("LockRoute", "Ovest/S-I").accepted
    line.instruct(order="pass_signal", to="R")
    line.run_until("a/L1", "Occupied", True)
    line.run_until("a/L1", "Occupied", False)
    line.instruct(order="stop", to="R")
    line.restart()
    line.run(30)
    assert line.shows("a/PL1", "Closed")
    assert line.command("LockRoute", "Est/S-I").rule == "DEG-5"
    line.journalled.close()


def test_a_restart_voids_the_first_word_of_a_reversal(tmp_path):
    line = RecordedDesk(LINE, tmp_path / "state")
    _fail_with_the_line_up(line)
    assert line.command("ReverseBlock", "Bra/Block-toAlba", **CLEAR).accepted
    line.restart()
    line.run(1)
    assert line.command("ReverseBlock", "Alba/Block-toBra", **CLEAR).accepted
    assert line.shows("Alba-Bra/Blocks/1", "Direction") == "Up"
    line.journalled.close()


def test_a_closure_by_hand_outlasts_a_restart(tmp_path):
    station = RecordedDesk(_plant("station-crossings"), tmp_path / "state")
    assert station.command("CloseByHand", "Limite/PL").accepted
    station.restart()
    station.run(30)
    assert station.shows("Limite/PL", "Closed")
    station.journalled.close()


def test_a_train_stays_locked_in_over_a_restart_and_so_does_its_hold_on_the_block(tmp_path):
    line = RecordedDesk(_plant("line-siding"), tmp_path / "state")
    assert line.command("FreeKey", "a/Cava").accepted
    assert line.command("LockIn", "a/Cava", TrainInside=True).accepted
    line.restart()
    line.run(5)
    assert line.command("FreeKey", "a/Cava").rule == "EQP-3"
    assert line.command("HoldBlock", "a/Cava", Down=True, OnSightOrder=True).accepted
    line.restart()
    line.run(5)
    assert line.command("LockRoute", "Est/S-I").rule == "EQP-3"
    line.journalled.close()


def test_why_names_the_siding_that_holds_a_signal():
    line = Desk(_plant("line-siding"))
    assert line.command("SetRoute", "Ovest/S-I").accepted
    line.instruct(fault="no_detection", on="a/Cava")
    line.run(1)
    steps = inquire(line.logic, Ref.from_path("Ovest/Routes/S-I"), line.machine.relays)
    assert "Cava" in {step.element.id for step in steps}


def test_the_far_station_gets_the_line_over_a_failed_section_only_by_both_keys():
    line = _two_daemons(LINE)
    _fail_with_the_line_up(line)
    assert line.command("DeclareFailed", "Bra/Block-toAlba", **EMPTY).accepted
    line.run(30)
    assert line.shows("Alba-Bra/PL2", "Open")
    assert line.command("LockRoute", "Bra/S3-toAlba").rule == "DEG-5"
    for key in ("Bra/Block-toAlba", "Alba/Block-toBra"):
        assert line.command("ReverseBlock", key, **CLEAR).accepted
    line.run(1)
    assert line.command("SetRoute", "Bra/S3-toAlba").rule == "DEG-4"
    assert line.command("LockRoute", "Bra/S3-toAlba").accepted
    assert line.shows("Bra/Request-toAlba", "NoGrant")
    line.run(30)
    assert line.shows("Bra/Request-toAlba", "Granted")
    assert not line.shows("Bra/Request-toAlba", "NoGrant")
    assert line.shows("Alba-Bra/PL1", "Closed")


def test_the_far_station_is_warned_where_the_line_went_to_the_other():
    line = _two_daemons(LINE)
    line.scan([line.request("LockRoute", route) for route in ("Alba/S1-toBra", "Bra/S3-toAlba")])
    line.run(5)
    assert line.shows("Bra/Request-toAlba", "NoGrant")


def test_on_manual_block_a_route_that_was_set_asks_again_when_it_is_locked_at_stop():
    line = _two_daemons(_plant("manual-siding"))
    assert line.command("SetRoute", "Est/S-I").accepted
    line.run(2)
    assert line.shows("a/Blocks/1", "Direction") == "None"
    assert line.command("LockRoute", "Est/S-I").accepted
    line.run(2)
    assert line.shows("a/Blocks/1", "Direction") == "Down"
    assert line.shows("Est/Request-I", "Granted")


def test_the_far_station_closes_a_crossing_that_its_train_would_not_command():
    line = _two_daemons(_plant("barriers-own"))
    line.instruct(fault="occupied", on="a/L1")
    line.run(20)
    assert line.shows("a/PL2", "Open")
    assert line.command("LockRoute", "Est/S-I").accepted
    line.run(30)
    assert line.shows("a/PL2", "Closed")
