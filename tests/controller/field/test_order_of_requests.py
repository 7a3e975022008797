"""What a module is asked, and in which order, with the test for its bus."""

import time

import pytest

from consenso.controller.field import pdu
from consenso.controller.field.pdu import LinkError, ModbusReply
from consenso.controller.field.plant_io import PlantIo
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.terminals import wire
from support.cabinet import default_rows, pinned_plant
from support.racks import Unit

MODULE = "io: {address: 127.0.0.1:1, timeout: 10s}"
FAR = 500
READ_COILS, READ_INPUTS, WRITE_COILS = 1, 2, 15
NEAR_SIGNAL, FAR_SIGNAL = "H", "S1"


class TwoBlocks:
    """A live module, with one input and one output far from the others."""

    def __init__(self, folder):
        rows = default_rows(MODULE)
        rows["Sections/II/Clear"]["address"] = FAR
        outputs = [row for row in rows.values() if row["direction"] == "output"]
        outputs.remove(far := rows[f"Signals/{FAR_SIGNAL}/Proceed"])
        for address, row in (*enumerate(outputs), (FAR, far)):
            row["address"] = address
        plant = pinned_plant(folder, [MODULE], rows.values())
        logic = build_logic(plant)
        (wiring,) = wirings = wire(plant, logic)
        self.slots = {t.element.id: t.relay.slot for t in wiring.outputs if t.name == "Proceed"}
        self.io, self.unit = PlantIo(logic, wirings, {}), Unit()
        (self.module,) = self.io.modules.values()
        self.drive({})
        for turn in (self.module.write_if_due, self.module.read, self.module.read):
            self.carry(turn())

    def drive(self, signals):
        changed = {self.slots[signal]: level for signal, level in signals.items()}
        self.io.write_outputs(changed, time.monotonic_ns(), 10**10)

    def carry(self, conversation, meanwhile=lambda: None):
        """Gives the function and address of each request. `meanwhile` comes during the first."""
        self.unit.requests.clear()
        question = next(conversation, None)
        meanwhile()
        while question:
            try:
                question = conversation.send(ModbusReply(self.unit.answer(question.request.pdu)))
            except StopIteration:
                break
        return [request[:2] for request in self.unit.requests]


@pytest.fixture
def rack(tmp_path):
    return TwoBlocks(tmp_path)


def test_an_output_that_falls_is_written_before_one_that_rises(rack):
    for falls, rises, order in (
        (NEAR_SIGNAL, FAR_SIGNAL, [0, FAR]),
        (FAR_SIGNAL, NEAR_SIGNAL, [FAR, 0]),
        (NEAR_SIGNAL, FAR_SIGNAL, [0, FAR]),
    ):
        rack.drive({falls: False, rises: True})
        requests = rack.carry(rack.module.write_if_due())
        assert [address for function, address in requests if function == WRITE_COILS] == order
        assert rack.unit.coils[FAR] == (rises == FAR_SIGNAL)


def test_an_output_that_falls_waits_for_no_read_of_inputs_but_the_one_under_way(rack):
    rack.drive({NEAR_SIGNAL: True, FAR_SIGNAL: True})
    rack.carry(rack.module.write_if_due())
    assert rack.carry(rack.module.read(), meanwhile=lambda: rack.drive({FAR_SIGNAL: False})) == [
        (READ_INPUTS, 0),
        *((READ_COILS, 0), (READ_COILS, FAR)),
        *((WRITE_COILS, FAR), (WRITE_COILS, 0)),
        (READ_INPUTS, FAR),
    ]


def test_zeros_wait_for_no_read_back(rack):
    for level in (True, False):
        rack.drive({FAR_SIGNAL: level})
        requests = rack.carry(rack.module.write_if_due())
    assert requests == [(WRITE_COILS, FAR), (WRITE_COILS, 0)]


def test_an_output_that_falls_while_its_rise_is_being_written_is_due_again(rack):
    def fall():
        rack.drive({FAR_SIGNAL: False})
        assert rack.module.confirm_outputs(began, 10**10)

    began = time.monotonic_ns() - rack.module.timeout_ns // 2  # No refresh was due then.
    assert not rack.module.confirm_outputs(began, 10**10)
    rack.drive({FAR_SIGNAL: True})
    rack.carry(rack.module.write_if_due(), meanwhile=fall)
    rack.carry(rack.module.write_if_due())
    assert [values for address, values in rack.unit.writes[-4:] if address == FAR] == [[1], [0]]


def test_a_reply_is_decoded_only_if_it_differs(rack, monkeypatch):
    decoded, values_read = [], pdu.values_read
    monkeypatch.setattr(pdu, "values_read", lambda *got: decoded.append(got) or values_read(*got))
    rack.io.latch_inputs(time.monotonic_ns(), 0)
    rack.carry(rack.module.read())
    assert (decoded, rack.io.has_news()) == ([], False)
    rack.unit.inputs[FAR] = 0
    rack.carry(rack.module.read())
    assert [block.address for block, _ in decoded] == [FAR]
    assert list(rack.io.latch_inputs(time.monotonic_ns(), 0).values()) == [False]


def test_a_read_back_that_is_the_same_as_the_last_is_still_held_against_the_last_write(rack):
    for signals in ({NEAR_SIGNAL: True}, {FAR_SIGNAL: True}):
        rack.drive(signals)
        rack.carry(rack.module.write_if_due())
    rack.unit.coils[FAR] = 0
    rack.drive({NEAR_SIGNAL: False})
    with pytest.raises(LinkError, match=f"coil {FAR} fell to 0 by itself"):
        rack.carry(rack.module.write_if_due())


def test_a_reply_that_was_asked_for_before_a_stall_is_not_believed(rack):
    rack.carry(rack.module.read(), meanwhile=rack.io.forget)
    assert not rack.module.is_fresh(time.monotonic_ns())
    assert rack.carry(rack.module.read()) == [], "its outputs must be written first"
