"""The proof takes a takeover to be a scan like any other. This holds the real machine to that."""

import random

import pytest
from hypothesis import given, settings

from assurance.proof.test_engine import models
from consenso.assurance.proof.trace import Moment
from consenso.kernel.scan import Machine, ScanInput
from consenso.logic.rules.build import build_logic
from consenso.plant.model import parse_plant
from support.plants import SHORT


def assert_takeovers_change_nothing(logic, trace, chance):
    """Each machine that takes over still has whatever state it was left with."""
    alone, active, standby = (Machine(logic, two_channels=True) for _ in range(3))
    for moment in trace:
        if chance.random() < 0.5:
            standing = [slot for slot, is_up in active.outputs.items() if is_up]
            standby.take_over(active.state(), active.scan, standing)
            active, standby = standby, active
        inputs = {relay.slot: relay in moment.up for relay in logic.program.inputs}
        scan = ScanInput(moment.time_ms * 10**6, inputs, restart=logic.restart in moment.up)
        alone.step(scan)
        assert active.step(scan).disagreement is None
        assert (active.state(), active.outputs) == (alone.state(), alone.outputs)


def random_trace(logic, chance, scans, flips, longest_ms):
    """Field inputs start up and tend to come back, so that signals clear and timers run out."""
    usual = {terminal.relay for one in logic.elements.values() for terminal in one.inputs}
    usual |= set(logic.module_live.values())
    time_ms, odd = 0, set()
    for _ in range(scans):
        time_ms += chance.randrange(longest_ms)
        odd = {relay for relay in odd if relay in usual and chance.random() < 0.7}
        odd |= {relay for relay in logic.program.inputs if chance.random() < flips}
        yield Moment(time_ms=time_ms, up=frozenset(usual ^ odd))


@settings(max_examples=30, deadline=None, derandomize=True)
@given(models())
def test_in_a_random_program(model):
    chance = random.Random(1)
    assert_takeovers_change_nothing(
        model.logic, random_trace(model.logic, chance, 30, 0.4, 30), chance
    )


@pytest.mark.parametrize("seed", range(3))
def test_in_a_plant(seed):
    logic, chance = build_logic(parse_plant(SHORT)), random.Random(seed)
    assert_takeovers_change_nothing(logic, random_trace(logic, chance, 300, 0.01, 2000), chance)
