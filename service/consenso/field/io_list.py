"""The wiring list and the Modbus server's map, as rows for people."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from consenso.field.server_map import (
    Cell,
    Heartbeat,
    PushedInput,
    ServerMap,
    Status,
    coil_addresses,
)
from consenso.field.tables import Table
from consenso.field.wiring import ModuleWiring
from consenso.interface.declarations import Indication, Terminal, ValueType


class WiringRow(NamedTuple):
    module: str
    server: str
    unit: int
    direction: str
    table: Table
    address: int
    element: str
    terminal: str
    meaning: str


class ServerRow(NamedTuple):
    table: Table
    address: int
    access: str
    element: str
    member: str
    meaning: str


def wiring_rows(wirings: Sequence[ModuleWiring], cells: ServerMap) -> Iterator[WiringRow]:
    """A pushing PLC's terminals are given by their address on the daemon's own server."""
    coils = coil_addresses(cells)
    for wiring in wirings:
        module = wiring.module
        for direction, table, terminals in (
            ("input", Table.DISCRETE_INPUT, wiring.inputs),
            ("output", Table.COIL, wiring.outputs),
        ):
            for address, one in enumerate(terminals):
                place = (table, address) if module.address else (Table.COIL, coils[one.wire])
                yield WiringRow(
                    str(module.ref),
                    str(module.address or "consenso"),
                    module.unit,
                    direction,
                    *place,
                    one.element.path,
                    one.name,
                    one.description,
                )


def server_rows(cells: ServerMap) -> Iterator[ServerRow]:
    for (table, address), cell in cells.items():
        access = "write" if isinstance(cell, PushedInput | Heartbeat) else "read"
        yield ServerRow(table, address, access, *_describe(cell))


def _describe(cell: Cell) -> tuple[str, str, str]:
    match cell:
        case PushedInput(terminal=terminal):
            return _describe(terminal)
        case Indication(type=ValueType.CHOICE):
            numbered = ", ".join(f"{n} {word}" for n, word in enumerate(cell.choices))
            return cell.element.path, cell.name, f"{cell.description}: {numbered}"
        case Terminal() | Indication():
            return cell.element.path, cell.name, cell.description
        case Heartbeat(module=module):
            return module.path, "Heartbeat", "Must change within the module's timeout"
        case Status():
            return "", cell.name.title().replace("_", ""), cell.value
