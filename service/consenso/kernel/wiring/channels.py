"""A channel is one place on a module, and what is wired to it. Neighbours share a request."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.kernel.wiring.tables import Table

HEARTBEAT = "Heartbeat"

Cell = tuple[Table, int]


class ChannelRole(StrEnum):
    INPUT = "input"
    OUTPUT = "output"
    COUNTER = "counter"
    """A register that counts an input's pulses."""
    LATCH = "latch"
    """A bit that is 1 if an input has pulsed since it was last cleared."""
    HEARTBEAT = "heartbeat"


@dataclass(frozen=True, slots=True)
class Channel:
    module: Ref
    wire: tuple[Ref, str]
    """An element and its terminal. A heartbeat's element is the module."""
    role: ChannelRole
    table: Table
    address: int
    bit: int | None = None
    """Within a register, counted from the least significant."""
    inverted: bool = False
    line: int = field(default=0, compare=False)
    """In the wiring list, or 0 if it is not pinned there."""

    @property
    def cell(self) -> Cell:
        return self.table, self.address

    @property
    def is_written(self) -> bool:
        return self.role in (ChannelRole.OUTPUT, ChannelRole.HEARTBEAT)

    @property
    def use(self) -> tuple[bool, bool]:
        """Whether we write it, and whether we clear it. A register's bits must agree on both."""
        return self.is_written, self.role is ChannelRole.LATCH and self.table.is_writable

    def level(self, value: int) -> bool:
        """The terminal's state, given the value of its coil or register."""
        return bool(value >> (self.bit or 0) & 1) != self.inverted

    def value(self, level: bool) -> int:
        """Its share of the coil or register."""
        return (level != self.inverted) << (self.bit or 0)


class CellRange(NamedTuple):
    """What one request covers."""

    table: Table
    address: int
    size: int

    def cells(self) -> list[Cell]:
        return [(self.table, at) for at in range(self.address, self.address + self.size)]

    def pick(self, image: Mapping[Cell, int]) -> list[int]:
        return [image[cell] for cell in self.cells()]

    def holds(self, cell: Cell) -> bool:
        return cell[0] is self.table and 0 <= cell[1] - self.address < self.size

    def fill(self, image: Mapping[Cell, int]) -> list[int]:
        """Like `pick`, from an image that has only the cells which are not 0."""
        values = [0] * self.size
        for cell in filter(self.holds, image):
            values[cell[1] - self.address] = image[cell]
        return values


def blocks_to_read(cells: Iterable[Cell], gap: int) -> list[CellRange]:
    """Bridges up to `gap` unused bits. A register counts as sixteen."""
    return _merge(cells, gap, writing=False)


def blocks_to_write(cells: Iterable[Cell]) -> list[CellRange]:
    """Bridges nothing: an address that is not in the list may be someone else's."""
    return _merge(cells, 0, writing=True)


def pack(channels: Sequence[Channel], levels: Iterable[bool]) -> dict[Cell, int]:
    """The coils and registers that show those levels. A register's other bits are 0."""
    image: dict[Cell, int] = {}
    for channel, level in zip(channels, levels, strict=True):
        image[channel.cell] = image.get(channel.cell, 0) | channel.value(level)
    return image


def _merge(cells: Iterable[Cell], gap: int, writing: bool) -> list[CellRange]:
    blocks: list[CellRange] = []
    for table, address in sorted(set(cells)):
        if blocks and (last := blocks[-1]).table is table:
            size = address - last.address + 1
            unused_bits = (size - last.size - 1) * (1 if table.holds_bits else 16)
            if unused_bits <= gap and size <= (table.write_limit if writing else table.read_limit):
                blocks[-1] = CellRange(table, last.address, size)
                continue
        blocks.append(CellRange(table, address, 1))
    return blocks
