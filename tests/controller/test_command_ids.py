"""A command with an id is done at most once, and its user can learn what became of it."""

import pytest

from consenso.controller.commands import ledger
from consenso.kernel.commands import Verdict
from consenso.protocol.commands import Fate
from consenso.protocol.roles import ANONYMOUS, Identity, Role
from support.fed import FedDesk
from support.plants import SHORT
from support.recorded import entries

ANNA = Identity("anna", frozenset({Role.OPERATOR, Role.KEYHOLDER}))
BRUNO = Identity("bruno", ANNA.roles)
SET, CANCEL, OFFER = "A/Routes/H-I/SetRoute", "A/Routes/H-I/Cancel", "A/Keys/Control/OfferControl"
RESTARTS = {
    "nothing": lambda _: None,
    "gateway": lambda desk: desk.start_gateway(),
    "daemon": lambda desk: desk.restart(),
}


class SlowNeighbour:
    """It decides Cancel, and answers when the test does."""

    def __init__(self):
        self.orders, self.answers = [], []
        self.forward = self.orders.append

    def decider(self, path):
        return "B" if path == CANCEL else None

    def take_orders(self):
        return []

    def take_answers(self, _now_ns):
        answers, self.answers = self.answers, []
        return answers


class FarDesk(FedDesk):
    def neighbourhood(self):
        self.neighbour = SlowNeighbour()
        return self.neighbour


@pytest.fixture
def desk(tmp_path):
    desk = FarDesk(SHORT, tmp_path / "state")
    yield desk
    desk.journalled.close()
    assert not any(report["failures"] for report in desk.chores.report().values())


def verdict(desk, *asked, **arguments):
    return desk.answer_to(desk.submit(*asked, **arguments)).outcome


def fate(desk, who, command_id):
    answer = desk.answer_to(desk.inquire(who, command_id))
    return answer.fate, answer.outcome


def journalled(desk):
    return [(entry.name, entry.value) for entry in entries(desk.folder, types=["command"])]


@pytest.mark.parametrize("restart", RESTARTS)
@pytest.mark.parametrize(
    "path", [SET, OFFER, "A/Keys/Release/Reseal", "A/Keys/Control/TakeControl"]
)
def test_a_repeat_is_not_done_again_and_gets_the_first_verdict(desk, path, restart):
    first = verdict(desk, ANNA, path, "one")
    assert first.accepted == (path in (SET, OFFER))
    RESTARTS[restart](desk)
    assert verdict(desk, ANNA, path, "one") == first
    assert fate(desk, ANNA, "one") == (Fate.DECIDED, first)
    assert journalled(desk) == [(path.rpartition("/")[2], first.accepted)]


def test_a_repeat_that_overtakes_the_verdict_waits_for_it(desk):
    calls = [desk.submit(ANNA, SET, "one") for _ in range(2)]
    assert fate(desk, ANNA, "one") == (Fate.PENDING, None)
    assert [desk.answer_to(call).outcome.accepted for call in calls] == [True, True]
    assert journalled(desk) == [("SetRoute", True)]


@pytest.mark.parametrize("restart", ["nothing", "daemon"])
def test_an_id_is_refused_for_anything_else_and_stays_its_owner_s(desk, restart):
    seize = "A/Keys/Control/SeizeControl"
    first = verdict(desk, ANNA, seize, "one", Reason="unstaffed")
    for _ in range(2):
        RESTARTS[restart](desk)
        others = [
            verdict(desk, ANNA, SET, "one"),
            verdict(desk, ANNA, seize, "one", Reason="another"),
            verdict(desk, BRUNO, seize, "one", Reason="unstaffed"),
            fate(desk, BRUNO, "one")[1],
        ]
        assert {outcome.reason.code for outcome in others} == {"command-id-taken"}
        assert fate(desk, ANNA, "one") == (Fate.DECIDED, first)
    assert not desk.shows("A/Routes/H-I", "Locked")


@pytest.mark.parametrize("restart", RESTARTS)
def test_a_command_that_was_reported_unknown_can_no_longer_be_done(desk, restart):
    assert fate(desk, ANNA, "lost") == (Fate.UNKNOWN, None)
    RESTARTS[restart](desk)
    assert verdict(desk, ANNA, SET, "lost").reason.code == "command-id-closed"
    assert fate(desk, ANNA, "lost") == (Fate.UNKNOWN, None)
    assert not desk.shows("A/Routes/H-I", "Locked")


def test_unknown_is_not_said_in_the_scan_that_closes_the_id(desk):
    call = desk.inquire(ANNA, "lost")
    assert desk.answer_to(call, scans=1) is None
    assert desk.answer_to(call, scans=1).fate is Fate.UNKNOWN


def test_a_kill_between_the_scan_and_its_answer_loses_no_verdict(desk):
    assert desk.answer_to(desk.submit(ANNA, SET, "one"), scans=1) is None
    desk.restart()
    found, outcome = fate(desk, ANNA, "one")
    assert (found, outcome.accepted) == (Fate.DECIDED, True)


@pytest.mark.parametrize("is_answered", [True, False])
def test_a_command_that_went_to_a_neighbour_is_never_unknown_or_sent_again(desk, is_answered):
    desk.submit(ANNA, CANCEL, "far")
    assert fate(desk, ANNA, "far") == (Fate.PENDING, None)
    if is_answered:
        desk.neighbour.answers = [(desk.neighbour.orders[0], Verdict.granted())]
        desk.scan()
    for _ in range(2):
        desk.restart()
        outcome = verdict(desk, ANNA, CANCEL, "far")
        assert (outcome.reason and outcome.reason.code) == (
            None if is_answered else "decider-silent"
        )
        assert desk.neighbour.orders == []
    assert journalled(desk) == [("Cancel", is_answered)]


def test_the_ids_are_bounded_and_an_observer_pushes_none_out(desk, monkeypatch):
    monkeypatch.setattr(ledger, "REMEMBERED_IDS", 2)
    monkeypatch.setattr(ledger, "REMEMBERED_CLOSED_IDS", 1)
    for command_id in "abc":
        verdict(desk, ANNA, SET, command_id)
    assert verdict(desk, ANONYMOUS, SET, "d").reason.rule == "AUT-1"
    assert fate(desk, ANONYMOUS, "e")[1].reason.rule == "AUT-1"
    fates = [fate(desk, ANNA, command_id)[0] for command_id in "abcd"]
    assert fates == [Fate.UNKNOWN, Fate.DECIDED, Fate.DECIDED, Fate.UNKNOWN]
    assert verdict(desk, ANNA, OFFER, "d").reason.code == "command-id-closed"
    assert verdict(desk, ANNA, OFFER, "a").accepted
