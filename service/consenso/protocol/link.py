"""The socket between the controller and its gateway. A message is its length, then MessagePack."""

from __future__ import annotations

import asyncio
import contextlib
import math
import socket
import struct
from collections.abc import AsyncIterator, Iterable
from typing import Protocol

import msgspec

from consenso.protocol.messages import ToController, ToGateway

MAX_BACKLOG_BYTES = 4_000_000
PIECE_BYTES = 65_536
_LENGTH = struct.Struct("!I")
_ENCODER = msgspec.msgpack.Encoder()
_TO_CONTROLLER: msgspec.msgpack.Decoder[ToController] = msgspec.msgpack.Decoder(ToController)
_TO_GATEWAY: msgspec.msgpack.Decoder[ToGateway] = msgspec.msgpack.Decoder(ToGateway)


class MalformedMessage(Exception):
    """It is MessagePack, but none of our messages. The next one can still be read."""


def encode(message: msgspec.Struct) -> bytes:
    try:
        return _ENCODER.encode(message)
    except UnicodeEncodeError:
        return _ENCODER.encode(_escaped(msgspec.to_builtins(message, builtin_types=[bytes])))


def _escaped(value: object) -> object:
    """A cause may name a file whose name is not UTF-8. That must not cost us the message."""
    if isinstance(value, str):
        return value.encode(errors="backslashreplace").decode()
    if isinstance(value, dict):
        return {_escaped(key): _escaped(item) for key, item in value.items()}
    return list(map(_escaped, value)) if isinstance(value, list | tuple) else value


def decode_for_controller(body: bytes) -> ToController:
    """Raises MalformedMessage, or another error if the bytes are not even MessagePack."""
    try:
        return _TO_CONTROLLER.decode(body)
    except msgspec.ValidationError as error:
        msgspec.msgpack.decode(body, type=msgspec.Raw)
        raise MalformedMessage(str(error)) from None


def decode_for_gateway(body: bytes) -> ToGateway:
    return _TO_GATEWAY.decode(body)


class Outlet(Protocol):
    """Sending never waits, so whoever sends without end must mind `is_backed_up`."""

    @property
    def is_backed_up(self) -> bool: ...

    def send(self, message: ToController | ToGateway) -> None: ...

    def send_encoded(self, body: bytes) -> None: ...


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

    def send(self, message: ToController | ToGateway) -> None:
        self.send_encoded(encode(message))

    def send_encoded(self, body: bytes) -> None:
        if not self._writer.is_closing():
            self._writer.write(_LENGTH.pack(len(body)) + body)

    async def send_in_pieces(self, body: bytes) -> None:
        """For a large body, which `send_encoded` would copy. Send no other meanwhile."""
        self._writer.write(_LENGTH.pack(len(body)))
        # If the other process has ended, whoever reads the link finds that out.
        with contextlib.suppress(ConnectionError):
            for start in range(0, len(body), PIECE_BYTES):
                self._writer.write(body[start : start + PIECE_BYTES])
                await self._writer.drain()

    async def send_at_leisure(self, messages: Iterable[ToGateway]) -> None:
        """Each waits until the last has been taken, so that others may be sent in between."""
        with contextlib.suppress(ConnectionError):
            for message in messages:
                self.send(message)
                await self._writer.drain()

    async def bodies(self, longest: float = math.inf) -> AsyncIterator[bytes]:
        """Ends when the other process does. Raises ValueError at a message that is too long."""
        while True:
            try:
                (length,) = _LENGTH.unpack(await self._reader.readexactly(_LENGTH.size))
                if length > longest:
                    raise ValueError(f"a message of {length} bytes is too long")
                body = await self._reader.readexactly(length)
            except (asyncio.IncompleteReadError, OSError):
                return
            yield body

    def close(self) -> None:
        self._writer.transport.abort()
