"""Connections between the processes, which can be cut or held up."""

from __future__ import annotations

import asyncio
import contextlib
import itertools
import random
import socket
from asyncio import StreamReader, StreamWriter

from consenso.base.addresses import Address

# Below the ports that the system hands out, so that none is taken while its server restarts.
_PORTS = itertools.count(random.randrange(10_000, 19_000))


def free_address() -> Address:
    for port in itertools.islice(_PORTS, 1000):
        with contextlib.suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return Address("127.0.0.1", port)
    raise OSError("no port is free on loopback")


class Cable:
    """Passes TCP on to `far`. While it is blocked, bytes wait in it, and arrive late.

    As on a real network, they never arrive if their sender resets the connection meanwhile.
    """

    def __init__(self, far: Address, source: str = "127.0.0.1") -> None:
        """The far end sees connections come from the loopback address `source`."""
        self.far, self.near, self._source = far, free_address(), source
        self._open = asyncio.Event()
        self._open.set()
        self._ends: set[StreamWriter] = set()

    async def lay(self) -> None:
        self._server = await asyncio.start_server(self._join, *self.near)

    def cut(self) -> None:
        for end in list(self._ends):
            end.transport.abort()

    def unplug(self) -> None:
        self._open.clear()

    def plug(self) -> None:
        self._open.set()

    async def block(self, seconds: float) -> None:
        self.unplug()
        await asyncio.sleep(seconds)
        self.plug()

    async def _join(self, reader: StreamReader, writer: StreamWriter) -> None:
        with contextlib.suppress(OSError, asyncio.CancelledError), contextlib.closing(writer):
            self._ends.add(writer)
            await self._open.wait()
            source = self._source, 0
            far_reader, far_writer = await asyncio.open_connection(*self.far, local_addr=source)
            with contextlib.closing(far_writer):
                there, back = self._carry(reader, far_writer), self._carry(far_reader, writer)
                await asyncio.gather(there, back)
        self._ends.discard(writer)

    async def _carry(self, reader: StreamReader, writer: StreamWriter) -> None:
        self._ends.add(writer)
        with contextlib.suppress(OSError):
            while data := await reader.read(65_536):
                was_held = not self._open.is_set()
                await self._open.wait()
                if not ((was_held and reader.exception()) or writer.is_closing()):
                    writer.write(data)
        await self._open.wait()  # News of a hang-up does not cross a blocked cable either.
        # An end that has only finished sending may still be listening.
        with contextlib.suppress(OSError):
            writer.close() if reader.exception() else writer.write_eof()
        self._ends.discard(writer)
