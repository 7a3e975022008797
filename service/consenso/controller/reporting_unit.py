"""The Modbus server answers a fault of ours with "device failure". This also reports it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from consenso.base.chores import Chore
from consenso.controller.field.answering import Unit
from consenso.kernel.wiring.tables import Table

Result = TypeVar("Result")


class ReportingUnit:
    def __init__(self, unit: Unit, chore: Chore) -> None:
        self.unit = unit
        """A reload replaces it."""
        self._chore = chore

    def answers(self) -> bool:
        return self._reporting(self.unit.answers)

    def read(self, table: Table, address: int, count: int) -> Sequence[int]:
        return self._reporting(lambda: self.unit.read(table, address, count))

    def write(self, table: Table, address: int, values: Sequence[int]) -> None:
        self._reporting(lambda: self.unit.write(table, address, values))

    def _reporting(self, work: Callable[[], Result]) -> Result:
        try:
            return work()
        except LookupError:  # the client's fault: it asked for an address that is not there
            raise
        except Exception as error:
            self._chore.fail(error)
            raise
