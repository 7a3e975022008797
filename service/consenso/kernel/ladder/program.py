"""A program and its state.

A scan evaluates every rung once, in order, against one reading of the clock. A contact of a coil
written by an earlier rung has this scan's value; any other has the previous scan's. Every relay
starts dropped, and every timer idle. Time is monotonic, in integer nanoseconds, so that no
rounding can make a timer expire early (GEN-4).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from consenso.kernel.ladder.expr import Expr, Relay


class LadderError(Exception):
    """The rungs do not make a program."""


@dataclass(frozen=True, slots=True)
class Counter:
    index: int
    name: str


@dataclass(slots=True, unsafe_hash=True)
class Coil:
    """The coil follows the condition."""

    coil: Final[Relay]
    condition: Final[Expr]
    rule: Final[str]


@dataclass(frozen=True, slots=True)
class Latch:
    """The condition picks the coil up, and it stays up until `reset`, which wins."""

    coil: Relay
    condition: Expr
    reset: Expr
    rule: str


@dataclass(frozen=True, slots=True)
class Edge:
    """The coil is up for the one scan in which the condition turns true (or false)."""

    coil: Relay
    condition: Expr
    memory: Relay
    rising: bool
    rule: str


@dataclass(frozen=True, slots=True)
class Timer:
    """The coil picks up once the condition has held, unbroken, for the preset."""

    coil: Relay
    condition: Expr
    index: int
    preset_ns: int
    rule: str


@dataclass(frozen=True, slots=True)
class Count:
    """The counter goes up by one in each scan in which the condition holds."""

    counter: Counter
    condition: Expr
    rule: str


Rung = Coil | Latch | Edge | Timer | Count


@dataclass(slots=True)
class State:
    relays: list[bool]
    timer_starts: list[int | None]
    counts: list[int]


Scan = Callable[[State, int], None]


@dataclass(frozen=True, eq=False)
class Program:
    relays: tuple[Relay, ...]
    inputs: tuple[Relay, ...]
    counters: tuple[Counter, ...]
    timer_count: int
    rungs: tuple[Rung, ...]
    writers: dict[int, int] = field(repr=False)
    """The position of the rung that writes each slot. Inputs have none."""

    def initial_state(self) -> State:
        return State(
            [False] * len(self.relays), [None] * self.timer_count, [0] * len(self.counters)
        )

    def as_seen_by(
        self, coil: Relay, before: list[bool], after: list[bool]
    ) -> Callable[[int], bool]:
        """Reads slots as the coil's rung saw them, in the scan that led from before to after."""
        position = self.writers[coil.slot]
        return lambda slot: (after if self.writers.get(slot, position) < position else before)[slot]
