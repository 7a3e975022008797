"""What scenarios cannot show of DEG-2 and EQP-8: restarts, a daemon at each station, and `why`."""

from consenso.base.names import Ref
from consenso.gateway.why.inquiry import inquire
from consenso.logic.imaging import build_image
from consenso.logic.rules.build import build_linked, build_logic
from consenso.plant.model import parse_plant
from support.plants import LINE, ROOT, Desk
from support.recorded import RecordedDesk

YARD = (ROOT / "config/scenarios/plants/turn-back.yaml").read_text(encoding="utf-8")
PASSED = {"TrainHasPassed": True, "Reason": "11 has failed"}


def test_why_names_everything_that_is_not_proved():
    line = Desk(LINE)
    line.instruct(fault="no_detection", on="Alba/02")
    line.instruct(fault="jammed", on="Alba-Bra/PL2")
    assert line.command("LockRoute", "Alba/S1-toBra").accepted
    line.run(1)
    line.instruct(fault="occupied", on="Alba-Bra/L3")
    line.run(40)
    steps = inquire(line.logic, Ref.from_path("Alba/Routes/S1-toBra"), line.machine.relays)
    assert {step.element.id for step in steps} == {"02", "L3", "PL2", "S1-toBra"}


def test_a_route_stays_locked_at_stop_over_restarts_and_is_still_freed_by_its_key(tmp_path):
    line = RecordedDesk(LINE, tmp_path / "state")
    line.instruct(fault="occupied", on="Alba/11")
    line.instruct(train="R", at="Alba/H1")
    line.command("Unseal", "Alba/Release")
    assert line.command("LockRoute", "Alba/H1-S1").accepted
    line.restart()
    line.run(3)
    assert line.shows("Alba/H1-S1", "LockedAtStop")
    assert line.shows("Alba/01", "Locked")
    assert line.command("ReleasePassed", "Alba/H1-S1", **PASSED).rule == "DEG-2"
    line.instruct(order="pass_signal", to="R")
    line.run_until("Alba/I", "Occupied", True)
    line.restart()
    assert line.command("ReleasePassed", "Alba/H1-S1", **PASSED).accepted
    assert line.shows("Alba/H1-S1", "State") == "Free"
    line.journalled.close()


def test_after_a_restart_a_move_that_turns_back_stands_its_whole_time_again(tmp_path):
    yard = RecordedDesk(YARD, tmp_path / "state")
    yard.instruct(train="M", at="Yard/D1", shunting=True, length=20, speed=20)
    yard.command("SetRoute", "Yard/D1-C")
    yard.run(1)
    yard.run_until("Yard/01", "Locked", False)
    yard.instruct(order="stop", to="M")
    yard.run(20)
    assert yard.command("SetRoute", "Yard/DM-I").accepted
    yard.restart()
    yard.run(28)
    assert yard.shows("Yard/03", "Locked")
    yard.run(4)
    assert yard.shows("Yard/D1-C", "State") == "Free"
    yard.journalled.close()


def _two_daemons():
    return Desk(LINE, lambda plant: build_linked(plant).logic)


def test_the_far_station_takes_the_line_and_closes_its_crossings_for_a_written_order():
    line = _two_daemons()
    assert line.command("LockRoute", "Bra/S3-toAlba").accepted
    assert line.shows("Bra/S3", "UnprovedBlock")
    line.run(30)
    assert not line.shows("Bra/S3", "UnprovedBlock")
    assert line.shows("Bra/S3", "AtStop")
    assert line.shows("Alba-Bra/PL3", "Closed")
    assert line.command("LockRoute", "Alba/S1-toBra").rule == "BLK-1"


def test_of_two_daemons_that_lock_a_departure_at_once_one_shows_that_it_has_not_the_line():
    line = _two_daemons()
    line.scan([line.request("LockRoute", route) for route in ("Alba/S1-toBra", "Bra/S3-toAlba")])
    line.run(30)
    assert not line.shows("Alba/S1", "UnprovedBlock")
    assert line.shows("Bra/S3", "UnprovedBlock")


def test_an_image_holds_once_the_guards_that_lock_route_shares_with_set_route():
    plant = parse_plant(LINE)
    built, stored = (
        logic.elements[Ref.from_path("Alba/Routes/S1-toBra")].commands
        for logic in (build_logic(plant), build_image(plant).logic)
    )
    for name, command in built.items():
        assert [g.reason for g in stored[name].guards] == [g.reason for g in command.guards]
    locking, setting = stored["LockRoute"].guards, stored["SetRoute"].guards
    assert locking._start < setting._start < locking._start + len(locking) / 2
