"""Hand-made Modbus units that can misbehave, over TCP, RTU over TCP, or a pseudo-terminal."""

import asyncio
import contextlib
import os
import struct
import time
import tty
from collections import defaultdict

from consenso.base.addresses import Address
from consenso.controller.field.connection import connect
from consenso.kernel.wiring.modules import Framing, Parity, SerialLine
from consenso.kernel.wiring.tables import Table

TABLES = {
    **dict.fromkeys((1, 15), Table.COIL),
    2: Table.DISCRETE_INPUT,
    **dict.fromkeys((3, 16), Table.HOLDING_REGISTER),
    4: Table.INPUT_REGISTER,
}
LINKS = ("tcp", "rtu over tcp", "serial")
ECHOES = {
    "apart": lambda frame, reply: [frame, reply],
    "joined": lambda frame, reply: [frame + reply],
    "byte by byte": lambda frame, reply: [bytes([byte]) for byte in frame + reply],
    "split in the reply": lambda frame, reply: [frame[:-1], frame[-1:] + reply[:3], reply[3:]],
    "twice": lambda frame, reply: [frame, frame, reply],
    "with a stray 0": lambda frame, reply: [frame + b"\0", reply],
    "cut short": lambda frame, reply: [frame[:-1], reply],
}
"""The pieces in which a line that echoes gives back a request and its reply, if there is one."""


class Unit:
    """Discrete inputs are 1 until set otherwise. `trouble` changes how it replies."""

    def __init__(self):
        self.values = {table: defaultdict(int) for table in Table}
        self.values[Table.DISCRETE_INPUT] = defaultdict(lambda: 1)
        self.coils = self.values[Table.COIL]
        self.inputs = self.values[Table.DISCRETE_INPUT]
        self.size = 65_536
        """Of each table."""
        self.trouble = None
        self.requests = []
        self.writes = []
        self.written_at = 0
        self.held_back = None

    def answer(self, request):
        function, address, count = struct.unpack("!BHH", request[:5])
        self.requests.append((function, address, count))
        if self.trouble == "silent":
            return None
        if self.trouble == "exception":
            return bytes([function | 0x80, 4])
        if address + count > self.size:
            return bytes([function | 0x80, 2])
        reply = (self._write if function in (15, 16) else self._read)(request, address, count)
        if self.trouble == "wrong function":
            return bytes([3, 2, 0, 0])
        if function == 2 and self.trouble == "late":
            self.held_back, self.trouble = reply, None
            return None
        if function == 2 and self.held_back:
            # The worst moment for a late reply: just as the next such request is waiting.
            reply, self.held_back = self.held_back, None
        return reply

    def _write(self, request, address, count):
        if request[0] == 15:
            values = [int.from_bytes(request[6:], "little") >> n & 1 for n in range(count)]
        else:
            values = list(struct.unpack(f"!{count}H", request[6:]))
        self.values[TABLES[request[0]]].update(enumerate(values, address))
        self.writes.append((address, values))
        self.written_at = time.monotonic()
        return struct.pack("!BHH", request[0], address + (self.trouble == "wrong echo"), count)

    def _read(self, request, address, count):
        table = TABLES[request[0]]
        values = [self.values[table][at] for at in range(address, address + count)]
        if table.holds_bits:
            data = sum(v << n for n, v in enumerate(values)).to_bytes((count + 7) // 8, "little")
        else:
            data = struct.pack(f"!{count}H", *values)
        data = {"short": data[:-1], "long": data + b"\xff\xff"}.get(self.trouble, data)
        return bytes([request[0], len(data)]) + data


def crc(frame):
    value = 0xFFFF
    for byte in frame:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ (0xA001 if value & 1 else 0)
    return value.to_bytes(2, "little")


class Line:
    """Units by their id. `keys` is how a plant file reaches them."""

    def __init__(self):
        self.units = defaultdict(Unit)
        self.writers = []
        self.address = self.keys = None
        self.echo = None
        """One of ECHOES."""

    async def give_back(self, write, frame, reply):
        first, *rest = self.echo(frame, reply) if self.echo else [reply]
        write(first)
        for piece in rest:
            await asyncio.sleep(0.001)
            write(piece)

    def hang_up(self):
        for writer in self.writers:
            writer.close()

    async def serve_tcp(self, reader, write):
        while True:
            frame = await reader.readexactly(7)
            id_, _, size, number = struct.unpack("!HHHB", frame)
            frame += await reader.readexactly(size - 1)
            unit = self.units[number]
            is_late = unit.held_back is not None
            if reply := unit.answer(frame[7:]):
                # Transaction 0 passes for the answer to any request.
                id_ = 0 if is_late else id_
                reply = struct.pack("!HHHB", id_, 0, len(reply) + 1, number) + reply
            await self.give_back(write, frame, reply or b"")

    async def serve_rtu(self, reader, write):
        while True:
            frame = await reader.readexactly(7)
            frame += await reader.readexactly(frame[6] + 2 if frame[1] in (15, 16) else 1)
            assert crc(frame[:-2]) == frame[-2:]
            unit = self.units[frame[0]]
            if reply := unit.answer(frame[1:-2]):
                reply = frame[:1] + reply
                reply += b"\0\0" if unit.trouble == "noise" else crc(reply)
            await self.give_back(write, frame, reply or b"")


@contextlib.asynccontextmanager
async def serve_line(link="tcp"):
    line = Line()
    async with (_serial if link == "serial" else _socket)(line, link):
        yield line


@contextlib.asynccontextmanager
async def connected(link, timeout):
    """A line, and our connection to it."""
    framing = Framing.TCP if link == "tcp" else Framing.RTU
    async with serve_line(link) as line, connect(line.address, timeout, framing) as connection:
        yield line, connection


@contextlib.asynccontextmanager
async def _socket(line, link):
    async def converse(reader, writer):
        line.writers.append(writer)
        # Python 3.11 logs a traceback for a handler that ends cancelled.
        endings = OSError, asyncio.IncompleteReadError, asyncio.CancelledError
        with contextlib.closing(writer), contextlib.suppress(*endings):
            await (line.serve_tcp if link == "tcp" else line.serve_rtu)(reader, writer.write)

    with contextlib.closing(await asyncio.start_server(converse, "127.0.0.1", 0)) as server:
        line.address = Address(*server.sockets[0].getsockname())
        line.keys = f"address: {line.address}" + ", framing: rtu" * (link != "tcp")
        yield
        line.hang_up()


@contextlib.asynccontextmanager
async def _serial(line, _link):
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    loop, reader = asyncio.get_running_loop(), asyncio.StreamReader()
    loop.add_reader(ours, lambda: reader.feed_data(os.read(ours, 1024)))
    serving = asyncio.create_task(line.serve_rtu(reader, lambda data: os.write(ours, data)))
    line.address = SerialLine(os.ttyname(theirs), 115200, Parity.NONE, 1)
    line.keys = f"serial: {os.ttyname(theirs)}, baud: 115200, parity: none"
    try:
        yield
        assert not serving.done()
    finally:
        serving.cancel()
        loop.remove_reader(ours)
        os.close(ours)
        os.close(theirs)
