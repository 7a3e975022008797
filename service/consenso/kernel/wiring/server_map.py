"""Where everything is on the daemon's own Modbus server. Addresses count from 0."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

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
ServerMap = dict[tuple[Table, int], Cell]


def map_server(logic: Logic, wirings: Sequence[ModuleWiring]) -> ServerMap:
    """A pushing PLC's terminals are where the wiring has them, and the rest goes around those."""
    cells = {place: cell for w in wirings if not w.module.address for place, cell in _pushed(w)}
    polled = [wiring for wiring in wirings if wiring.module.address]
    # The sort is stable, so what a release adds goes after all that earlier ones had.
    indications = sorted(logic.indications(), key=lambda indication: indication.edition)
    booleans = [one for one in indications if one.type is ValueType.BOOLEAN]
    numbers = [one for one in indications if one.type in (ValueType.CHOICE, ValueType.COUNT)]
    ranges: list[tuple[Table, int, int, Sequence[Cell]]] = [
        (Table.COIL, 0, PUSHED_INPUTS_AT, [one for w in polled for one in w.outputs]),
        (Table.DISCRETE_INPUT, 0, BOOLEANS_AT, [one for w in wirings for one in w.inputs]),
        (Table.DISCRETE_INPUT, BOOLEANS_AT, ADDRESSES, booleans),
        (Table.INPUT_REGISTER, 0, NUMBERS_AT, list(ScanStatus)),
        (Table.INPUT_REGISTER, NUMBERS_AT, ADDRESSES, numbers),
    ]
    for table, start, end, content in ranges:
        free = ((table, at) for at in range(start, end) if (table, at) not in cells)
        for cell in content:
            if (place := next(free, None)) is None:
                raise UsageError(f"the plant overflows the Modbus server's {table} table: split it")
            cells[place] = cell
    return dict(sorted(cells.items(), key=lambda item: item[0]))


def _pushed(wiring: ModuleWiring) -> Iterator[tuple[tuple[Table, int], Cell]]:
    ref = wiring.module.ref
    terminals: dict[tuple[Ref, str], Cell] = {one.wire: one for one in wiring.outputs}
    terminals |= {one.wire: PushedInput(ref, n, one) for n, one in enumerate(wiring.inputs)}
    for one in wiring.channels:
        yield one.cell, Heartbeat(ref) if one.role is ChannelRole.HEARTBEAT else terminals[one.wire]
