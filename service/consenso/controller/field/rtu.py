"""A Modbus RTU client, on a serial port or through a transparent serial server.

pymodbus's would take an echo of the request for the reply.
"""

from __future__ import annotations

import asyncio
import contextlib
from collections import deque

from consenso.controller.field.client import CLOSED, Client
from consenso.controller.field.pdu import LinkError, ModbusRequest, Reply
from consenso.controller.field.rtu_frames import FRAMING_BYTES, find_reply, to_frame

MIN_FRAME_GAP_S = 0.00175
ECHO_PAUSE_S = 0.02
"""How long the rest of an echo may take. A USB adapter holds bytes back for up to 16 ms."""
_FRAMES_REMEMBERED = 16
"""An echo that comes very late is that of an earlier request."""
_MOST_HEARD_BYTES = 1024
"""Room for the longest echo and reply, so that a babbling line costs little."""


class RtuClient(Client, asyncio.Protocol):
    """`character_s` is a byte's time on the line, or 0 if unknown."""

    def __init__(self, character_s: float = 0.0) -> None:
        self._character_s = character_s
        self._sent: deque[bytes] = deque(maxlen=_FRAMES_REMEMBERED)
        self._heard = b""
        self._news = asyncio.Event()

    async def exchange(self, unit: int, request: ModbusRequest, timeout: float) -> Reply:
        """`timeout` is beyond the time that the request and its reply take on the line."""
        if self._character_s:
            await asyncio.sleep(max(3.5 * self._character_s, MIN_FRAME_GAP_S))
        frame = to_frame(unit, request.pdu)
        self._sent.appendleft(frame)
        self._heard = b""
        self._send(frame)
        characters = len(frame) + 4 + request.reply_size + FRAMING_BYTES
        clock = asyncio.get_running_loop().time
        deadline = clock() + timeout + characters * self._character_s
        reply = None
        while reply is None or reply.may_be_echo:
            patience = deadline - clock()
            if reply:
                patience = min(patience, ECHO_PAUSE_S + 4 * self._character_s)
            if not await self._hears_more(patience):
                break
            reply = find_reply(self._heard, unit, request, self._sent)
        if reply is None:
            raise LinkError(self._why_no_reply(frame))
        return reply

    def connection_lost(self, exc: Exception | None) -> None:
        self._news.set()

    def data_received(self, data: bytes) -> None:
        if len(self._heard) < _MOST_HEARD_BYTES:
            self._heard = (self._heard + data)[:_MOST_HEARD_BYTES]
            self._news.set()

    async def _hears_more(self, patience: float) -> bool:
        before = len(self._heard)
        self._news.clear()
        if self.is_open:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(patience):
                    await self._news.wait()
        return len(self._heard) > before

    def _why_no_reply(self, frame: bytes) -> str:
        if not self.is_open:
            return CLOSED
        if self._heard == frame:
            return "no reply in time, only the line's echo of the request"
        return "no reply in time, only noise or other frames" if self._heard else "no reply in time"
