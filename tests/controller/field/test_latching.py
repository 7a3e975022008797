"""What the scans are given, with a pushing PLC for the field and the test for the clock."""

import time

import pytest

from consenso.controller.field.plant_io import PlantIo
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.terminals import wire
from consenso.plant.model import parse_plant
from support.cabinet import station

PERIOD_NS, TIMEOUT_NS = 1000, 10 * 10**9


class Pushed:
    """A live PLC, whose first input is 1."""

    def __init__(self, monkeypatch):
        self.now_ns = time.monotonic_ns()
        monkeypatch.setattr(time, "monotonic_ns", lambda: self.now_ns)
        plant = parse_plant(station("plc: {pushed: yes, timeout: 10s}"))
        logic = build_logic(plant)
        (wiring,) = wirings = wire(plant, logic)
        self.io = PlantIo(logic, wirings, {})
        (self.plc,) = self.io.plcs.values()
        self.slots = [terminal.relay.slot for terminal in wiring.inputs]
        self.input, self.live = self.slots[0], self.plc.live_slot
        self.plc.push(0, True)
        self.plc.beat(1)
        self.first = self.scan()

    def scan(self, after_ns=PERIOD_NS):
        self.now_ns += after_ns
        return self.io.latch_inputs(self.now_ns, self.now_ns + PERIOD_NS)


@pytest.fixture
def pushed(monkeypatch):
    return Pushed(monkeypatch)


def test_the_first_scan_is_given_every_input_and_later_ones_only_what_moved(pushed):
    up = {pushed.input: True, pushed.live: True}
    assert pushed.first == dict.fromkeys(pushed.slots, False) | up
    pushed.plc.push(0, True)
    pushed.plc.beat(2)
    assert (pushed.io.has_news(), pushed.scan()) == (False, {})
    pushed.plc.push(1, True)
    assert (pushed.io.has_news(), pushed.scan()) == (True, {pushed.slots[1]: True})


def test_a_pushed_pulse_reaches_a_scan_even_if_it_is_over_by_then(pushed):
    pushed.plc.push(0, False)
    pushed.plc.push(0, True)
    assert [pushed.scan(), pushed.scan()] == [{pushed.input: False}, {pushed.input: True}]


def test_scans_between_ticks_do_not_cut_a_pulse_short(pushed):
    pushed.plc.push(0, False)
    assert pushed.scan() == {pushed.input: False}
    pushed.plc.push(0, True)
    assert [pushed.scan(1), pushed.scan(PERIOD_NS - 2)] == [{}, {}]
    assert not pushed.io.has_news()
    assert pushed.scan(1) == {pushed.input: True}


def test_a_loss_takes_the_inputs_with_it_and_lasts_a_period(pushed):
    assert pushed.scan(TIMEOUT_NS) == {pushed.live: False, pushed.input: False}
    pushed.plc.push(0, True)
    pushed.plc.beat(2)
    assert pushed.scan(PERIOD_NS - 1) == {}
    assert pushed.scan(1) == {pushed.live: True, pushed.input: True}


def test_what_a_plc_pushed_during_our_freeze_is_not_believed(pushed):
    pushed.io.forget()
    pushed.plc.push(0, True)
    pushed.now_ns += 1
    pushed.plc.beat(2)
    assert pushed.scan() == {pushed.live: False, pushed.input: False}
    pushed.plc.beat(3)
    assert pushed.scan() == {pushed.live: True}
    pushed.plc.push(0, True)
    assert pushed.scan() == {pushed.input: True}
