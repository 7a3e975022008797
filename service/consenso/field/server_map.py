"""Where everything is on the daemon's own Modbus server. Addresses count from 0."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from consenso.field.tables import Table
from consenso.field.wiring import ModuleWiring
from consenso.interface.declarations import Indication, Logic, Terminal, ValueType
from consenso.names import Ref
from consenso.problems import UsageError

PUSHED_INPUTS_AT = 30_000
BOOLEANS_AT = 20_000
NUMBERS_AT = 100
_END = 65_536


class Status(Enum):
    SCAN_COUNT = "Counts scans, and wraps at 65536"
    PERIOD = "The scan period in milliseconds"


@dataclass(frozen=True)
class PushedInput:
    module: Ref
    index: int
    terminal: Terminal


@dataclass(frozen=True)
class Heartbeat:
    module: Ref


Cell = Terminal | Indication | PushedInput | Heartbeat | Status
ServerMap = dict[tuple[Table, int], Cell]


def map_server(logic: Logic, wirings: Sequence[ModuleWiring]) -> ServerMap:
    pushing = [wiring for wiring in wirings if wiring.module.address is None]
    pushed = [
        PushedInput(wiring.module.ref, index, terminal)
        for wiring in pushing
        for index, terminal in enumerate(wiring.inputs)
    ]
    indications = logic.indications()
    booleans = [one for one in indications if one.type is ValueType.BOOLEAN]
    numbers = [one for one in indications if one.type in (ValueType.CHOICE, ValueType.COUNT)]
    ranges: list[tuple[Table, int, int, Sequence[Cell]]] = [
        (Table.COIL, 0, PUSHED_INPUTS_AT, [one for w in wirings for one in w.outputs]),
        (Table.COIL, PUSHED_INPUTS_AT, _END, pushed),
        (Table.DISCRETE_INPUT, 0, BOOLEANS_AT, [one for w in wirings for one in w.inputs]),
        (Table.DISCRETE_INPUT, BOOLEANS_AT, _END, booleans),
        (Table.INPUT_REGISTER, 0, NUMBERS_AT, list(Status)),
        (Table.INPUT_REGISTER, NUMBERS_AT, _END, numbers),
        (Table.HOLDING_REGISTER, 0, _END, [Heartbeat(w.module.ref) for w in pushing]),
    ]
    cells: ServerMap = {}
    for table, start, end, content in ranges:
        if len(content) > end - start:
            raise UsageError(f"the plant overflows the Modbus server's {table} table: split it")
        cells |= {(table, address): cell for address, cell in enumerate(content, start)}
    return cells


def coil_addresses(cells: ServerMap) -> dict[tuple[Ref, str], int]:
    """Of every output, and of every pushed input."""
    found = {}
    for (table, address), cell in cells.items():
        if table is Table.COIL and isinstance(cell, Terminal | PushedInput):
            found[(cell.terminal if isinstance(cell, PushedInput) else cell).wire] = address
    return found
