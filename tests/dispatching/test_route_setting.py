"""CTC-2 and CTC-5: when routes are set, and when they are left to people."""

import pytest

from consenso.base.names import Kind
from consenso.dispatching.orders import Describe, SwitchAutomatic
from consenso.kernel.declarations import Duty
from consenso.protocol.handover import LOCAL, control_key
from support.ctc_room import SHORT_HOPS, WITH_A_POST, CtcRoom, booked, ref
from support.plants import LINE

pytestmark = pytest.mark.computes

THROUGH = booked("11", "A 160, D 900")


def waits(room, number="11"):
    return room.ctc.why_waiting(number).code


def test_a_train_has_a_clear_run_and_no_route_is_set_long_before_it_is_needed():
    room, speeds, passed = CtcRoom(SHORT_HOPS, [THROUGH]), [], {}
    room.until_in("11", "B/H1")
    room.run(45)
    while room.berth("11") != "D/H1":
        room.run(1)
        speeds.append(room.trains[0].speed_kmh)
        passed.setdefault(room.berth("11"), room.now)
    assert min(speeds) == 90
    assert 20 < passed["C/U1"] - room.set_at("C/H1-U1") < 50


def test_no_signal_clears_before_the_booked_time_but_the_barriers_start_in_good_time():
    room = CtcRoom(LINE, [booked("11", "Alba 200, Bra 400/700", goes_beyond=True)])
    for signal, time in (("Alba/S1", 200), ("Bra/S1", 700)):
        room.until(lambda signal=signal: not room.shown[ref(signal, Kind.SIGNALS), "AtStop"])
        assert time <= room.now < time + 15
    assert 190 < room.set_at("Alba/S1-toBra") < 200


def test_barriers_that_are_down_already_do_not_let_a_train_out_early():
    room = CtcRoom(LINE, [booked("11", "Alba 200, Bra 400")])
    room.run(100)
    room.ctc.step(room.now, {(ref("Alba-Bra/PL1", Kind.CROSSINGS), "Open"): False})
    room.until(room.routes_set)
    assert room.set_at("Alba/S1-toBra") >= 200


@pytest.mark.parametrize(("scope", "name"), [("train", "11"), ("signal", "B/H1"), ("station", "B")])
def test_automatic_setting_is_switched_off_and_on(scope, name):
    room = CtcRoom(SHORT_HOPS, [THROUGH])
    room.until_in("11", "B/H1")
    assert room.order(SwitchAutomatic(scope, name, on=False)).accepted
    room.run(300)
    room.kill()
    room.restart()
    room.run(30)
    assert (room.routes_set(), waits(room)) == (["A/U1-up"], f"ctc-manual-{scope}")
    assert room.order(SwitchAutomatic(scope, name, on=True)).accepted
    room.until_all_arrive()


def test_a_station_under_local_control_is_left_alone():
    room = CtcRoom(SHORT_HOPS, [THROUGH])
    room.until_in("11", "B/H1")
    room.ctc.step(room.now, {(control_key("B"), "Mode"): LOCAL})
    room.run(200)
    assert (room.routes_set(), waits(room)) == (["A/U1-up"], "ctc-local-control")
    room.press("SetRoute", "B/H1-U2")
    room.run(5)
    room.press("SetRoute", "B/U2-up")
    room.until_all_arrive()
    assert not any(route.startswith("B/") for route in room.routes_set())


@pytest.mark.parametrize("while_killed", [False, True])
def test_a_route_that_a_person_cancelled_is_not_set_again(while_killed):
    room = CtcRoom(SHORT_HOPS, [THROUGH])
    room.until(lambda: "11" in room.world.trains)
    room.instruct(order="stop", to="11")
    room.until(room.routes_set)
    room.run(10)
    room.kill() if while_killed else None
    room.press("Cancel", "A/U1-up")
    room.press("Release", "A/U1-up")
    room.run(150)
    room.restart() if while_killed else None
    room.run(300)
    assert (room.routes_set(), waits(room)) == (["A/U1-up"], "ctc-cancelled-by-hand")
    room.instruct(order="go", to="11")
    room.order(SwitchAutomatic("train", "11", on=True))
    room.until_all_arrive()


def standing_at_a_clear_signal():
    room = CtcRoom(SHORT_HOPS, [THROUGH])
    room.until(lambda: "11" in room.world.trains)
    room.instruct(order="stop", to="11")
    room.run(170)
    assert room.shown[ref("A/U1", Kind.SIGNALS), "AtStop"] is False
    return room


def test_a_signal_that_a_person_put_to_stop_stays_so():
    room = standing_at_a_clear_signal()
    room.press("Stop", "A/U1", Kind.SIGNALS)
    room.run(30)
    for change in ("fault", "mend"):
        room.instruct(**{change: "occupied"}, on="A-B/L2")
        room.run(30)
    assert (room.routes_set(), waits(room)) == (["A/U1-up"], "ctc-signal-at-stop")


def test_a_signal_that_went_to_stop_while_the_link_was_lost_stays_so():
    room = standing_at_a_clear_signal()
    room.lose("A")
    room.run(5)
    room.press("Stop", "A/U1", Kind.SIGNALS)
    room.lose()
    room.run(60)
    assert (room.routes_set(), waits(room)) == (["A/U1-up"], "ctc-signal-at-stop")


@pytest.mark.parametrize(("fault", "on"), [("occupied", "A-B/L2"), ("no_detection", "A/21")])
@pytest.mark.parametrize("stopped_too", [False, True])
def test_a_signal_that_a_fault_dropped_is_cleared_again(fault, on, stopped_too):
    room = standing_at_a_clear_signal()
    assert room.instruct(fault=fault, on=on)
    room.run(20)
    if stopped_too:
        room.ctc.overheard(ref("A/U1", Kind.SIGNALS), "Stop")
    room.instruct(mend=fault, on=on)
    room.run(60)
    assert room.shown[ref("A/U1", Kind.SIGNALS), "AtStop"] is stopped_too


def test_a_train_that_does_not_take_its_signal_is_reported_and_no_sealed_key_is_used():
    room = standing_at_a_clear_signal()
    room.run(900)
    assert len(room.notices("ctc-not-moving")) == 1
    commands = [room.logic.elements[c.element].commands[c.command] for _, c in room.sent]
    assert {command.duty for command in commands} == {Duty.ORDINARY}


def test_a_blocked_track_is_avoided_with_no_refusal():
    room = CtcRoom(WITH_A_POST, [booked("11", "A 160, C 700")])
    room.press("Block", "B/I", Kind.SECTIONS)
    room.until_all_arrive()
    assert ("B/U2" in room.berths["11"], len(room.sent)) == (True, 4)


def test_a_route_that_is_refused_again_and_again_is_given_up_for_another():
    room = CtcRoom(SHORT_HOPS, [booked("11", "A 160, B 400")])
    refused = room.call
    unusable = ref("B/H1-U1", Kind.ROUTES)
    room.call = lambda element, name, *rest: refused(
        element, "Cancel" if element == unusable else name, *rest
    )
    room.until_all_arrive()
    assert room.berth("11") == "B/U2"


def test_a_leg_whose_route_was_never_set_is_taken_back_for_a_train_that_came_into_it():
    room = CtcRoom(SHORT_HOPS, [booked("11", "C 160, D 330/400", goes_beyond=True)])
    room.run(390)
    for call in room.ctc.step(400, {}):
        room.ctc.answered(400, call, None)
    room.instruct(train="X", enters="D/up")
    room.bench.run(400 - room.now)
    room.run(10)
    assert room.order(Describe("D/H2", "X")).accepted
    room.until(lambda: room.ctc.state_of("11") == "gone")


def test_a_train_from_beyond_a_terminus_starts_there():
    room = CtcRoom(SHORT_HOPS, [booked("11", "A 160, C 600", from_beyond=True)])
    assert [call.place for call in room.view().trains[0].calls] == ["A", "B", "C"]


def test_a_train_changes_ends_where_its_calls_turn_back():
    room = CtcRoom(SHORT_HOPS, [booked("11", "A 160, C 450/700, B 900")])
    room.until(lambda: room.berth("11") == "C/U1" and room.trains[0].speed_kmh == 0)
    room.instruct(order="reverse", to="11")
    room.until_all_arrive()
    assert [call.place for call in room.ctc.train("11").calls] == ["A", "B", "C", "B"]
    assert (room.set_at("C/D1-down") >= 700, room.notices()) == (True, [])
