"""What the controller tells its gateway, and the figures made of it, in virtual time."""

from types import SimpleNamespace

import msgspec
import pytest

from consenso.base.chores import Chores
from consenso.base.names import Kind, Ref
from consenso.controller import changes, feed
from consenso.controller.control import Control
from consenso.controller.inbox import Inbox
from consenso.kernel.commands import Request
from consenso.kernel.declarations import Indication
from consenso.kernel.scan import ScanResult
from consenso.logic.circuit import RelayRoom
from consenso.logic.imaging import build_image
from consenso.plant.model import parse_plant
from consenso.protocol.events import AlarmEvent, AlarmState
from consenso.protocol.health import HealthReport, ScanTimes
from consenso.protocol.messages import AlarmList
from consenso.protocol.stream import ScanChanges, WholeState
from support.fed import FakeGateway
from support.plants import OVAL

IMAGE = build_image(parse_plant(OVAL))
CROSSING = Ref("L", Kind.CROSSINGS, "PL")
FAULT = CROSSING.member("Fault")
STATES = ("Warning", "Open", "Closed", "Opening")


class Rig:
    """A crossing whose indications are set by hand."""

    def __init__(self, figures=(), first_scan=0):
        room = RelayRoom()
        self.relays = {"live": room.module(Ref("L", Kind.MODULES, "io"), [CROSSING])}
        circuit = room.circuit(CROSSING)
        self.relays |= {name: circuit.input(name, "") for name in (*STATES, "up", "down", "fault")}
        circuit.show_choice("State", {name: self.relays[name] for name in STATES}, "Closing", "")
        circuit.show("Open", self.relays["up"], "")
        circuit.show("Closed", self.relays["down"], "")
        circuit.alarm("Fault", self.relays["fault"], "It is broken", rule="PLA-6")
        self.logic, self.control, self.chores = room.logic(), Control(IMAGE), Chores()
        self.state, self.now, self.scans = self.logic.program.initial_state(), 0, first_scan
        self.feed = feed.Feed(self.logic, self.control, lambda _: HealthReport(), self.chores)
        self.figures = dict(figures)
        memory = SimpleNamespace(figures=self.figures, keep_figures=self.figures.__setitem__)
        self.inbox = Inbox(self.feed, memory)
        self.start_gateway()

    def start_gateway(self):
        self.gateway = FakeGateway(self.logic, IMAGE.control, self.inbox)
        self.link = self.gateway.heard

    def scan(self, up, seconds=0.05):
        levels = {relay.slot: name in up.split() for name, relay in self.relays.items()}
        moved = {slot: level for slot, level in levels.items() if self.state.relays[slot] != level}
        for slot, level in moved.items():
            self.state.relays[slot] = level
        self.scans += 1
        self.feed.publish_scan(self.state, moved, ScanResult(self.scans, self.now, {}, {}, {}, {}))
        self.now += round(seconds * 1e9)
        self.gateway.speak()

    def alarm_changes(self):
        return [event.change for event in self.link.of(AlarmEvent)]

    def shown_figures(self):
        readings = self.gateway.view.by_element[CROSSING]
        return {reading.name: reading.value for reading in readings if not reading.indication}

    def cycle(self, falling, rising=8):
        self.scan("live Open up", 100)
        self.scan("live Warning up", 7)
        self.scan("live up", 1)
        self.scan("live", falling - 1)
        self.scan("live Closed down", 30)
        self.scan("live Opening down", 1)
        self.scan("live Opening", rising - 1)
        self.scan("live Open up")
        return self.shown_figures()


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
    assert rig.alarm_changes() == ["raised", "cleared"]
    state = rig.link.of(AlarmList)[-1].alarms[FAULT]
    assert (state.active, state.acknowledged) == (False, False)


def test_events_that_wait_for_the_gateway_are_bounded_and_counted(monkeypatch):
    monkeypatch.setattr(feed, "MAX_WAITING_EVENTS", 3)
    rig = Rig()
    rig.feed.attach(None)
    for up in ("live fault", "live") * 4:
        rig.scan(up, 1)
    rig.feed.attach(rig.link)
    rig.scan("live")
    assert rig.alarm_changes() == ["cleared", "raised", "cleared"]
    assert [report.dropped_events for report in rig.link.of(HealthReport)] == [5]


def test_an_acknowledgement_counts_for_one_occurrence_and_moves_no_relay():
    rig = Rig()
    for up in ("live fault", "live", "live fault"):
        rig.scan(up)
    book, before = rig.feed.alarms, rig.state.relays.copy()
    rules = [book.annotate(FAULT, n, "anna", "seen", acknowledge=True).rule for n in (1, 2, 2)]
    assert (rules, rig.state.relays) == (["ALM-1", "", "ALM-2"], before)
    rig.scan("")  # the module is lost, so the alarm holds
    later = Rig()
    stored = msgspec.json.encode(book.snapshot())
    later.feed.alarms.restore(msgspec.json.decode(stored, type=dict[str, AlarmState]))
    later.scan("live fault")
    state = later.feed.alarms.snapshot()[FAULT]
    assert (state.active, state.acknowledged, state.user) == (True, True, "anna")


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
    rig = Rig()
    for _ in range(6):
        rig.cycle(10)
    later = Rig(rig.figures, rig.scans)
    drifts = [later.cycle(12.5)["ClosingDriftSeconds"] for _ in range(6)]
    assert drifts == [0.5, 1, 1.5, 2, 2.5, 2.5]
    assert later.shown_figures()["Closures"] == 12


def test_a_run_that_is_broken_off_or_not_seen_is_not_timed():
    rig = Rig()
    for up in (
        *("", "live Closed down"),  # found closed at the start
        *("live Opening down", "live Opening", "live Warning", "live", "live Closed down"),
        *("live Opening down", "", "live Opening", "live Open up"),
    ):
        rig.scan(up, 2)
    figures = rig.shown_figures()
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
    figures = rig.shown_figures()
    found = [figures[name] for name in ("Closures", "SecondsClosed", "LastClosureSeconds")]
    assert found == [count, total, last]


def test_only_a_scan_that_changes_something_has_a_record_and_it_holds_just_that():
    rig = Rig()
    for up in ("live", "live", "live up", "live up", "live up", "live down"):
        rig.scan(up)
    up, down = (rig.relays[name].slot for name in ("up", "down"))
    records = [(sent.after, sent.scan, sent.rose, sent.fell) for sent in rig.link.of(ScanChanges)]
    assert records == [(1, 3, (up,), ()), (3, 6, (down,), (up,))]
    assert [whole.scan for whole in rig.link.of(WholeState)] == [1]


def test_only_what_reads_a_moved_relay_is_worked_out(monkeypatch):
    rig, read, names = Rig(), Indication.read, []
    rig.scan("live")
    monkeypatch.setattr(
        Indication, "read", lambda i, *state: names.append(i.name) or read(i, *state)
    )
    for up in ("live", "live fault", "live fault"):
        rig.scan(up, 1)
    assert names == ["Fault", "Fault"]  # by the alarm list, and by the view


def test_a_handover_reaches_the_view_though_no_relay_of_the_plant_moves():
    rig = Rig()
    rig.scan("live")
    path, offer = next(iter(rig.control.commands.items()))
    rig.control.hand_over(Request(offer), 0)
    rig.scan("live")
    assert rig.gateway.value(path.replace("OfferControl", "Offered")) is True


STORY = ("live Warning up", "live", "live Closed down", "live Opening", "live Open up", "live up")


@pytest.mark.parametrize("trouble", ["behind", "gap", "restart"])
@pytest.mark.parametrize(("backlog", "is_kept"), [(10_000, True), (100, False)])
def test_a_reader_that_missed_records_is_brought_up_to_date(trouble, backlog, is_kept, monkeypatch):
    monkeypatch.setattr(changes, "MAX_BACKLOG_BYTES", backlog)
    rig = Rig()
    rig.scan("live Open up")
    rig.link.is_backed_up = trouble == "behind"
    rig.gateway.loses = lambda _: True
    for up in STORY:
        rig.scan(up, 1)
    rig.link.is_backed_up, rig.gateway.loses = False, lambda _: False
    if trouble == "restart":
        rig.start_gateway()
    rig.link.clear()
    rig.gateway.changed.clear()
    for _ in range(2):
        rig.scan("live up", 1)
    assert rig.gateway.view.relays == rig.state.relays
    assert rig.gateway.value(CROSSING.member("State")) == "Closing"
    assert bool(rig.link.of(WholeState)) == (trouble == "restart" or not is_kept)
    assert rig.shown_figures()["Closures"] == (2 if is_kept else 1)
    states = [reading for reading in rig.gateway.changed if reading.name == "State"]
    assert len(states) == (1 if rig.link.of(WholeState) else len(STORY))


def test_a_long_backlog_is_sent_over_several_scans_and_shown_only_at_its_end(monkeypatch):
    monkeypatch.setattr(feed, "MAX_RECORDS_PER_SCAN", 2)
    rig, is_live = Rig(), []
    for up in STORY:
        rig.scan(up)
    rig.start_gateway()
    for _ in range(3):
        rig.scan(STORY[-1])
        is_live.append(rig.gateway.view.is_live)
    assert (is_live, rig.gateway.view.relays) == ([False, False, True], rig.state.relays)


def test_a_text_that_is_not_utf_8_does_not_cost_the_message():
    rig = Rig()
    rig.link.send(HealthReport(second_channel_trouble="cannot load /caf\udce8"))
    assert rig.link[-1].second_channel_trouble == "cannot load /caf\\udce8"


def test_nothing_after_a_gap_is_shown_and_the_gap_is_reported_once():
    rig = Rig()
    rig.scan("live Open up")
    rig.gateway.loses = lambda message: message.scan == 2
    rig.gateway.speak = lambda: None
    for up in STORY:
        rig.scan(up, 0.01)
    assert rig.gateway.value(CROSSING.member("State")) == "Open"
    assert [asked.after for asked in rig.gateway.said] == [1]


def test_a_change_that_could_not_be_noted_is_made_good_by_a_whole_state(monkeypatch):
    rig = Rig()
    rig.scan("live Open up")
    with monkeypatch.context() as patch:
        patch.setattr(changes, "encode", lambda _: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            rig.scan("live Closed down", 1)
    for _ in range(2):
        rig.scan("live Closed down", 1)
    assert rig.gateway.value(CROSSING.member("State")) == "Closed"


def test_scan_times_wait_for_the_gateway_and_say_when_some_were_left_out(monkeypatch):
    monkeypatch.setattr(feed, "MAX_WAITING_TIMES", 2)
    rig = Rig()
    for count in (1, 2, 3):
        for woke_ns in range(count):
            rig.feed.note_times(woke_ns, 9)
        rig.scan("live", 1)
    sent = [(len(times.times_ns), times.follows_on) for times in rig.link.of(ScanTimes)]
    assert sent == [(1, False), (2, True), (2, False)]
