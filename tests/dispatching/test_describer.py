"""CTC-1: numbers follow their trains, from indications alone."""

import random

import pytest

from consenso.base.problems import UsageError
from consenso.dispatching.ctc import Ctc
from consenso.dispatching.orders import Describe, Erase, Hold, Renumber
from consenso.plant.model import parse_plant
from support.ctc_room import SHORT_HOPS, WITH_A_POST, CtcRoom, booked, built, line_of
from support.plants import ROOT

pytestmark = pytest.mark.computes

UP = booked("11", "A 160, C 600", goes_beyond=True)
ITS_BERTHS = ["A/U1", "A-B/U1", "B/H1", "B/U1", "C/H1", "C/U1", "C/up"]


def placeholders(room):
    return {train.number: train.berth for train in room.view().trains if train.placeholder}


def fail(room, section, seconds, fault="occupied"):
    assert room.instruct(fault=fault, on=section)
    room.run(seconds)
    assert room.instruct(mend=fault, on=section)


def test_a_number_steps_from_berth_to_berth_and_leaves_with_its_train():
    room = CtcRoom(WITH_A_POST, [UP])
    room.until(lambda: room.ctc.state_of("11") == "gone")
    assert room.berths["11"] == ITS_BERTHS
    assert (room.view().berths, room.notices(), room.world.trains) == ({}, [], {})
    assert all(call.passed for call in room.ctc.train("11").calls)


def test_a_flicker_beyond_the_signal_takes_no_number_away():
    room = CtcRoom(WITH_A_POST, [UP])
    room.until(lambda: "11" in room.world.trains)
    room.instruct(order="stop", to="11")
    room.until(room.routes_set)
    room.run(10)
    fail(room, "A/Sections/2", 2)
    room.run(15)
    assert (room.berth("11"), placeholders(room)) == ("A/U1", {})
    room.instruct(order="go", to="11")
    room.until_in("11", "B/H1")


def test_a_lost_shunt_loses_no_number():
    room = CtcRoom(WITH_A_POST, [UP])
    room.until_in("11", "B/H1")
    room.run(25)
    fail(room, room.trains[0].sections[0], 10, "no_shunt")
    room.until_in("11", "C/H1")
    assert room.notices() == []


def test_a_failed_circuit_gets_a_placeholder_and_the_train_goes_round_it():
    room = CtcRoom(WITH_A_POST, [UP])
    room.instruct(fault="occupied", on="B/Sections/I")
    room.until_in("11", "C/H1")
    assert "B/U2" in room.berths["11"]
    assert list(placeholders(room)) == ["*001"]
    room.instruct(mend="occupied", on="B/Sections/I")
    room.run(5)
    assert placeholders(room) == {}


def test_a_circuit_that_fails_under_a_train_does_not_keep_its_number():
    room = CtcRoom(WITH_A_POST, [UP])
    room.until(lambda: room.trains and room.trains[0].sections == ["A-B/Sections/L1"])
    room.instruct(fault="occupied", on="A-B/Sections/L1")
    room.until_in("11", "C/H1")
    assert len(placeholders(room)) == 1


def test_an_unknown_train_keeps_one_placeholder_and_is_not_routed_until_it_has_a_number():
    room = CtcRoom(WITH_A_POST)
    room.instruct(train="X", at="A/U2")
    room.run(60)
    assert (placeholders(room), room.sent) == ({"*001": "A/U2"}, [])
    room.press("SetRoute", "A/U2-up")
    room.until_in("*001", "B/H1")
    room.run(200)
    assert (placeholders(room), room.sent) == ({"*001": "B/H1"}, [])
    assert room.order(Renumber("*001", "W 7")).accepted
    room.until_in("W 7", "C/up")


def test_with_no_offers_the_timetable_names_what_appears_where_a_train_is_due():
    room = CtcRoom(WITH_A_POST, [UP])
    room.offers.clear()
    room.instruct(train="11", at="A/U2")
    room.instruct(train="stranger", at="C/U2")
    room.run(10)
    assert (room.berth("11"), list(placeholders(room))) == ("A/U2", ["*001"])


def test_numbers_are_entered_changed_and_removed_by_hand():
    room = CtcRoom(WITH_A_POST, [booked("12", "B 100, A 400")])
    room.offers.clear()
    room.run(1)
    assert room.order(Erase("12")).accepted
    room.instruct(train="X", at="B/D2", held="yes")
    room.run(5)
    assert room.order(Describe("B/D2", "99")).accepted
    assert room.order(Hold("99")).accepted
    assert room.view().berths == {"B/D2": ("99",)}
    assert room.order(Erase("99")).accepted
    room.run(5)
    (name,) = placeholders(room)
    assert room.order(Renumber(name, "12")).accepted
    assert room.berth("12") == "B/D2", "its timetable says which way it faces"
    room.instruct(order="go", to="X")
    room.until_all_arrive()


def test_a_train_that_a_person_sends_back_takes_its_number_along():
    room = CtcRoom(SHORT_HOPS, [booked("11", "A 160, B 330")])
    room.until_all_arrive()
    room.run(60)
    room.instruct(order="reverse", to="11")
    room.press("SetRoute", "B/D1-down")
    room.until_in("11", "A/H2")
    assert room.notices("ctc-unexplained") == []


def test_a_number_crosses_a_line_with_no_track_circuit_under_manual_block():
    text = (ROOT / "config" / "manual.yaml").read_text(encoding="utf-8")
    room = CtcRoom(text, [booked("11", "Ceva 160, Garessio 700", from_beyond=True)])
    room.until_all_arrive()
    assert room.berths["11"][-1] == "Garessio/I"
    assert ({"Give", "Mr", "Mc"} <= room.accepted.keys(), room.notices()) == (True, [])


def test_the_number_of_a_train_that_is_formed_takes_the_place_of_the_arrival():
    trains = [booked("12", "B 160, A 330", forms="13"), booked("13", "A 700, B 900")]
    room = CtcRoom(SHORT_HOPS, trains)
    room.until(lambda: room.ctc.state_of("12") == "gone")
    assert room.view().berths == {"A/U1": ("13",)}
    room.instruct(order="reverse", to="12")
    room.until_all_arrive()
    assert room.set_at("A/U1-up") >= 700


def test_a_train_that_vanishes_keeps_its_berth_and_is_reported():
    room = CtcRoom(WITH_A_POST, [UP])
    room.until_in("11", "A-B/U1")
    room.run(30)
    room.instruct(order="withdraw", to="11")
    room.run(60)
    assert (room.berth("11"), len(room.notices("ctc-lost"))) == ("A-B/U1", 1)


@pytest.mark.parametrize("while_killed", [False, True])
def test_a_train_that_comes_in_as_another_leaves_gets_its_own_number(while_killed):
    room = CtcRoom(WITH_A_POST, [UP, booked("12", "C 780, A 1300", from_beyond=True)])
    room.offers.clear()
    room.instruct(train="11", at="A/U1")
    room.until_in("11", "C/up")
    room.kill() if while_killed else None
    room.until(lambda: "11" not in room.world.trains and room.instruct(train="12", enters="C/up"))
    room.run(100)
    room.restart() if while_killed else None
    room.until_in("12", "B/H2")
    assert (room.ctc.state_of("11"), room.notices()) == ("gone", [])


FOLLOWING = [
    booked("1", "A 160, C 900", goes_beyond=True),
    booked("3", "A 200, C 1000", goes_beyond=True),
    booked("2", "C 400, A 1300", from_beyond=True),
]
LONG_LINE = line_of(10000, 2500)


def assert_each_is_where_its_train_is(room):
    room.look()
    for train in room.trains:
        berth = room.yard.next_berth(train)
        in_a_berth = berth and train.sections == [berth.sections[0].path]
        assert room.berth(train.id) == berth.name if in_a_berth else room.berth(train.id)
    assert placeholders(room) == {}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("outage", ["killed", "link lost"])
def test_it_finds_its_trains_again_though_they_moved(seed, outage):
    room, chance = CtcRoom(LONG_LINE, FOLLOWING), random.Random(seed)
    room.run(150)
    for _ in range(4):
        room.run(chance.uniform(20, 200))
        areas = chance.sample(["A", "A-B", "B", "B-C", "C"], chance.randint(1, 5))
        room.kill() if outage == "killed" else room.lose(*areas)
        room.run(chance.choice([3, 40, 150, 400]))
        room.restart() if outage == "killed" else room.lose()
        room.run(5)
        assert_each_is_where_its_train_is(room)
    room.until_all_arrive()
    assert room.notices("ctc-unexplained") + room.notices("ctc-cancelled") == []


def test_a_train_that_people_worked_on_meanwhile_is_found():
    room = CtcRoom(SHORT_HOPS, [booked("11", "A 160, D 900")])
    room.until_in("11", "B/H1")
    room.kill()
    for route in ("B/H1-U2", "B/U2-up", "C/H1-U2"):
        room.press("SetRoute", route)
    room.run(400)
    room.restart()
    room.run(5)
    assert (room.berth("11"), placeholders(room)) == ("C/U2", {})
    room.until_all_arrive()


def test_what_it_saved_serves_on_a_changed_plant():
    room = CtcRoom(SHORT_HOPS, [booked("11", "A 160, D 900"), booked("12", "D 800, A 1500")])
    room.until_in("11", "A/U1")
    room.order(Hold("12"))
    saved = room.ctc.save()
    ctc = Ctc(parse_plant(SHORT_HOPS.replace("U1:", "X1:")), room.booked, saved=saved)
    assert (ctc.state_of("11"), ctc.train("12").held) == ("expected", True)


@pytest.mark.parametrize("saved", [b"", b"[]", b'{"format": 1}', b'{"format": 2}', b"\xff"])
def test_a_state_that_cannot_be_read_is_refused(saved):
    with pytest.raises(UsageError, match="the CTC's state"):
        Ctc(built(SHORT_HOPS)[0], saved=saved)
