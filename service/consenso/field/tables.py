"""The four tables of the Modbus data model."""

from __future__ import annotations

from collections.abc import Sequence
from enum import StrEnum
from typing import TypeVar

Item = TypeVar("Item")


class Table(StrEnum):
    COIL = "coil"
    DISCRETE_INPUT = "discrete_input"
    HOLDING_REGISTER = "holding_register"
    INPUT_REGISTER = "input_register"


def window(items: Sequence[Item], address: int, count: int) -> Sequence[Item]:
    """A slice that raises IndexError, where Python's would come back short."""
    if not 0 <= address <= len(items) - count:
        raise IndexError(address)
    return items[address : address + count]
