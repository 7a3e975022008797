"""The benchmark's I/O modules speak Modbus, and time the writes that change something."""

import multiprocessing

import pytest

from consenso_bench.rack import INPUT_BYTES, RackModule


def frame(transaction, pdu):
    body = bytes.fromhex(pdu)
    return bytes((0, transaction, 0, 0, 0, len(body) + 1, 1)) + body


@pytest.fixture
def rack():
    inputs, polls = bytearray(2 * INPUT_BYTES), [0, 0]
    inputs[INPUT_BYTES : INPUT_BYTES + 2] = b"\x05\xff"
    ours, theirs = multiprocessing.Pipe(duplex=False)
    with ours, theirs:
        yield RackModule(1, memoryview(inputs), polls, theirs), polls, ours


def test_pipelined_reads_are_answered_and_half_a_frame_waits(rack):
    module, polls, _ = rack
    unfinished = frame(3, "02 0000 0001")[:9]
    asked = frame(1, "02 0000 000a") + frame(2, "02 0002 0002") + unfinished
    answers = frame(1, "02 02 0503") + frame(2, "02 01 01")
    assert module.answer_frames(asked) == (answers, unfinished)
    assert polls == [0, 1]


def test_only_a_write_that_changes_a_coil_is_news(rack):
    module, _, news = rack
    for pdu in ("0f 0001 0003 01 05", "0f 0001 0003 01 05", "05 0001 0000"):
        module.answer_frames(frame(1, pdu))
    assert [news.recv()[:2] for _ in range(2)] == [(1, 0b1010), (1, 0b1000)]
    assert not news.poll()
    assert module.answer_frames(frame(2, "01 0000 0004"))[0] == frame(2, "01 01 08")
