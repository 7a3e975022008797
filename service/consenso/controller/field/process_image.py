"""The process image as a Modbus unit: read-only, except for what a PLC is assigned to push."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from consenso.base.names import Ref
from consenso.controller.field.modules import PushingPlc
from consenso.kernel.declarations import Indication, Terminal, ValueType
from consenso.kernel.scan import Shown
from consenso.kernel.wiring.server_map import (
    Cell,
    Heartbeat,
    PushedInput,
    ScanStatus,
    ServerMap,
    Spare,
)
from consenso.kernel.wiring.tables import Table


class ProcessImage:
    def __init__(
        self,
        cells: ServerMap,
        state: Shown,
        plcs: Mapping[Ref, PushingPlc],
        period: float,
        is_stalled: Callable[[], bool],
    ) -> None:
        self.scans = 0
        self._cells = cells
        self._map_id = cells.identity()
        self._state = state
        self._plcs = plcs
        self._period_ms = round(period * 1000)
        self._is_stalled = is_stalled

    def answers(self) -> bool:
        """After a freeze, a request may be served before the scan has dropped its old outputs."""
        return not self._is_stalled()

    def read(self, table: Table, address: int, count: int) -> list[int]:
        return [self._value(cell) for cell in self._cells.run(table, address, count)]

    def write(self, table: Table, address: int, values: Sequence[int]) -> None:
        cells = self._cells.run(table, address, len(values))
        if not all(isinstance(cell, PushedInput | Heartbeat) for cell in cells):
            raise LookupError("read-only")
        for cell, value in zip(cells, values, strict=True):
            if isinstance(cell, PushedInput):
                self._plcs[cell.module].push(cell.index, bool(value))
            elif isinstance(cell, Heartbeat):
                self._plcs[cell.module].beat(value)

    def _value(self, cell: Cell) -> int:
        match cell:
            case Terminal(relay=relay):
                return self._state.relays[relay.slot]
            case Indication():
                value = cell.read(self._state.relays, self._state.counts)
                if cell.type is ValueType.CHOICE:
                    return cell.choices.index(value)
                assert isinstance(value, int), "a text has no place on the server"
                return value % 65_536
            case PushedInput(module=module, index=index):
                return self._plcs[module].inputs[index]
            case Heartbeat(module=module):
                return self._plcs[module].heartbeat
            case Spare():
                return 0
            case ScanStatus.SCAN_COUNT:
                return self.scans % 65_536
            case ScanStatus.PERIOD:
                return self._period_ms
            case ScanStatus.MAP_ID_HIGH:
                return self._map_id >> 16
            case ScanStatus.MAP_ID_LOW:
                return self._map_id & 0xFFFF
