"""A program and its state.

A scan evaluates every rung once, in order, against one reading of the clock. A contact of a coil
written by an earlier rung has this scan's value; any other has the previous scan's. Every relay
starts dropped, and every timer idle. Time is monotonic, in integer nanoseconds, so that no
rounding can make a timer expire early (GEN-4).
"""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from consenso.kernel.ladder.expr import Relay
from consenso.kernel.ladder.readers import ReaderIndex, index_readers
from consenso.kernel.ladder.rungs import Counter, Rung
from consenso.kernel.ladder.tables import Tables, tabulate


class LadderError(Exception):
    """The rungs do not make a program."""


@dataclass(slots=True)
class State:
    """All that a program remembers from one scan to the next."""

    relays: bytearray
    """By slot: 1 while the relay is up."""
    timer_starts: list[int | None]
    counts: list[int]


@dataclass(frozen=True, eq=False)
class Program:
    relays: Sequence[Relay]
    inputs: Sequence[Relay]
    counters: Sequence[Counter]
    timer_count: int
    rungs: Sequence[Rung]
    writers: Mapping[int, int] = field(repr=False)
    """The position of the rung that writes each slot. Inputs have none."""

    @functools.cached_property
    def tables(self) -> Tables:
        return tabulate(self)

    @functools.cached_property
    def reader_index(self) -> ReaderIndex:
        return index_readers(self.tables)

    def initial_state(self) -> State:
        return State(
            bytearray(len(self.relays)), [None] * self.timer_count, [0] * len(self.counters)
        )
