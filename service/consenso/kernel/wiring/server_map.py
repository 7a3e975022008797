"""Where everything is on the daemon's own Modbus server. Addresses count from 0."""

from __future__ import annotations

import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.base.problems import UsageError
from consenso.kernel.declarations import Indication, Logic, Terminal, ValueType
from consenso.kernel.wiring.channels import HEARTBEAT, ChannelRole
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.kernel.wiring.tables import ADDRESSES, PUSHED_INPUTS_AT, Table

BOOLEANS_AT = 20_000
NUMBERS_AT = 100


class ServerRegion(NamedTuple):
    table: Table
    start: int
    end: int

    def holds(self, table: Table, address: int) -> bool:
        return table is self.table and self.start <= address < self.end


OUTPUTS = ServerRegion(Table.COIL, 0, PUSHED_INPUTS_AT)
INPUTS = ServerRegion(Table.DISCRETE_INPUT, 0, BOOLEANS_AT)
BOOLEANS = ServerRegion(Table.DISCRETE_INPUT, BOOLEANS_AT, ADDRESSES)
NUMBERS = ServerRegion(Table.INPUT_REGISTER, NUMBERS_AT, ADDRESSES)


class Pin(NamedTuple):
    """A row of a pinned map."""

    table: Table
    address: int
    member: tuple[Ref, str] | None
    """An element, and its terminal or indication. None keeps the address spare."""


class ScanStatus(Enum):
    SCAN_COUNT = "Counts scans, and wraps at 65536"
    PERIOD = "The scan period in milliseconds"
    MAP_ID_HIGH = "The high half of a number that changes whenever the map does"
    MAP_ID_LOW = "The low half of that number"


@dataclass(frozen=True)
class PushedInput:
    module: Ref
    index: int
    terminal: Terminal


@dataclass(frozen=True)
class Heartbeat:
    module: Ref


@dataclass(frozen=True)
class Spare:
    """It reads 0, so that one request can still read its neighbours."""


Cell = Terminal | Indication | PushedInput | Heartbeat | ScanStatus | Spare
Place = tuple[Table, int]


class ServerMap(Mapping[Place, Cell]):
    """In the order of table and address. A table is a list, since nearly all of it is in runs."""

    def __init__(self) -> None:
        self._tables: dict[Table, list[Cell | None]] = {table: [] for table in Table}

    def __getitem__(self, place: Place) -> Cell:
        (cell,) = self.run(*place, 1)
        return cell

    def __iter__(self) -> Iterator[Place]:
        for table, cells in self._tables.items():
            yield from ((table, at) for at, cell in enumerate(cells) if cell is not None)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def run(self, table: Table, address: int, count: int) -> list[Cell]:
        """Raises KeyError unless every one of those addresses is in use."""
        cells = [cell for cell in self._tables[table][address : address + count] if cell]
        if len(cells) != count or address < 0:
            raise KeyError((table, address))
        return cells

    def identity(self) -> int:
        """A 32-bit checksum of which element's member is at which address."""
        lines = []
        for table, cells in self._tables.items():
            for at, cell in enumerate(cells):
                if cell:
                    element, name = member_of(cell)
                    if element:
                        lines.append(f"{table} {at} {'/'.join(element)}/{name}\n")
        return zlib.crc32("".join(lines).encode())

    def fill(self, table: Table, start: int, end: int, content: Sequence[Cell]) -> None:
        """Puts the content at the first free addresses from `start`."""
        cells = self._tables[table]
        cells += [None] * (start - len(cells))
        placed = 0
        for at in range(start, min(end, len(cells))):
            if placed == len(content):
                return
            if cells[at] is None:
                cells[at], placed = content[placed], placed + 1
        if len(content) - placed > max(0, end - len(cells)):
            raise UsageError(f"the plant overflows the Modbus server's {table} table: split it")
        cells += content[placed:]


def map_server(
    logic: Logic, wirings: Sequence[ModuleWiring], pins: Sequence[Pin] = ()
) -> ServerMap:
    """A pushing PLC's terminals are where the wiring has them, and the rest goes around those.

    What is not pinned goes after the last pin of its region, so no address gets a new meaning.
    """
    cells = ServerMap()
    for (table, at), cell in fixed_cells(wirings).items():
        cells.fill(table, at, at + 1, [cell])
    for region, content in contents(logic, wirings).items():
        start = region.start
        if own := [pin for pin in pins if region.holds(pin.table, pin.address)]:
            unpinned = {(cell.element, cell.name): cell for cell in content}
            for table, at, member in own:
                cells.fill(
                    table, at, at + 1, [unpinned.pop(member, Spare()) if member else Spare()]
                )
            start, content = max(pin.address for pin in own) + 1, list(unpinned.values())
        cells.fill(region.table, start, region.end, content)
    return cells


def fixed_cells(wirings: Sequence[ModuleWiring]) -> dict[Place, Cell]:
    """What no pin can move."""
    pushed = (_pushed(wiring) for wiring in wirings if not wiring.module.address)
    status = {(Table.INPUT_REGISTER, at): cell for at, cell in enumerate(ScanStatus)}
    return dict(chain(status.items(), *pushed))


def contents(
    logic: Logic, wirings: Sequence[ModuleWiring]
) -> dict[ServerRegion, Sequence[Terminal | Indication]]:
    """All that a pinned map may place, in the order that it has by default."""
    outputs = [output for wiring in wirings if wiring.module.address for output in wiring.outputs]
    inputs = [terminal for wiring in wirings for terminal in wiring.inputs]
    # The sort is stable, so what a release adds goes after all that earlier ones had.
    edition = attrgetter("edition")
    indications = sorted(logic.indications(), key=edition)
    boolean, numeric = ValueType.BOOLEAN, (ValueType.CHOICE, ValueType.COUNT)
    return {
        OUTPUTS: sorted(outputs, key=edition),
        INPUTS: sorted(inputs, key=edition),
        BOOLEANS: [indication for indication in indications if indication.type is boolean],
        NUMBERS: [indication for indication in indications if indication.type in numeric],
    }


def member_of(cell: Cell) -> tuple[Ref | None, str]:
    """The element that the cell is about, if any, and the cell's name."""
    match cell:
        case Terminal() | Indication():
            return cell.element, cell.name
        case PushedInput():
            return cell.terminal.wire
        case Heartbeat():
            return cell.module, HEARTBEAT
        case Spare():
            return None, ""
        case ScanStatus():
            return None, cell.name.title().replace("_", "")


def _pushed(wiring: ModuleWiring) -> Iterator[tuple[Place, Cell]]:
    ref = wiring.module.ref
    terminals: dict[tuple[Ref, str], Cell] = {output.wire: output for output in wiring.outputs}
    for index, terminal in enumerate(wiring.inputs):
        terminals[terminal.wire] = PushedInput(ref, index, terminal)
    for channel in wiring.channels:
        is_heartbeat = channel.role is ChannelRole.HEARTBEAT
        yield channel.cell, Heartbeat(ref) if is_heartbeat else terminals[channel.wire]
