"""Lines that give our own frames back, as two-wire RS-485 adapters do."""

import itertools
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consenso.controller.field import pdu
from consenso.controller.field.connection import LinkError
from consenso.controller.field.rtu_frames import find_reply, to_frame
from consenso.kernel.wiring.channels import CellRange
from consenso.kernel.wiring.tables import Table
from support.cabinet import cabinet, default_rows, pinned_plant
from support.racks import ECHOES, LINKS, connected, crc, serve_line
from support.running import until

PATIENT, BRIEF = 30, 0.02
TWENTY_INPUTS = CellRange(Table.DISCRETE_INPUT, 1000, 20)


def lookalike_read(table, size):
    """A unit and a block whose request begins with a whole reply, CRC and all."""
    data = pdu.data_size(CellRange(table, 0, size))
    for unit, low in itertools.product(range(1, 248), range(256)):
        block = CellRange(table, data * 256 + low, size)
        frame = to_frame(unit, pdu.read_request(block).pdu)
        if crc(frame[: 3 + data]) == frame[3 + data : 5 + data]:
            return unit, block
    raise AssertionError("there is none")


def lookalike_write(table):
    """A unit, a block and values whose request begins with its own acknowledgement."""
    size = 8 if table.holds_bits else 1
    for address in itertools.count():
        block = CellRange(table, address, size)
        count, first = crc(struct.pack("!BBHH", 1, pdu.WRITES[table], address, size))
        if count == pdu.data_size(block) and first:
            return 1, block, [first >> n & 1 for n in range(8)] if size == 8 else [first << 8 | 7]


READS = {
    "20 inputs at 1000": (1, TWENTY_INPUTS),
    "17 coils at 768": (1, CellRange(Table.COIL, 768, 17)),
    "24 inputs at 1023": (1, CellRange(Table.DISCRETE_INPUT, 1023, 24)),
    "32 inputs at 1024": (1, CellRange(Table.DISCRETE_INPUT, 1024, 32)),
    "2 registers at 1024": (1, CellRange(Table.HOLDING_REGISTER, 1024, 2)),
    "4 registers at 2048": (1, CellRange(Table.INPUT_REGISTER, 2048, 4)),
    "a register": lookalike_read(Table.INPUT_REGISTER, 1),
    "16 coils": lookalike_read(Table.COIL, 16),
}
WRITES = {table: lookalike_write(table) for table in pdu.WRITES}


def values_in_own_request(unit, block):
    """What a module must hold for its true reply to look like the echo."""
    data = (to_frame(unit, pdu.read_request(block).pdu)[3:] + bytes(8))[: pdu.data_size(block)]
    return pdu.values_read(block, bytes([pdu.READS[block.table], len(data)]) + data)


@pytest.mark.parametrize("link", LINKS[1:])
@pytest.mark.parametrize("echo", ECHOES)
async def test_a_line_that_echoes_gives_the_module_s_own_values(link, echo):
    async with connected(link, PATIENT) as (line, connection):
        line.echo = ECHOES[echo]
        line.units[1].inputs.update(dict.fromkeys(range(1000, 1020), 0) | {1001: 1})
        assert await connection.read(1, TWENTY_INPUTS) == [0, 1, *[0] * 18]
        for table, values in ((Table.COIL, [1, 0, 1]), (Table.HOLDING_REGISTER, [7, 0, 9])):
            await connection.write(1, CellRange(table, 1000, 3), values)
            assert await connection.read(1, CellRange(table, 1000, 3)) == values
        assert await connection.read(1, CellRange(Table.INPUT_REGISTER, 1024, 2)) == [0, 0]
        line.units[1].trouble = "exception"
        with pytest.raises(LinkError, match="device failure"):
            await connection.read(1, TWENTY_INPUTS)


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("echo", [None, "joined"])
async def test_values_that_look_like_the_request_are_read_and_written_all_the_same(link, echo):
    async with connected(link, PATIENT) as (line, connection):
        line.echo = ECHOES.get(echo)
        for unit, block in READS.values():
            for values in (values_in_own_request(unit, block), [0] * block.size):
                line.units[unit].values[block.table].update(enumerate(values, block.address))
                assert await connection.read(unit, block) == values, block
        for unit, block, values in WRITES.values():
            await connection.write(unit, block, values)
            assert line.units[unit].writes[-1] == (block.address, values)


@pytest.mark.parametrize(
    ("link", "echo"),
    [*(("serial", echo) for echo in ECHOES), ("rtu over tcp", "joined"), ("tcp", "joined")],
)
async def test_an_echo_never_answers_for_a_dead_module(link, echo):
    async with connected(link, PATIENT) as (line, connection):
        line.echo, connection.timeout = ECHOES[echo], BRIEF
        for unit, block in READS.values():
            line.units[unit].trouble = "silent"
            with pytest.raises(LinkError, match="no reply in time"):
                await connection.read(unit, block)
        for unit, block, values in WRITES.values():
            with pytest.raises(LinkError, match="no reply in time"):
                await connection.write(unit, block, values)


async def test_the_cause_says_that_only_the_echo_came():
    async with connected("serial", 0.5) as (line, connection):
        line.echo, line.units[1].trouble = ECHOES["joined"], "silent"
        with pytest.raises(LinkError, match="only the line's echo"):
            await connection.read(1, TWENTY_INPUTS)


@pytest.mark.parametrize("what", ["read", "write"])
async def test_an_echo_cut_to_a_reply_is_not_believed_though_the_module_answers_next(what):
    def only_once(frame, _reply):
        line.echo, line.units[unit].trouble = None, None
        return [frame[: 7 if what == "read" else 8]]

    unit, block, *values = READS["a register"] if what == "read" else WRITES[Table.COIL]
    async with connected("serial", PATIENT) as (line, connection):
        line.echo, line.units[unit].trouble = only_once, "silent"
        with pytest.raises(LinkError, match="may be an echo"):
            await getattr(connection, what)(unit, block, *values)


async def test_the_late_echo_of_an_earlier_request_is_no_reply_to_this_one():
    earlier = CellRange(Table.DISCRETE_INPUT, 1000, 10)
    late = to_frame(1, pdu.read_request(earlier).pdu)
    async with connected("serial", PATIENT) as (line, connection):
        await connection.read(1, earlier)
        line.echo = lambda frame, reply: [late + frame + reply]
        assert await connection.read(1, CellRange(Table.DISCRETE_INPUT, 0, 20)) == [1] * 20


@given(st.data(), st.integers(1, 247), st.sampled_from(Table), st.integers(1, 40))
def test_no_part_of_an_echo_is_taken_for_a_sure_reply(data, unit, table, size):
    likeliest = pdu.data_size(CellRange(table, 0, size)) * 256
    block = CellRange(table, data.draw(st.integers(likeliest, likeliest + 255)), size)
    requests = [pdu.read_request(block)]
    if table is Table.HOLDING_REGISTER:
        acknowledgement = to_frame(unit, struct.pack("!BHH", 16, block.address, 4))
        values = struct.unpack("!4H", acknowledgement)
        requests.append(pdu.write_request(block._replace(size=4), values))
    for request in requests:
        frame = to_frame(unit, request.pdu)
        echo = frame + bytes(data.draw(st.integers(0, 80)))
        for end in range(len(echo) + 1):
            reply = find_reply(echo[:end], unit, request, [frame])
            assert reply is None or reply.may_be_echo


async def test_a_module_is_polled_through_an_echo_that_comes_and_goes(tmp_path):
    clear, live = "Sections/I/Clear", "Modules/io"
    async with serve_line("serial") as line:
        modules = [f"io: {{{line.keys}, timeout: 1s}}"]
        rows = default_rows(*modules)
        inputs = [name for name, row in rows.items() if row["direction"] == "input"]
        for name, address in zip(inputs, [1019, *range(1000, 1019)], strict=False):
            rows[name]["address"] = address
        unit, turns = line.units[1], itertools.cycle([True, True, False])
        unit.inputs.update(dict.fromkeys(range(1000, 1020), 0))
        line.echo = lambda frame, reply: [frame, reply] if next(turns) else [reply]
        async with cabinet(pinned_plant(tmp_path, modules, rows.values())) as running:
            await running.pass_scans(5)
            assert all(running.seen(live))
            assert not any(level for name in inputs for level in running.seen(name))
            unit.inputs[rows[clear]["address"]] = 1
            await running.wait(clear, True)

            line.echo, unit.trouble = ECHOES["apart"], "silent"
            await running.wait(live, False)
            running.scans.clear()
            asked = len(unit.requests)
            await until(lambda: len(unit.requests) > asked, "another attempt")
            await running.pass_scans(3)
            assert not any(level for name in (live, *inputs) for level in running.seen(name))
