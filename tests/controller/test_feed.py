"""What the vital process works out for its gateway, in virtual time."""

import json

import pytest

from consenso.base.chores import Chores
from consenso.base.names import Kind, Ref
from consenso.controller import feed
from consenso.controller.control import Control
from consenso.controller.timing import ScanTiming
from consenso.logic.circuit import RelayRoom
from consenso.plant.model import parse_plant
from support.plants import OVAL

CROSSING = Ref("L", Kind.CROSSINGS, "PL")
FAULT = CROSSING.member("Fault")
STATES = ("Warning", "Open", "Closed", "Opening")


class FakeLink(list):
    is_backed_up = False

    def send(self, kind, _blob=b"", /, **fields):
        self.append({"kind": kind, **json.loads(json.dumps(fields))})

    def changes(self):
        return [one["event"]["change"] for one in self if one["kind"] == "event"]


class Rig:
    """A crossing whose indications are set by hand."""

    def __init__(self):
        room = RelayRoom()
        self.relays = {"live": room.module(Ref("L", Kind.MODULES, "io"), [CROSSING])}
        circuit = room.circuit(CROSSING)
        self.relays |= {name: circuit.input(name, "") for name in (*STATES, "up", "down", "fault")}
        circuit.show_choice("State", {name: self.relays[name] for name in STATES}, "Closing", "")
        circuit.show("Open", self.relays["up"], "")
        circuit.show("Closed", self.relays["down"], "")
        circuit.alarm("Fault", self.relays["fault"], "It is broken", rule="PLA-6")
        logic = room.logic()
        self.state, self.now, self.link = logic.program.initial_state(), 0, FakeLink()
        self.feed = feed.Feed(logic, Control(parse_plant(OVAL)), lambda _: {}, Chores())

    def scan(self, up, seconds=0.05):
        for name, relay in self.relays.items():
            self.state.relays[relay.slot] = name in up.split()
        self.feed.publish_scan(self.state, self.now)
        self.now += round(seconds * 1e9)

    def cycle(self, falling, rising=8):
        self.scan("live Open up", 100)
        self.scan("live Warning up", 7)
        self.scan("live up", 1)
        self.scan("live", falling - 1)
        self.scan("live Closed down", 30)
        self.scan("live Opening down", 1)
        self.scan("live Opening", rising - 1)
        self.scan("live Open up")
        return self.feed.meters.figures(CROSSING)


@pytest.mark.parametrize("gateway", ["listening", "behind", "down"])
def test_an_alarm_of_one_scan_is_not_lost(gateway):
    rig = Rig()
    rig.feed.attach(None if gateway == "down" else rig.link)
    rig.link.is_backed_up = gateway == "behind"
    for up in ("live", "live fault", "live"):
        rig.scan(up)
    rig.link.is_backed_up = False
    rig.feed.attach(rig.link)
    rig.scan("live")
    assert rig.link.changes() == ["raised", "cleared"]
    state = [one for one in rig.link if one["kind"] == "alarms"][-1]["alarms"][FAULT]
    assert (state["active"], state["acknowledged"]) == (False, False)


def test_events_that_wait_for_the_gateway_are_bounded_and_counted(monkeypatch):
    monkeypatch.setattr(feed, "MAX_WAITING_EVENTS", 3)
    rig = Rig()
    for up in ("live fault", "live") * 4:
        rig.scan(up, 1)
    rig.feed.attach(rig.link)
    rig.scan("live")
    assert rig.link.changes() == ["cleared", "raised", "cleared"]
    assert [one["dropped_events"] for one in rig.link if one["kind"] == "health"] == [5]


def test_an_acknowledgement_counts_for_one_occurrence_and_moves_no_relay():
    rig = Rig()
    for up in ("live fault", "live", "live fault"):
        rig.scan(up)
    book, before = rig.feed.alarms, rig.state.relays.copy()
    rules = [book.annotate(FAULT, n, "anna", "seen", acknowledge=True).rule for n in (1, 2, 2)]
    assert (rules, rig.state.relays) == (["ALM-1", "", "ALM-2"], before)
    rig.scan("")  # the module is lost, so the alarm holds
    later = Rig()
    later.feed.alarms.restore(json.loads(json.dumps(book.snapshot())))
    later.scan("live fault")
    state = later.feed.alarms.snapshot()[FAULT]
    assert (state["active"], state["acknowledged"], state["user"]) == (True, True, "anna")


def test_closures_time_closed_and_travel():
    assert Rig().cycle(10) == {
        "Closures": 1,
        "SecondsClosed": 7 + 10 + 30 + 8,
        "LastClosureSeconds": 7 + 10 + 30 + 8,
        "ClosingSeconds": 10,
        "OpeningSeconds": 8,
        "ClosingDriftSeconds": 0,
        "OpeningDriftSeconds": 0,
    }


def test_a_barrier_that_slows_down_drifts_and_the_tally_can_be_stored():
    rig, later = Rig(), Rig()
    for _ in range(6):
        rig.cycle(10)
    later.feed.meters.restore(json.loads(json.dumps(rig.feed.meters.snapshot())))
    drifts = [later.cycle(12.5)["ClosingDriftSeconds"] for _ in range(6)]
    assert drifts == [0.5, 1, 1.5, 2, 2.5, 2.5]
    assert later.feed.meters.figures(CROSSING)["Closures"] == 12


def test_a_run_that_is_broken_off_or_not_seen_is_not_timed():
    rig = Rig()
    for up in (
        *("", "live Closed down"),  # found closed at the start
        *("live Opening down", "live Opening", "live Warning", "live", "live Closed down"),
        *("live Opening down", "", "live Opening", "live Open up"),
    ):
        rig.scan(up, 2)
    figures = rig.feed.meters.figures(CROSSING)
    assert [figures[name] for name in ("Closures", "ClosingSeconds", "OpeningSeconds")] == [1, 0, 0]
    assert figures["SecondsClosed"] == figures["LastClosureSeconds"] == 16


@pytest.mark.parametrize(
    ("past", "count", "total", "last"),
    [
        ("Warning up", 1, 2, 2),  # called off before the barriers moved
        ("Open up, Warning up, , Opening", 1, 6, 6),  # they never came down
        ("Closed down, Open up, Warning up, Closed down", 2, 6, 4),
        ("Closed down, lost, Closed down", 1, 4, 4),
        ("Open up, lost, Closed down", 1, 2, 2),
        ("Closed down, lost, Open up, lost", 1, 2, 2),
    ],
)
def test_whatever_adds_to_the_total_is_counted_as_a_closure(past, count, total, last):
    rig = Rig()
    for step in (*past.split(", "), "Open up"):
        rig.scan("" if step == "lost" else f"live {step}", 2)
    figures = rig.feed.meters.figures(CROSSING)
    found = [figures[name] for name in ("Closures", "SecondsClosed", "LastClosureSeconds")]
    assert found == [count, total, last]


def test_scan_timing_counts_lateness_overruns_and_skipped_scans():
    timing = ScanTiming(0.05)
    for began, ended in ((0, 1), (53, 54), (100, 215), (250, 251)):
        timing.add(began * 10**6, ended * 10**6)
    assert (timing.overruns, timing.skipped, sum(timing.duration.counts)) == (1, 2, 4)
    assert (timing.lateness.total, timing.duration.total) == pytest.approx((0.003, 0.118))
