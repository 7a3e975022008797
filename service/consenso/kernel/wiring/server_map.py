"""Where everything is on the daemon's own Modbus server. Addresses count from 0."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import chain
from operator import attrgetter

from consenso.base.names import Ref
from consenso.base.problems import UsageError
from consenso.kernel.declarations import Indication, Logic, Terminal, ValueType
from consenso.kernel.wiring.channels import ChannelRole
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.kernel.wiring.tables import ADDRESSES, PUSHED_INPUTS_AT, Table

BOOLEANS_AT = 20_000
NUMBERS_AT = 100


class ScanStatus(Enum):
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


Cell = Terminal | Indication | PushedInput | Heartbeat | ScanStatus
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


def map_server(logic: Logic, wirings: Sequence[ModuleWiring]) -> ServerMap:
    """A pushing PLC's terminals are where the wiring has them, and the rest goes around those."""
    cells = ServerMap()
    pushed = [wiring for wiring in wirings if not wiring.module.address]
    for (table, at), cell in dict(chain.from_iterable(map(_pushed, pushed))).items():
        cells.fill(table, at, at + 1, [cell])
    outputs = [output for wiring in wirings if wiring.module.address for output in wiring.outputs]
    inputs = [terminal for wiring in wirings for terminal in wiring.inputs]
    # The sort is stable, so what a release adds goes after all that earlier ones had.
    edition = attrgetter("edition")
    indications = sorted(logic.indications(), key=edition)
    boolean, numeric = ValueType.BOOLEAN, (ValueType.CHOICE, ValueType.COUNT)
    booleans = [indication for indication in indications if indication.type is boolean]
    numbers = [indication for indication in indications if indication.type in numeric]
    cells.fill(Table.COIL, 0, PUSHED_INPUTS_AT, sorted(outputs, key=edition))
    cells.fill(Table.DISCRETE_INPUT, 0, BOOLEANS_AT, sorted(inputs, key=edition))
    cells.fill(Table.DISCRETE_INPUT, BOOLEANS_AT, ADDRESSES, booleans)
    cells.fill(Table.INPUT_REGISTER, 0, NUMBERS_AT, list(ScanStatus))
    cells.fill(Table.INPUT_REGISTER, NUMBERS_AT, ADDRESSES, numbers)
    return cells


def _pushed(wiring: ModuleWiring) -> Iterator[tuple[Place, Cell]]:
    ref = wiring.module.ref
    terminals: dict[tuple[Ref, str], Cell] = {output.wire: output for output in wiring.outputs}
    for index, terminal in enumerate(wiring.inputs):
        terminals[terminal.wire] = PushedInput(ref, index, terminal)
    for channel in wiring.channels:
        is_heartbeat = channel.role is ChannelRole.HEARTBEAT
        yield channel.cell, Heartbeat(ref) if is_heartbeat else terminals[channel.wire]
