"""The connection between the two daemons: frames that vouch for themselves.

It has the defences of the neighbours' link. Each side opens with a random number, and the key of
the connection is made from both, the link key and the pair's name. So nothing recorded earlier, or
meant for another pair, passes. Each frame's check values cover its direction and its place in the
stream, so none can be repeated, left out or sent back. Its age is bounded by the stamps inside.
"""

from __future__ import annotations

import asyncio
import contextlib
import hmac
import secrets
import struct

VERSION = 1
LINGER_S = 5.0
MAX_BACKLOG_BYTES = 200_000_000
"""Room for the largest image, and for the scans that pass while it is read."""
_GREETING = b"consenso pair" + bytes([VERSION])
_NONCE_BYTES = _CHECK_BYTES = 16
_LENGTH = struct.Struct("!I")
_PLACE = struct.Struct("!?Q")


class WireBroken(Exception):
    pass


class WireRefused(WireBroken):
    """The other end is there, but is not our partner."""


class PairWire:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader = reader
        self._writer = writer
        self._key = b""
        self._is_caller = False
        self._sent = self._received = 0

    async def greet(self, key: bytes, pair: str, *, is_caller: bool) -> None:
        ours = secrets.token_bytes(_NONCE_BYTES)
        self._writer.write(_GREETING + ours)
        if await self._read(len(_GREETING)) != _GREETING:
            raise WireRefused(f"it does not speak version {VERSION} of the pair's protocol")
        theirs = await self._read(_NONCE_BYTES)
        nonces = ours + theirs if is_caller else theirs + ours
        self._key = hmac.digest(key, _GREETING + nonces + pair.encode(), "sha256")
        self._is_caller = is_caller
        # An empty frame each way, so that both ends learn of a wrong key.
        self.send(b"")
        await self.receive()

    def send(self, body: bytes) -> None:
        """Never waits. A partner that is hopelessly behind is cut off."""
        if self._writer.transport.get_write_buffer_size() > MAX_BACKLOG_BYTES:
            self.abort()
        if self._writer.is_closing():
            return
        place, length = _PLACE.pack(self._is_caller, self._sent), _LENGTH.pack(len(body))
        self._sent += 1
        head = length + self._check(place + length)
        self._writer.write(head + body + self._check(place + length + body))

    async def receive(self) -> bytes:
        """The length has a check value of its own, so that a stranger cannot fill our memory."""
        place = _PLACE.pack(not self._is_caller, self._received)
        self._received += 1
        length = await self._read_checked(place, _LENGTH.size)
        return await self._read_checked(place + length, *_LENGTH.unpack(length))

    def finish(self) -> None:
        """Sends no more, but goes on reading. To close now could cost the other our last frames."""
        with contextlib.suppress(OSError):
            self._writer.write_eof()
        asyncio.get_running_loop().call_later(LINGER_S, self.abort)

    def abort(self) -> None:
        self._writer.transport.abort()

    async def _read_checked(self, before: bytes, size: int) -> bytes:
        checked = await self._read(size + _CHECK_BYTES)
        data = checked[:size]
        if not hmac.compare_digest(checked[size:], self._check(before + data)):
            raise WireRefused("its check value is wrong: the link key differs, or it was damaged")
        return data

    async def _read(self, size: int) -> bytes:
        try:
            return await self._reader.readexactly(size)
        except (asyncio.IncompleteReadError, OSError):
            raise WireBroken("the connection closed") from None

    def _check(self, data: bytes) -> bytes:
        return hmac.digest(self._key, data, "sha256")[:_CHECK_BYTES]
