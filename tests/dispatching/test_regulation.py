"""CTC-3 and CTC-4: where trains meet, and what the dispatcher can fix."""

import pytest

from consenso.base.wording import say, sentences
from consenso.dispatching import orders
from consenso.dispatching.ctc import Ctc
from consenso.dispatching.orders import ChangeTrack, ExpectLate, FixMeet, FixOrder, Hold, Offer
from support.ctc_room import SHORT_HOPS, CtcRoom, booked, built, line_of
from support.plants import ROOT

pytestmark = pytest.mark.computes

UP = booked("11", "A 300, B 450/470, C 620/720, D 870")
DOWN = booked("12", "D 470, C 620/720, B 870/890, A 1040")


def meets(view):
    return [(meet.station, meet.planned, meet.fixed) for meet in view.meets]


def planned(*trains, text=SHORT_HOPS):
    return Ctc(built(text)[0], trains)


def delays(room):
    return sum(room.ctc.train(train.number).delay_s for train in room.booked)


def test_the_plan_has_the_booked_meet_on_two_tracks_and_no_delay():
    view = planned(UP, DOWN).view(0)
    assert meets(view) == [("C", "C", False)]
    assert {call.track for t in view.trains for call in t.calls if call.place == "C"} == {"I", "II"}
    assert (
        max(train.calls[-1].arrival - train.calls[-1].booked_arrival for train in view.trains) < 15
    )


def test_a_meet_moves_when_a_train_is_late_and_the_dispatcher_is_told_why():
    moved, kept = (
        CtcRoom(SHORT_HOPS, [UP, DOWN], late={"11": 600}, keeps_meets=keeps)
        for keeps in (False, True)
    )
    moved.until_all_arrive()
    kept.until_all_arrive()
    assert (meets(moved.view()), meets(kept.view())) == ([("B", "C", False)], [("C", "C", False)])
    assert delays(moved) < delays(kept) - 150
    assert "meet at B instead of C, because 11 is" in say(moved.notices()[0].reason)
    assert kept.notices("ctc-meet") == []


def test_the_forecast_comes_true():
    room = CtcRoom(SHORT_HOPS, [booked("11", "A 300, D 500"), booked("12", "D 300, A 500")])
    room.run(310)
    foreseen = {train.number: train.calls[-1].arrival for train in room.view().trains}
    room.until_all_arrive()
    for train in room.view().trains:
        assert train.calls[-1].arrival == pytest.approx(foreseen[train.number], abs=30)


def test_word_of_a_delay_moves_the_meet_at_once():
    ctc = planned(UP, DOWN)
    assert ctc.order(0, ExpectLate("11", 420)).accepted
    assert meets(ctc.view(0)) == [("B", "C", False)]


@pytest.mark.parametrize("station", ["A", "B", "D"])
def test_a_meet_that_the_dispatcher_fixes_is_kept_across_a_restart(station):
    room = CtcRoom(SHORT_HOPS, [UP, DOWN])
    assert room.order(FixMeet("11", "12", station)).accepted
    room.kill()
    room.restart()
    assert meets(room.view()) == [(station, "C", True)]
    room.until_all_arrive()
    assert [meet.station for meet in room.view().meets] == [station]


def test_a_meet_that_is_set_free_goes_back():
    ctc = planned(UP, DOWN)
    ctc.order(0, FixMeet("11", "12", "B"))
    ctc.view(0)
    assert ctc.order(0, FixMeet("12", "11")).accepted
    assert meets(ctc.view(0)) == [("C", "C", False)]


def test_a_meet_cannot_be_fixed_where_a_train_has_been_sent_on():
    room = CtcRoom(SHORT_HOPS, [UP, DOWN])
    room.until(lambda: any(route.startswith("B/U") for route in room.routes_set()))
    assert room.order(FixMeet("11", "12", "B")).reason.code == "ctc-departure-set"


def test_the_dispatcher_lets_one_train_overtake_another():
    room = CtcRoom(SHORT_HOPS, [UP, booked("13", "A 500, C 800")])
    assert room.order(FixOrder("13", "11", "B")).accepted
    room.until_in("13", "C/H1")
    assert room.berth("11").startswith("B/U")
    room.until_all_arrive()


def test_a_train_takes_the_track_that_it_is_given():
    room = CtcRoom(SHORT_HOPS, [UP])
    for station in "AC":
        assert room.order(ChangeTrack("11", station, "II")).accepted
    room.until_all_arrive()
    assert [call.track for call in room.ctc.train("11").calls] == ["II", "I", "II", "I"]


def test_a_held_train_waits_and_the_other_does_not_wait_for_it():
    room = CtcRoom(SHORT_HOPS, [UP, DOWN])
    assert room.order(Hold("11", "B")).accepted
    room.until(lambda: room.ctc.state_of("12") == "arrived")
    assert room.ctc.train("12").delay_s < 60
    room.run(1500)
    assert (room.berth("11")[:3], room.ctc.why_waiting("11").code) == ("B/U", "ctc-held")
    room.order(Hold("11", held=False))
    room.until_all_arrive()


def test_two_trains_that_are_too_long_for_the_loops_do_not_meet_in_one():
    beyond = {"length": 600.0, "from_beyond": True, "goes_beyond": True}
    text = (ROOT / "config" / "line.yaml").read_text(encoding="utf-8")
    trains = [
        booked("11", "Alba 200, Bra 400", **beyond),
        booked("12", "Bra 200, Alba 400", **beyond),
    ]
    room = CtcRoom(text, trains)
    room.until(lambda: len(room.world.trains) == 1)
    assert room.order(FixMeet("11", "12", "Bra")).reason.code == "ctc-would-not-meet"
    room.until_all_arrive()


def test_no_train_is_sent_toward_a_station_whose_tracks_are_all_taken():
    room = CtcRoom(SHORT_HOPS, [booked("11", "A 160, C 600")])
    for name, signal in (("X", "B/U1"), ("Y", "B/U2")):
        room.instruct(train=name, at=signal)
    room.run(900)
    assert (room.sent, room.ctc.why_waiting("11").code) == ([], "ctc-occupied")
    room.instruct(order="withdraw", to="Y")
    room.until_all_arrive()


def test_trains_that_nobody_stables_keep_their_tracks():
    times = {"2": 160, "4": 400, "6": 900}
    room = CtcRoom(SHORT_HOPS, [booked(n, f"B {at}, A {at + 170}") for n, at in times.items()])
    room.run(1500)
    assert {room.berth(number) for number in "24"} == {"A/I", "A/II"}
    assert room.berth("6").startswith("B/D")
    room.instruct(order="withdraw", to="4")
    room.until_all_arrive()


def test_trains_that_people_have_deadlocked_are_named():
    room = CtcRoom(line_of(2500))
    room.run(1)
    for number, berth in (("1", "A/U1"), ("2", "A/U2"), ("3", "A/H2")):
        room.instruct(train=number, at=berth)
    room.run(1)
    for number, berth in (("1", "A/U1"), ("2", "A/U2"), ("3", "A/H2")):
        assert room.order(orders.Describe(berth, number)).accepted
    room.run(5)
    assert {room.ctc.why_waiting(number).code for number in "123"} == {"ctc-deadlocked"}


def test_a_stream_of_trains_one_way_does_not_starve_one_the_other_way():
    room = CtcRoom(line_of(13000))
    count, is_offered = 0, False
    while room.berth("12") in (None, "B/D2"):
        assert room.now < 3000
        if not is_offered:
            count += 1
            is_offered = room.order(Offer(f"F{count}", f"A/U{1 + count % 2}")).accepted
        room.run(1)
        if room.berth("F2") and not room.berth("12"):
            room.instruct(train="12", at="B/D2")
            room.run(1)
            room.order(orders.Describe("B/D2", "12"))
        if room.ctc.state_of(name := f"F{count}") == "called":
            is_offered = not room.instruct(train=name, at=room.berth(name))
    assert count > 4


def test_a_train_that_never_comes_is_cancelled_and_holds_nobody_for_ever():
    room = CtcRoom(SHORT_HOPS, [UP, DOWN], late={"11": 1e6}, keeps_meets=True)
    room.until(lambda: room.ctc.state_of("12") == "arrived", within=5000)
    assert (room.ctc.state_of("11"), len(room.notices("ctc-never-came"))) == ("cancelled", 1)


def test_a_number_is_used_again_the_next_day_and_old_trains_are_forgotten():
    room = CtcRoom(SHORT_HOPS, [train := booked("11", "A 160, D 700", goes_beyond=True)])
    room.ctc.add([train.later_by(86400)])
    room.until(lambda: room.ctc.state_of("11") == "gone")
    room.ctc.forget(room.now + 1000)
    assert room.view().trains == ()
    room.ctc.step(86400, {})
    assert room.ctc.train("11").calls[0].booked_departure == 86560


@pytest.mark.parametrize(
    ("order", "code"),
    [
        (Hold("99"), "unknown-train"),
        (Hold("11", "Z"), "unknown-station"),
        (Hold("11", "D"), "not-leaving"),
        (ChangeTrack("11", "B", "IX"), "unknown-track"),
        (ChangeTrack("15", "D", "I"), "track-out-of-reach"),
        (FixMeet("11", "11", "B"), "unknown-train"),
        (FixMeet("11", "15", "B"), "cannot-meet"),
        (FixOrder("11", "12", "B"), "cannot-order"),
        (orders.SwitchAutomatic("signal", "B/Z", on=False), "unknown-signal"),
        (orders.SwitchAutomatic("station", "Z", on=False), "unknown-station"),
        (orders.Describe("B/Z", "1"), "unknown-berth"),
        (orders.Describe("B/U1", "*001"), "bad-number"),
        (orders.Describe("B/U1", "a\nb"), "bad-number"),
        (orders.Renumber("11", "77"), "in-no-berth"),
        (orders.Erase(""), "unknown-train"),
        (ExpectLate("11", float("nan")), "bad-delay"),
        (Offer("77"), "unknown-train"),
        (Offer("77", "A/U1", length=-1), "bad-length"),
        (Offer("11", offered=False), "not-offered"),
        (Offer("17"), "no-way"),
    ],
)
def test_an_order_that_cannot_be_obeyed_is_refused_with_its_cause(order, code):
    ctc = planned(UP, DOWN, booked("15", "A 900, C 1300"), booked("17", "A 0, C 300", length=900))
    before = ctc.view(0)
    refusal = ctc.order(0, order).reason
    assert (refusal.code, refusal.code in sentences()) == (f"ctc-{code}", True)
    assert "{" not in say(refusal)
    assert ctc.view(0) == before
