"""A PLC fetches its outputs from the daemon's Modbus server, so to serve them is to drive them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from consenso.controller.field.process_image import ProcessImage
from consenso.kernel.declarations import Terminal
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.kernel.wiring.server_map import Cell


class FencedImage(ProcessImage):
    def fence(self, wirings: Sequence[ModuleWiring], may_write: Callable[[], bool]) -> None:
        pushing = (wiring for wiring in wirings if not wiring.module.address)
        self._fetched = {output.relay.slot for wiring in pushing for output in wiring.outputs}
        self._may_write = may_write

    def _value(self, cell: Cell) -> int:
        if (
            isinstance(cell, Terminal)
            and cell.relay.slot in self._fetched
            and not self._may_write()
        ):
            raise LookupError("only the active daemon has outputs to give")
        return super()._value(cell)
