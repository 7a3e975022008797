"""A Modbus connection, TCP or RTU, whose every reply is checked against its request.

No value, and no sign of life, rests on bytes that could be the line's echo of our own.
"""

from __future__ import annotations

import asyncio
import contextlib
from collections.abc import AsyncIterator, Sequence

from consenso.base.addresses import Address
from consenso.controller.field import pdu
from consenso.controller.field.client import Client
from consenso.controller.field.mbap import MbapClient
from consenso.controller.field.pdu import LinkError
from consenso.controller.field.rtu import RtuClient
from consenso.controller.field.serial_port import SerialPort
from consenso.kernel.wiring.channels import Cell, CellRange
from consenso.kernel.wiring.modules import Framing, SerialLine
from consenso.kernel.wiring.tables import ADDRESSES

__all__ = ["Connection", "LinkError", "connect"]

BITS_PER_CHARACTER = 11


class Connection:
    """One request at a time. `timeout` is for each reply, beyond its time on a serial line."""

    def __init__(self, client: Client, timeout: float) -> None:
        self.timeout = timeout
        self._client = client

    @property
    def is_open(self) -> bool:
        return self._client.is_open

    async def read(self, unit: int, block: CellRange) -> Sequence[int]:
        values: list[int] = []
        for part in _unmistakable(block):
            got, may_be_echo = await self._read_once(unit, part)
            if may_be_echo:
                await self._confirm_read(unit, part, got)
            values += got
        return values

    async def write(self, unit: int, block: CellRange, values: Sequence[int]) -> None:
        reply = await self._client.exchange(unit, pdu.write_request(block, values), self.timeout)
        pdu.require_written(block, reply.pdu)
        if reply.may_be_echo and await self.read(unit, block) != list(values):
            raise LinkError("its reply to a write may be an echo, and it holds other values")

    async def _read_once(self, unit: int, block: CellRange) -> tuple[list[int], bool]:
        reply = await self._client.exchange(unit, pdu.read_request(block), self.timeout)
        return pdu.values_read(block, reply.pdu), reply.may_be_echo

    async def _confirm_read(self, unit: int, block: CellRange, values: list[int]) -> None:
        """Asks for replies of another size, so that a late reply to `block` cannot pass for one."""
        image: dict[Cell, int] = {}
        for part in (part for other in _reshaped(block) for part in _unmistakable(other)):
            got, may_be_echo = await self._read_once(unit, part)
            if may_be_echo:
                raise LinkError("its replies cannot be told from the line's echo")
            image.update(zip(part.cells(), got, strict=True))
        if block.pick(image) != values:
            raise LinkError("its reply to a read may be an echo, and a second read differs")


def _unmistakable(block: CellRange) -> list[CellRange]:
    """The block, in parts if its own request could pass for its reply."""
    if not pdu.read_could_answer_itself(block):
        return [block]
    return [part for half in _reshaped(block) for part in _unmistakable(half)]


def _reshaped(block: CellRange) -> list[CellRange]:
    """Its halves. Where their replies would be no shorter, one block that is just long enough."""
    table, address, size = block
    in_shortest_reply = 8 if table.holds_bits else 1
    if size > in_shortest_reply:
        half = size // 2
        return [CellRange(table, address, half), CellRange(table, address + half, size - half)]
    longer = in_shortest_reply + 1
    return [CellRange(table, min(address, ADDRESSES - longer), longer)]


@contextlib.asynccontextmanager
async def connect(
    address: Address | SerialLine, timeout: float, framing: Framing = Framing.TCP
) -> AsyncIterator[Connection]:
    client: MbapClient | RtuClient
    if isinstance(address, SerialLine):
        client = RtuClient(BITS_PER_CHARACTER / address.baud)
        SerialPort(address, client)
    else:
        client = MbapClient() if framing is Framing.TCP else RtuClient()
    with contextlib.closing(client):
        if isinstance(address, Address):
            try:
                async with asyncio.timeout(timeout):
                    await asyncio.get_running_loop().create_connection(lambda: client, *address)
            except (OSError, ValueError) as error:
                raise LinkError(f"cannot connect to {address}") from error
        yield Connection(client, timeout)
