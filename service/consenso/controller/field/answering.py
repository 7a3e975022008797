"""A Modbus server's reply to one request, for functions 1 to 6, 15 and 16."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from consenso.controller.field import pdu
from consenso.kernel.wiring.channels import CellRange
from consenso.kernel.wiring.tables import Table

READS = {function: table for table, function in pdu.READS.items()}
SINGLE_WRITES = {5: Table.COIL, 6: Table.HOLDING_REGISTER}
BLOCK_WRITES = {function: table for table, function in pdu.WRITES.items()}
NO_SUCH_FUNCTION, NO_SUCH_ADDRESS, WRONG_VALUE, DEVICE_FAILURE = 1, 2, 3, 4
_COIL_VALUES = {0: 0, 0xFF00: 1}


class Unit(Protocol):
    """What a server serves. It raises LookupError for an address that is absent or not writable."""

    def answers(self) -> bool:
        """While it does not, a request gets no reply at all."""

    def read(self, table: Table, address: int, count: int) -> Sequence[int]: ...

    def write(self, table: Table, address: int, values: Sequence[int]) -> None: ...


def answer(unit: Unit, request: bytes) -> bytes | None:
    try:
        return _carry_out(unit, request) if unit.answers() else None
    except LookupError:
        return refusal(request, NO_SUCH_ADDRESS)
    except Exception:  # A fault in what is served must not end the process that serves it.
        return refusal(request, DEVICE_FAILURE)


def refusal(request: bytes, exception: int) -> bytes:
    return bytes((request[0] | pdu.REFUSED, exception))


def _carry_out(unit: Unit, request: bytes) -> bytes:
    function, head, data = request[0], request[: pdu.RANGE.size], request[pdu.RANGE.size :]
    table = READS.get(function) or SINGLE_WRITES.get(function) or BLOCK_WRITES.get(function)
    if table is None:
        return refusal(request, NO_SUCH_FUNCTION)
    if len(head) < pdu.RANGE.size:
        return refusal(request, WRONG_VALUE)
    _, address, number = pdu.RANGE.unpack(head)
    if function in SINGLE_WRITES:
        value = _COIL_VALUES.get(number) if table.holds_bits else number
        if value is None or data:
            return refusal(request, WRONG_VALUE)
        unit.write(table, address, [value])
        return head
    block = CellRange(table, address, number)
    size = pdu.data_size(block)
    if function in READS:
        if not 1 <= number <= table.read_limit or data:
            return refusal(request, WRONG_VALUE)
        return bytes((function, size)) + pdu.encode_values(block, unit.read(*block))
    if not 1 <= number <= table.write_limit or len(data) != 1 + size or data[0] != size:
        return refusal(request, WRONG_VALUE)
    unit.write(table, address, pdu.decode_values(block, data[1:]))
    return head
