"""A Modbus TCP server over plain callbacks. All use of pymodbus's server side is here.

pymodbus's own datastore keeps a copy of the values, ignores `readonly` on coils and calls its
hook for our writes as well as a client's. So the server is handed a context of ours instead.
"""

from __future__ import annotations

import asyncio
import contextlib
import ipaddress
import time
from collections.abc import AsyncIterator, Mapping, Sequence
from ipaddress import IPv4Network, IPv6Network
from typing import Any, Protocol

import structlog
from pymodbus import FramerType
from pymodbus.constants import ExcCodes
from pymodbus.exceptions import NoSuchIdException
from pymodbus.pdu import ExceptionResponse, ModbusPDU
from pymodbus.server import ModbusTcpServer
from pymodbus.server.requesthandler import ServerRequestHandler
from pymodbus.simulator import DataType, SimData, SimDevice

from consenso.base.addresses import Address
from consenso.base.problems import UsageError
from consenso.kernel.wiring.tables import Table

_TABLES = {
    **dict.fromkeys((1, 5, 15), Table.COIL),
    2: Table.DISCRETE_INPUT,
    **dict.fromkeys((3, 6, 16), Table.HOLDING_REGISTER),
    4: Table.INPUT_REGISTER,
}
_READS = (1, 2, 3, 4)
_MAX_HOSTS_REPORTED = 100
MAX_CONNECTIONS = 100
_MAX_WAITING = 16
_BYTES_PER_READ = 512

log = structlog.get_logger(__name__)


class Unit(Protocol):
    """Both methods raise LookupError for an address that is not there, or not writable."""

    def answers(self) -> bool: ...

    def read(self, table: Table, address: int, count: int) -> Sequence[int]: ...

    def write(self, table: Table, address: int, values: Sequence[int]) -> None: ...


class _Context:
    def __init__(self, units: Mapping[int | None, Unit]) -> None:
        self._units = units

    def _unit(self, id_: int) -> Unit:
        unit = self._units.get(id_) or self._units.get(None)
        if unit is None or not unit.answers():
            raise NoSuchIdException(str(id_))
        return unit

    async def async_getValues(
        self, device_id: int, func_code: int, address: int, count: int = 1
    ) -> list[int] | ExcCodes:
        if func_code not in _TABLES:
            return ExcCodes.ILLEGAL_FUNCTION
        try:
            return list(self._unit(device_id).read(_TABLES[func_code], address, count))
        except LookupError:
            return ExcCodes.ILLEGAL_ADDRESS

    async def async_setValues(
        self, device_id: int, func_code: int, address: int, values: list[int]
    ) -> ExcCodes | None:
        if func_code not in _TABLES:
            return ExcCodes.ILLEGAL_FUNCTION
        try:
            self._unit(device_id).write(_TABLES[func_code], address, values)
        except LookupError:
            return ExcCodes.ILLEGAL_ADDRESS
        return None


class _Connection(ServerRequestHandler):
    """The scan runs in this event loop, so clients take turns, and a hasty one is made to wait."""

    def __init__(self, server: _Server) -> None:
        super().__init__(server, None, None, None)  # type: ignore[no-untyped-call]
        self.heard_at = time.monotonic()
        self._in_order = asyncio.Lock()
        self._waiting = 0
        self._is_behind = False

    def connection_made(self, transport: Any) -> None:
        # asyncio would hand over 20,000 requests at once, and pymodbus would parse them all.
        transport.max_size = _BYTES_PER_READ
        super().connection_made(transport)

    def pause_writing(self) -> None:
        self._is_behind = True

    def resume_writing(self) -> None:
        self._is_behind = False
        self._pace(0)

    async def handle_request(self, pdu: ModbusPDU, addr: Any = None) -> None:
        self.heard_at = time.monotonic()
        self._pace(+1)
        try:
            async with self._in_order, self.server.turn:
                await self._answer(pdu, addr)
                await asyncio.sleep(0)
        finally:
            self._pace(-1)

    def _pace(self, more_waiting: int) -> None:
        self._waiting += more_waiting
        transport: Any = self.transport
        if transport and (self._is_behind or self._waiting >= _MAX_WAITING):
            transport.pause_reading()
        elif transport:
            transport.resume_reading()

    async def _answer(self, pdu: ModbusPDU, addr: Any) -> None:
        if pdu.function_code in _READS or self.server.admits_writer(self.transport):
            await super().handle_request(pdu, addr)
        else:
            code = ExcCodes.ILLEGAL_FUNCTION
            refusal = ExceptionResponse(pdu.function_code, code, pdu.dev_id, pdu.transaction_id)
            self.pdu_send(refusal, addr)


class _Server(ModbusTcpServer):
    writers: Sequence[IPv4Network | IPv6Network] | None = None
    reported: frozenset[str] = frozenset()
    turn: asyncio.Lock

    def callback_new_connection(self) -> _Connection:
        # Forgotten connections must not use up the descriptors that the journal needs.
        connections: list[Any] = list(self.active_connections.values())
        if len(connections) >= MAX_CONNECTIONS:
            idlest = min(connections, key=lambda connection: connection.heard_at)
            if idlest.transport:
                idlest.transport.abort()
            idlest.close()
        return _Connection(self)

    def admits_writer(self, transport: Any) -> bool:
        if self.writers is None:
            return True
        peer = transport and transport.get_extra_info("peername")
        if not peer:
            return False
        host = ipaddress.ip_address(peer[0])
        if any(host in network for network in self.writers):
            return True
        if peer[0] not in self.reported and len(self.reported) < _MAX_HOSTS_REPORTED:
            self.reported |= {peer[0]}
            log.warning("Modbus write refused: the host is not in modbus_writers", host=peer[0])
        return False


@contextlib.asynccontextmanager
async def serve_modbus(
    address: Address,
    units: Mapping[int | None, Unit],
    writers: Sequence[IPv4Network | IPv6Network] | None = None,
    rtu: bool = False,
) -> AsyncIterator[Address]:
    """Serves the units by their id, or under `None` by any id. Yields the address bound.

    With `writers`, every other host may only read.
    """
    unused = SimDevice(0, simdata=SimData(0, datatype=DataType.REGISTERS))
    framer = FramerType.RTU if rtu else FramerType.SOCKET
    server: Any = _Server(unused, address=address, framer=framer, ignore_missing_devices=True)
    server.context, server.writers, server.turn = _Context(units), writers, asyncio.Lock()
    try:
        await server.serve_forever(background=True)
    except RuntimeError:
        message = f"cannot serve Modbus on {address}: it is in use, or not this machine's"
        raise UsageError(message) from None
    try:
        yield Address(address.host, server.transport.sockets[0].getsockname()[1])
    finally:
        await server.shutdown()
