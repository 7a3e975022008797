"""The output gate, restarts, and who may write a relay."""

import pytest

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Element, Logic, Terminal
from consenso.kernel.ladder import Ladder
from consenso.kernel.scan import Machine, ScanInput, Shown

REF = Ref("A", Kind.SIGNALS, "S")
CLEAR, PROCEED, BELL, FOLLOWS, HELD = range(5)


@pytest.fixture
def machine():
    """One input drives an output that permits, one that does not, and one that holds itself."""
    ladder = Ladder()
    clear = ladder.input("clear")
    proceed, bell = (ladder.rung(name, clear, rule="") for name in ("proceed", "bell"))
    ladder.rung("follows", proceed, rule="")
    held = ladder.relay("held")
    ladder.rung(held, clear | held, rule="")
    outputs = [
        Terminal(REF, relay.name, None, relay, permits=relay is not bell)
        for relay in (proceed, bell, held)
    ]
    restart = ladder.input("Restart")
    logic = Logic(ladder.program(), {REF: Element(REF, outputs=outputs)}, {}, restart)
    return Machine(logic, two_channels=True)


def test_what_permits_waits_for_the_disk_and_its_coil_is_left_alone(machine):
    shown = Shown(machine)
    result = machine.step(ScanInput(0, {CLEAR: True}, durable=0))
    assert result.outputs == {BELL: True}
    assert shown.follow(result) == {CLEAR: True, BELL: True, FOLLOWS: True}
    assert (machine.relays[PROCEED], machine.awaited_scan) == (1, 1)
    assert machine.step(ScanInput(1, durable=0)).outputs == {}
    result = machine.step(ScanInput(2, durable=1))
    assert result.outputs == shown.follow(result) == {PROCEED: True, HELD: True}
    assert (result.relays, machine.awaited_scan) == ({}, None)


def test_an_output_falls_at_once_and_waits_anew_each_time_that_it_rises(machine):
    machine.step(ScanInput(0, {CLEAR: True}))
    assert machine.step(ScanInput(1, {CLEAR: False}, durable=1)).outputs[PROCEED] is False
    machine.step(ScanInput(2, {CLEAR: True}, durable=1))
    machine.step(ScanInput(3, {CLEAR: False}, durable=1))
    machine.step(ScanInput(4, {CLEAR: True}, durable=1))
    assert PROCEED not in machine.step(ScanInput(5, durable=4)).outputs
    assert machine.step(ScanInput(6, durable=5)).outputs == {PROCEED: True}


def test_after_a_restart_an_output_passes_the_gate_again_and_none_holds_itself(machine):
    machine.step(ScanInput(0, {CLEAR: True}))
    assert machine.step(ScanInput(1, restart=True, durable=1)).outputs == {
        PROCEED: False,
        HELD: False,
    }
    assert machine.step(ScanInput(2, {CLEAR: False}, durable=2)).outputs[HELD] is True
    assert machine.step(ScanInput(3, restart=True)).relays[HELD] is False


def test_shutting_drops_the_outputs_and_moves_no_relay(machine):
    machine.step(ScanInput(0, {CLEAR: True}))
    state = machine.state()
    assert machine.shut() == {PROCEED: False, BELL: False, HELD: False}
    assert machine.state() == state
    assert machine.step(ScanInput(1, durable=1)).outputs == {BELL: True}


def test_outputs_that_are_taken_over_stay_up_and_the_others_pass_the_gate(machine):
    machine.step(ScanInput(0, {CLEAR: True}))
    successor = Machine(machine.logic, two_channels=True)
    successor.take_over(machine.state(), machine.scan, standing={PROCEED, BELL})
    assert successor.outputs == {PROCEED: True, BELL: True, HELD: False}
    result = successor.step(ScanInput(1, durable=1))
    assert (result.scan, result.relays, result.outputs, result.disagreement) == (2, {}, {}, None)
    assert successor.step(ScanInput(2, durable=2)).outputs == {HELD: True}


def test_only_a_step_writes_relays_and_it_takes_only_inputs(machine):
    with pytest.raises(TypeError):
        machine.relays[CLEAR] = 1
    with pytest.raises(ValueError, match="proceed is not an input"):
        machine.step(ScanInput(0, {PROCEED: True}))
    assert not any(machine.relays)
