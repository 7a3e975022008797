"""A polled module against a hand-made Modbus server that can misbehave."""

import asyncio
import contextlib
import struct
import time

import pytest

from consenso.field.connection import connect
from consenso.field.modules import PolledModule
from consenso.field.tables import Table
from consenso.field.wiring import wire
from consenso.files.values import Address
from consenso.plant.model import parse_plant
from consenso.rules.build import build_logic
from plants import LINE, edit
from running import until

PLANT = parse_plant(edit(LINE, "15021}", "15021, timeout: 500ms}"))
LOGIC = build_logic(PLANT)
WIRING = wire(PLANT, LOGIC)[0]


class Rack:
    """Every input is 1. `trouble` changes how it replies."""

    def __init__(self):
        self.trouble = None
        self.requests = []
        self.connections = 0

    async def serve(self, reader, writer):
        self.connections += 1
        with contextlib.closing(writer), contextlib.suppress(OSError, asyncio.IncompleteReadError):
            while True:
                id_, _, size, unit = struct.unpack("!HHHB", await reader.readexactly(7))
                request = await reader.readexactly(size - 1)
                function, address, count = struct.unpack("!BHH", request[:5])
                self.requests.append((function, address, count, request[6:]))
                if self.trouble == "reboot":
                    self.trouble = None
                    return
                if self.trouble == "late" and function == 2:
                    await asyncio.sleep(0.7)
                    id_ = 0
                if self.trouble != "silent":
                    reply = self.reply(function, address, count)
                    writer.write(struct.pack("!HHHB", id_, 0, len(reply) + 1, unit) + reply)

    def reply(self, function, address, count):
        if self.trouble == "exception":
            return bytes([function | 0x80, 4])
        if function == 15:
            return struct.pack("!BHH", 15, address + (self.trouble == "wrong echo"), count)
        size = (count + 7) // 8 - (self.trouble == "short")
        return bytes([function, size]) + b"\xff" * size


@pytest.fixture
async def rack():
    rack = Rack()
    with contextlib.closing(await asyncio.start_server(rack.serve, "127.0.0.1", 0)) as server:
        rack.address = Address(*server.sockets[0].getsockname())
        yield rack


@pytest.fixture
async def scans(rack):
    """Runs the module under a stand-in scan. Fills with whether each scan saw permissive inputs."""
    live = LOGIC.module_live[WIRING.module.ref]
    module = PolledModule(WIRING, live, rack.address)
    relays = LOGIC.program.initial_state().relays
    seen = []

    async def scan():
        while True:
            now = time.monotonic_ns()
            module.latch_inputs(relays, now)
            assert {relays[one.relay.slot] for one in WIRING.inputs} == {relays[live.slot]}
            seen.append(relays[live.slot])
            relays[WIRING.outputs[0].relay.slot] = relays[live.slot]
            module.take_outputs(relays, now)
            await asyncio.sleep(0.02)

    tasks = [asyncio.create_task(job) for job in (scan(), module.poll())]
    await until(lambda: seen and seen[-1])
    yield seen
    assert not any(task.done() for task in tasks)
    for task in tasks:
        task.cancel()
    await until(lambda: all(task.cancelled() for task in tasks), "the polling to end")


@pytest.mark.parametrize("trouble", ["silent", "late", "short", "wrong echo", "exception"])
async def test_a_bad_reply_reads_restrictive_until_the_module_recovers(rack, scans, trouble):
    rack.trouble = trouble
    await until(lambda: not scans[-1], "the inputs to drop")
    scans.clear()
    connections = rack.connections
    await until(lambda: rack.connections >= connections + 2, "two more attempts")
    assert not any(scans)
    rack.trouble = None
    await until(lambda: scans[-1], "the inputs to come back")


async def test_after_a_reboot_a_scan_sees_the_loss_before_all_outputs_are_written_again(
    rack, scans
):
    await until(lambda: any(data == b"\x01\x00" for *_, data in rack.requests))
    rack.trouble = "reboot"
    scans.clear()
    await until(lambda: rack.trouble is None)
    rack.requests.clear()
    await until(lambda: rack.requests and scans[-1])
    assert False in scans
    assert rack.requests[0] == (15, 0, len(WIRING.outputs), b"\x00\x00")


async def test_a_large_module_is_split_within_the_protocol_s_limits(rack):
    async with connect(rack.address, 1, 5) as connection:
        assert await connection.read_bits(Table.DISCRETE_INPUT, 0, 4001) == [True] * 4001
        await connection.write_coils(0, [False] * 2000)
    assert [request[:3] for request in rack.requests] == [
        (2, 0, 2000),
        (2, 2000, 2000),
        (2, 4000, 1),
        (15, 0, 1968),
        (15, 1968, 32),
    ]


async def test_a_cancellation_is_never_lost_however_it_races_with_a_reply(rack):
    """Before Python 3.12, the wait_for in pymodbus drops one that comes with the result."""

    async def read_forever():
        async with connect(rack.address, 1, 5) as connection:
            while True:
                await connection.read_bits(Table.DISCRETE_INPUT, 0, 1)

    for turns_of_the_loop in range(40):
        task = asyncio.create_task(read_forever())
        for _ in range(turns_of_the_loop):
            await asyncio.sleep(0)
        task.cancel()
        await asyncio.wait([task], timeout=10)
        assert task.cancelled(), f"it ran on, when cancelled after {turns_of_the_loop} turns"
