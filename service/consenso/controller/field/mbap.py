"""Modbus TCP's framing, and its client."""

from __future__ import annotations

import asyncio
import struct

from consenso.controller.field.client import CLOSED, ModbusClient, OutcomeListener
from consenso.controller.field.pdu import REFUSED, LinkError, ModbusReply, UnitRequest

HEADER = struct.Struct(">HHHB")
"""Transaction, protocol, the length of what follows, and unit."""
MOST_PDU_BYTES = 253
_BUFFER_BYTES = 1024
_LAST_TRANSACTION = 65_000


class MbapClient(ModbusClient, asyncio.BufferedProtocol):
    """A frame that does not answer the request, or that is its echo, is ignored."""

    def __init__(self) -> None:
        super().__init__()
        self._buffer = memoryview(bytearray(_BUFFER_BYTES))
        self._data = b""
        self._transaction = self._unit = 0
        self._request = b""
        self._reply = ModbusReply(b"")

    def ask(self, question: UnitRequest, timeout: float, listener: OutcomeListener) -> None:
        self._transaction = self._transaction % _LAST_TRANSACTION + 1
        self._unit, (request, _) = question
        self._request, self._data, self._listener = request, b"", listener
        self._wait(timeout)
        header = HEADER.pack(self._transaction, 0, len(request) + 1, self._unit)
        self._send(header + request, request[0])

    def _wait_ended(self) -> None:
        self._settle(LinkError("no reply in time" if self.is_open else CLOSED))

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._buffer

    def buffer_updated(self, nbytes: int) -> None:
        self._data += self._buffer[:nbytes]
        while len(self._data) >= HEADER.size:
            transaction, protocol, length, unit = HEADER.unpack_from(self._data)
            if protocol != 0 or not 1 <= length - 1 <= MOST_PDU_BYTES:
                # Nothing says where the next frame begins.
                self.close()
                return
            end = HEADER.size + length - 1
            if len(self._data) < end:
                return
            reply, self._data = self._data[HEADER.size : end], self._data[end:]
            # Some modules number every reply 0, and unit 0 asks for whichever unit there is.
            is_ours = transaction in (self._transaction, 0) and self._unit in (unit, 0)
            if (
                is_ours
                and self._request not in (b"", reply)
                and reply[0] & ~REFUSED == self._request[0]
            ):
                if reply != self._reply.pdu:
                    self._reply = ModbusReply(reply)
                self._settle(self._reply)
