"""Holds a machine against the reference interpreter, scan by scan."""

from consenso.assurance.scenario.bench import Bench
from consenso.kernel.ladder import interpret
from consenso.kernel.scan.verdicts import request_slots


def checked_step(machine, given):
    """Also checks that the result lists exactly what changed."""
    before, expected = machine.state(), machine.state()
    pulses = request_slots(given.requests)
    for slot, level in given.inputs.items():
        expected.relays[slot] = level
    expected.relays[machine.logic.restart.slot] = given.restart
    for slot in pulses:
        expected.relays[slot] = True
    if given.restart:
        expected.timer_starts[:] = [None] * len(expected.timer_starts)
        for slot in machine.outputs:
            expected.relays[slot] = False
    interpret(machine.logic.program, expected, given.now_ns)
    for slot in pulses:
        expected.relays[slot] = False

    result = machine.step(given)

    assert result.disagreement is None
    assert machine.state() == expected
    assert bytes(machine.channel_b.relays) == expected.relays
    assert result.relays == _changes(before.relays, expected.relays)
    assert result.counts == _changes(before.counts, expected.counts)
    assert (
        _changes(before.timer_starts, expected.timer_starts).items() <= result.timer_starts.items()
    )
    assert all(expected.timer_starts[index] == at for index, at in result.timer_starts.items())
    return result


def _changes(before, after):
    return {at: now for at, (was, now) in enumerate(zip(before, after, strict=True)) if was != now}


class TwoChannelBench(Bench):
    def __init__(self, plant, logic):
        super().__init__(plant, logic, two_channels=True)

    def step(self, given):
        result = super().step(given)
        assert result.disagreement is None
        return result


class CheckedBench(TwoChannelBench):
    def step(self, given):
        return checked_step(self.machine, given)
