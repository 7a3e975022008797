"""Modbus TCP's framing, for a client.

Every scan asks every module, and pymodbus takes several times as long over a request as this.
"""

from __future__ import annotations

import asyncio
import struct

from consenso.controller.field.client import CLOSED, Client
from consenso.controller.field.pdu import REFUSED, LinkError, ModbusRequest, Reply

_HEADER = struct.Struct(">HHHB")
"""Transaction, protocol, the length of what follows, and unit."""
_BUFFER_BYTES = 1024
_MOST_PDU_BYTES = 253
_LAST_TRANSACTION = 65_000


class MbapClient(Client, asyncio.BufferedProtocol):
    """A frame that does not answer the request, or that is its echo, is ignored."""

    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._buffer = memoryview(bytearray(_BUFFER_BYTES))
        self._data = b""
        self._transaction = self._unit = 0
        self._request = b""
        self._reply: asyncio.Future[bytes | None] | None = None

    async def exchange(self, unit: int, request: ModbusRequest, timeout: float) -> Reply:
        self._transaction = self._transaction % _LAST_TRANSACTION + 1
        self._unit, self._request, self._data = unit, request.pdu, b""
        self._reply = self._loop.create_future()
        header = _HEADER.pack(self._transaction, 0, len(request.pdu) + 1, unit)
        self._send(header + request.pdu)
        deadline = self._loop.call_later(timeout, self._settle, None)
        try:
            reply = await self._reply
        finally:
            deadline.cancel()
        if reply is None:
            raise LinkError("no reply in time" if self.is_open else CLOSED)
        return Reply(reply)

    def connection_lost(self, exc: Exception | None) -> None:
        self._settle(None)

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._buffer

    def buffer_updated(self, nbytes: int) -> None:
        self._data += self._buffer[:nbytes]
        while len(self._data) >= _HEADER.size:
            transaction, protocol, length, unit = _HEADER.unpack_from(self._data)
            if protocol != 0 or not 1 <= length - 1 <= _MOST_PDU_BYTES:
                # Nothing says where the next frame begins.
                self.close()
                return
            end = _HEADER.size + length - 1
            if len(self._data) < end:
                return
            reply, self._data = self._data[_HEADER.size : end], self._data[end:]
            # Some modules number every reply 0, and unit 0 asks for whichever unit there is.
            is_ours = transaction in (self._transaction, 0) and self._unit in (unit, 0)
            if (
                is_ours
                and self._request not in (b"", reply)
                and reply[0] & ~REFUSED == self._request[0]
            ):
                self._settle(reply)

    def _settle(self, reply: bytes | None) -> None:
        if self._reply and not self._reply.done():
            self._reply.set_result(reply)
