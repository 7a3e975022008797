"""The kinds of rung. Each names the rule that it comes from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final

from consenso.kernel.ladder.expr import Expr, Relay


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
