"""The Modbus server shares the scan's event loop, so no client may have more than its turn."""

import asyncio
import contextlib
import socket
import struct

import pytest

from consenso.base.addresses import Address
from consenso.controller.field import serving
from support.running import until

REPLY_BYTES = 259


class Registers:
    reads = 0

    def answers(self):
        return True

    def read(self, _table, _address, count):
        self.reads += 1
        return [0] * count


def requests(count):
    return b"".join(struct.pack("!HHHBBHH", n % 65_536, 0, 6, 1, 4, 0, 125) for n in range(count))


@pytest.fixture
async def server():
    unit = Registers()
    async with (
        serving.serve_modbus(Address("127.0.0.1", 0), {None: unit}) as address,
        contextlib.AsyncExitStack() as stack,
    ):

        async def connect():
            reader, writer = await asyncio.open_connection(*address)
            stack.callback(writer.transport.abort)
            return reader, writer

        unit.address, unit.connect = address, connect
        yield unit


async def ask(reader, writer):
    writer.write(requests(1))
    return await reader.readexactly(REPLY_BYTES)


async def test_a_burst_is_answered_in_order_one_request_at_each_turn_of_the_loop(server):
    clients = [await server.connect() for _ in range(3)]
    for _, writer in clients:
        writer.write(requests(300))
    replies = asyncio.gather(*(reader.readexactly(300 * REPLY_BYTES) for reader, _ in clients))
    while not replies.done():
        before = server.reads
        await asyncio.sleep(0)
        assert server.reads - before <= 1
    for data in replies.result():
        ids = [int.from_bytes(data[at : at + 2]) for at in range(0, len(data), REPLY_BYTES)]
        assert ids == list(range(300))


async def test_a_client_does_not_wait_behind_another_s_burst(server):
    (_, greedy), modest = await server.connect(), await server.connect()
    await ask(*modest)
    greedy.write(requests(2000))
    while server.reads < 100:
        await asyncio.sleep(0)
    await ask(*modest)
    assert server.reads < 120


async def test_a_client_that_reads_no_reply_is_not_served_without_end(server):
    count = 40_000  # their replies are more than the system's buffers hold
    with socket.socket() as deaf:
        deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        deaf.connect(server.address)
        deaf.setblocking(False)
        sending = asyncio.create_task(
            asyncio.get_running_loop().sock_sendall(deaf, requests(count))
        )
        await until(lambda: server.reads)
        before = 0
        while before != server.reads:
            before = server.reads
            await asyncio.sleep(0.2)
        assert server.reads < count
        assert await ask(*await server.connect())
        sending.cancel()
        await asyncio.wait([sending])


async def test_forgotten_connections_make_way_and_use_up_no_descriptors(server, monkeypatch):
    monkeypatch.setattr(serving, "MAX_CONNECTIONS", 3)
    busy, idle = await server.connect(), []
    for _ in range(5):
        await ask(*busy)
        idle.append(await server.connect())
        await ask(*idle[-1])
    await until(lambda: [reader.at_eof() for reader, _ in idle] == [True] * 3 + [False] * 2)
    assert await ask(*busy)
