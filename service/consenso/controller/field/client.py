"""What the Modbus TCP and RTU clients have in common."""

from __future__ import annotations

import asyncio
from abc import ABC, abstractmethod

from consenso.controller.field.pdu import LinkError, ModbusRequest, Reply

CLOSED = "the connection closed"


class Client(asyncio.BaseProtocol, ABC):
    """Takes one request at a time."""

    _transport: asyncio.WriteTransport | None = None

    @abstractmethod
    async def exchange(self, unit: int, request: ModbusRequest, timeout: float) -> Reply:
        """Raises LinkError if the time or the connection ends first."""

    @property
    def is_open(self) -> bool:
        return self._transport is not None and not self._transport.is_closing()

    def close(self) -> None:
        if self._transport:
            self._transport.abort()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        assert isinstance(transport, asyncio.WriteTransport)
        self._transport = transport

    def _send(self, frame: bytes) -> None:
        if self._transport is None or self._transport.is_closing():
            raise LinkError(CLOSED)
        self._transport.write(frame)
