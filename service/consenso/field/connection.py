"""A Modbus TCP connection whose replies are checked, because pymodbus's are not."""

from __future__ import annotations

import contextlib
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from functools import partial

from pymodbus.client import AsyncModbusTcpClient
from pymodbus.exceptions import ModbusException
from pymodbus.pdu import ModbusPDU

from consenso.field.tables import Table
from consenso.files.values import Address
from consenso.lifetime import raise_if_cancelled

MAX_READ_BITS = 2000
MAX_WRITE_BITS = 1968


class LinkError(Exception):
    """The connection must be dropped: a late reply on it could be taken for the next one."""


class Connection:
    def __init__(self, client: AsyncModbusTcpClient, unit: int) -> None:
        self._client = client
        self._unit = unit

    async def read_bits(self, table: Table, address: int, count: int) -> list[bool]:
        client = self._client
        read = client.read_coils if table is Table.COIL else client.read_discrete_inputs
        bits: list[bool] = []
        for offset in range(0, count, MAX_READ_BITS):
            wanted = min(MAX_READ_BITS, count - offset)
            reply = await _ask(partial(read, address + offset, count=wanted, device_id=self._unit))
            if len(reply.bits) != (wanted + 7) // 8 * 8:
                raise LinkError(f"asked for {wanted} bits and got {len(reply.bits)}")
            bits += reply.bits[:wanted]
        return bits

    async def write_coils(self, address: int, values: Sequence[bool]) -> None:
        for offset in range(0, len(values), MAX_WRITE_BITS):
            start, part = address + offset, list(values[offset : offset + MAX_WRITE_BITS])
            expected = (start, len(part))
            reply = await _ask(partial(self._client.write_coils, start, part, device_id=self._unit))
            if (reply.address, reply.count) != expected:
                raise LinkError("the reply to a write names other coils")

    async def write_register(self, address: int, value: int) -> None:
        await _ask(partial(self._client.write_register, address, value, device_id=self._unit))


async def _ask(request: Callable[[], Awaitable[ModbusPDU]]) -> ModbusPDU:
    try:
        reply = await request()
    except (ModbusException, OSError) as error:
        raise LinkError("no reply in time, or the connection closed") from error
    finally:
        raise_if_cancelled()
    if reply.isError():
        raise LinkError(f"it replied with Modbus exception {reply.exception_code}")
    return reply


@contextlib.asynccontextmanager
async def connect(address: Address, unit: int, timeout: float) -> AsyncIterator[Connection]:
    # The library's retries would hide a dead module for nine seconds.
    client = AsyncModbusTcpClient(
        address.host, port=address.port, timeout=timeout, retries=0, reconnect_delay=0
    )
    try:
        connected = await client.connect()
        raise_if_cancelled()
        if not connected:
            raise LinkError(f"cannot connect to {address}")
        yield Connection(client, unit)
    finally:
        client.close()
