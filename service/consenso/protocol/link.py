"""Messages between the vital process and its gateway: a JSON header, and optional raw bytes.

vital -> gateway   start (plant and settings), state, health, chores, event, alarms, verdict
gateway -> vital   subscribe, ready, alive, failed, command, record
"""

from __future__ import annotations

import asyncio
import json
import math
import socket
import struct
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass
from typing import Any

from consenso.base.names import Ref
from consenso.kernel.commands import Verdict

MAX_BACKLOG_BYTES = 4_000_000
STATE_AT_LEAST_EVERY_S = 0.5
COMMAND_LIFETIME_S = 2.0
"""A command that has waited longer for its scan is refused (GEN-5)."""
MAX_TEXT_LENGTH = 500
_SIZES = struct.Struct("!II")

Message = dict[str, Any]


class ProcessLink:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader = reader
        self._writer = writer

    @classmethod
    async def over(cls, end: socket.socket) -> ProcessLink:
        return cls(*await asyncio.open_connection(sock=end))

    @property
    def is_backed_up(self) -> bool:
        return self._writer.transport.get_write_buffer_size() > MAX_BACKLOG_BYTES

    def send(self, kind: str, blob: bytes = b"", /, **fields: Any) -> None:
        """Never waits. A caller that sends without end must mind `is_backed_up`."""
        if not self._writer.is_closing():
            header = json.dumps({"kind": kind, **fields}).encode()
            self._writer.write(_SIZES.pack(len(header), len(blob)) + header + blob)

    async def messages(self, longest: float = math.inf) -> AsyncIterator[tuple[Message, bytes]]:
        """Ends when the other process does. Raises ValueError at bytes that are no message."""
        while True:
            try:
                header_size, blob_size = _SIZES.unpack(await self._reader.readexactly(_SIZES.size))
                if header_size + blob_size > longest:
                    raise ValueError(f"a message of {header_size + blob_size} bytes is too long")
                body = await self._reader.readexactly(header_size + blob_size)
            except (asyncio.IncompleteReadError, OSError):
                return
            yield json.loads(body[:header_size]), body[header_size:]

    def close(self) -> None:
        self._writer.transport.abort()


@dataclass(frozen=True)
class Order:
    """A command from a gateway or a neighbour, and the way back to that same sender."""

    message: Message
    reply: Callable[[Verdict], None]
    is_forwarded: bool = False
    """A neighbour has checked the user's rights, and tells its own clients of the outcome."""

    @property
    def element(self) -> Ref:
        return Ref.from_path(self.message["element"])

    @property
    def command(self) -> str:
        return str(self.message["command"])

    @property
    def path(self) -> str:
        return self.element.member(self.command)
