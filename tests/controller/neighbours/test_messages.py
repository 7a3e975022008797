"""The message faults of EN 50159, between two stations' real link ends in virtual time."""

import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consenso.base.reasons import reason
from consenso.base.wording import say
from consenso.controller.neighbours import neighbour
from consenso.controller.neighbours.errands import MAX_AWAITED
from consenso.controller.neighbours.frames import FrameFault, Rejected, unseal
from consenso.controller.neighbours.neighbour import Credentials, Neighbour
from consenso.controller.order import Order
from consenso.kernel.commands import Verdict
from consenso.logic.rules.build import build_logic
from consenso.plant.areas import share
from consenso.plant.model import parse_plant
from consenso.protocol.fields import MAX_TEXT_LENGTH
from support.plants import SHORT

KEY = b"sixteen characters"
PERIOD_NS, LIMIT_NS = 50_000_000, 1_000_000_000
LOGIC = {name: build_logic(share(parse_plant(SHORT), name)) for name in "AB"}


class End:
    def __init__(self, own, other, clock_ns, key=KEY, interface="the same"):
        self.end, self.now, self.key = LOGIC[own].links[other], clock_ns, key
        self.end = replace(self.end, interface=interface)
        self.link = Neighbour(other, self.end, Credentials(own, key), LIMIT_NS / 1e9)
        self.relays = LOGIC[own].program.initial_state().relays
        self.faults, self.orders, self.answers = [], [], []
        self.recorded = self.durable = self.not_before = 0

    def say(self, number):
        for position, relay in enumerate(self.end.sent):
            self.relays[relay.slot] = bool(number >> position & 1)

    @property
    def hears(self):
        """None while the link is lost, and then every relay is down."""
        number = sum(self.relays[relay.slot] << n for n, relay in enumerate(self.end.received))
        if self.relays[self.end.live.slot]:
            return number
        assert number == 0
        return None

    def scan(self):
        self.now += PERIOD_NS
        self.link.latch_inputs(self.relays, self.now, self.not_before)
        self.answers += [verdict for _, verdict in self.link.take_answers(self.now)]
        self.orders += self.link.take_orders()
        return self.link.tell(self.relays, self.now, self.recorded, self.durable)

    def receive(self, frames):
        for frame in frames:
            try:
                self.link.receive(unseal(self.key, frame), self.now)
            except Rejected as rejected:
                self.faults.append(rejected.fault)

    def give(self, reason=""):
        arguments = {"Reason": reason, "Authorisation": reason}
        asked = "B/Keys/EcsPLL-I.from", "EcsPLL", "anna", arguments
        return self.link.forward(Order(*asked, self.now, print, who=None))


def talk(a, b, scans=1, a_heard=True, b_heard=True):
    for _ in range(scans):
        from_a, from_b = a.scan(), b.scan()
        b.receive(from_a if a_heard else ())
        a.receive(from_b if b_heard else ())


def linked(**of_a):
    """Their clocks have nothing in common."""
    a, b = End("A", "B", 10**15, **of_a), End("B", "A", 7 * 10**9)
    a.say(5)
    b.say(2)
    talk(a, b, 4)
    return a, b


def test_each_hears_the_other():
    a, b = linked()
    assert (a.hears, b.hears, a.faults, b.faults) == (2, 5, [], [])


def test_deletion_is_borne_up_to_the_limit_and_then_both_ends_read_restrictive():
    a, b = linked()
    talk(a, b, 19, a_heard=False)
    assert b.hears == 5
    talk(a, b, 1, a_heard=False)
    assert b.hears is None
    talk(a, b, 2, a_heard=False)
    assert a.hears is None
    talk(a, b, 4)
    assert (a.hears, b.hears) == (2, 5)


def test_repetition_and_resequencing():
    a, b = linked()
    first = a.scan()
    a.say(1)
    second = a.scan()
    b.receive([*second, *first, *second])
    b.scan()
    assert (b.hears, b.faults) == (1, [FrameFault.SEQUENCE] * 2)
    for _ in range(20):
        b.receive(second)
        b.scan()
    assert b.hears is None


def test_delay_that_is_steady_is_still_too_late():
    a, b = linked()
    on_the_way = []
    for scan in range(80):
        on_the_way.append(a.scan())
        a.receive(b.scan())
        b.receive(on_the_way.pop(0) if scan >= 21 else ())
        assert scan < 20 or b.hears is None
    assert set(b.faults) == {FrameFault.AGE}


def test_corruption_of_any_byte_and_any_truncation():
    a, b = linked()
    a.say(1)
    (frame,) = a.scan()
    for at in range(len(frame)):
        b.receive([frame[:at] + bytes([frame[at] ^ 1]) + frame[at + 1 :], frame[:at]])
    b.scan()
    assert (b.hears, b.faults) == (5, [FrameFault.CHECK] * 2 * len(frame))


@pytest.mark.parametrize(
    ("foreign", "fault"),
    [
        ({"key": b"another key, as long"}, FrameFault.CHECK),
        ({"interface": "other"}, FrameFault.PLANT),
    ],
)
def test_masquerade_and_another_plant(foreign, fault):
    a, b = linked(**foreign)
    assert (a.hears, b.hears, set(b.faults)) == (None, None, {fault})


def test_insertion_by_a_second_daemon_of_the_same_station():
    a, b = linked()
    twin = End("A", "B", 10**12)
    twin.say(1)
    for _ in range(40):
        told = b.scan()
        for sender in (twin, a):
            sender.receive(told)
            b.receive(sender.scan())
        assert b.hears == 5


def test_a_restart_shows_as_a_loss_however_quick():
    _, b = linked()
    again, heard = End("A", "B", 10**15), []
    again.say(1)
    for _ in range(30):
        talk(again, b)
        heard.append(b.hears)
    assert list(dict.fromkeys(heard)) == [5, None, 1]


def test_what_was_recorded_for_an_earlier_daemon_is_nothing_to_its_successor():
    a, b = linked()
    again = End("B", "A", b.now)
    again.receive(a.scan())
    again.scan()
    assert again.hears is None


def test_nothing_from_before_a_stall_is_used():
    a, b = linked()
    waiting = a.scan()
    b.not_before = b.now + 1
    b.receive(waiting)
    b.scan()
    assert b.hears is None


def test_a_state_is_told_only_once_it_is_on_the_disk_and_the_wait_counts_as_age():
    a, b = linked()
    a.say(1)
    a.recorded = 9
    talk(a, b, 5)
    assert b.hears == 5
    talk(a, b, 16)
    assert b.hears is None
    a.durable = 9
    talk(a, b, 4)
    assert b.hears == 1


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30), st.integers(0, 40)), max_size=90))
def test_whatever_the_network_does_what_is_heard_is_recent_and_never_goes_back(story):
    a, b = linked()
    said, from_a, from_b, newest = [5] * 4, [], [], 0
    for lag_of_a, lag_of_b, luck in story:
        if luck == 0:
            a = End("A", "B", a.now)
        a.say(100 + len(said))
        said.append(100 + len(said))
        from_a.append(a.scan())
        from_b.append(b.scan())
        if b.hears is not None:
            assert b.hears in said[-LIMIT_NS // PERIOD_NS - 1 :]
            assert b.hears >= newest
            newest = b.hears
        b.receive(from_a[-1 - lag_of_a % len(from_a)])
        a.receive(from_b[-1 - lag_of_b % len(from_b)])


def test_a_command_is_done_once_though_messages_are_lost_both_ways():
    a, b = linked()
    given_at = a.now
    assert b.give("caduta è") is None
    talk(a, b, 3, b_heard=False)
    talk(a, b, 4)
    (order,) = a.orders
    assert (order.user, order.arguments["Reason"]) == ("anna", "caduta è")
    assert given_at - 4 * PERIOD_NS <= order.sent_ns <= given_at
    order.reply(Verdict.granted())
    talk(a, b, 3, a_heard=False)
    talk(a, b, 4)
    assert (len(a.orders), b.answers) == (1, [Verdict.granted()])


def test_a_command_with_no_answer_says_so_and_is_not_sent_to_a_restarted_daemon():
    a, b = linked()
    b.give()
    again = End("A", "B", a.now)
    talk(again, b, 40)
    assert (b.hears, again.orders) == (0, [])
    assert "may or may not have been done" in say(b.answers[0].reason)


def test_a_command_is_refused_at_once_while_the_link_is_lost():
    assert "decided by A, whose link is lost" in say(End("B", "A", 10**9).give().reason)


def test_the_longest_commands_fit_and_a_lost_part_loses_only_that_message():
    a, b = linked()
    text = "\x01" * (MAX_TEXT_LENGTH - 1) + "\ud800"
    assert [b.give(text) for _ in range(MAX_AWAITED)] == [None] * MAX_AWAITED
    assert b.give(text).rule == "GEN-5"
    frames = b.scan()
    assert max(map(len, frames)) == 246
    a.receive(frames[:5] + frames[6:])
    a.scan()
    assert a.orders == []
    talk(a, b, 2)
    assert [order.arguments["Reason"] for order in a.orders] == [text] * MAX_AWAITED


def test_a_refusal_crosses_the_link_as_its_reason():
    a, b = linked()
    b.give()
    talk(a, b, 2)
    refusal = Verdict.refused(reason("station-under-ctc", "AUT-2", "A/Control", station="A"))
    a.orders[0].reply(refusal)
    talk(a, b, 2)
    assert [verdict.reason for verdict in b.answers] == [refusal.reason]


def test_a_command_leaves_only_once_its_id_is_on_the_disk():
    a, b = linked()
    b.give()
    b.recorded = 9
    talk(a, b, 3)
    assert a.orders == []
    b.durable = 9
    talk(a, b, 2)
    assert len(a.orders) == 1


def test_an_answer_of_release_0_2_is_understood_and_ours_has_just_its_fields(monkeypatch):
    a, b = linked()
    b.give()
    ours = json.loads(neighbour.write_news(0, (), {1: Verdict.refused(reason("x", "PLA-1"))}))
    theirs = {"accepted": False, "rule": "PLA-1", "element": "A-B/PL", "message": "it is shut"}
    assert ours["answers"]["1"].keys() == theirs.keys()
    text = json.dumps({"relays": "1", "commands": [], "answers": {"1": theirs}}).encode()
    monkeypatch.setattr(a.link, "_quiet_text", text)
    b.receive(a.scan())
    b.scan()
    assert [(v.rule, say(v.reason)) for v in b.answers] == [("PLA-1", "it is shut")]


@pytest.mark.parametrize(
    "text", [b"\xff", b"[]", b'{"relays": "-1", "commands": [], "answers": {}}']
)
def test_a_message_that_cannot_be_read_does_not_keep_the_last_one_fresh(text, monkeypatch):
    a, b = linked()
    monkeypatch.setattr(a.link, "_quiet_text", text)
    talk(a, b, 2)
    assert (b.hears, set(b.faults)) == (None, {FrameFault.VERSION})


def test_inputs_are_given_only_when_they_move_and_again_after_a_stall():
    _, b = linked()
    given = {}
    b.link.latch_inputs(given, b.now, 0)
    assert given == {}
    b.link.latch_inputs(given, b.now, 1)
    assert len(given) == 1 + len(b.end.received)
