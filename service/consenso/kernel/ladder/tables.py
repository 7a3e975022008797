"""A program as flat arrays of integers: the form that an image stores and both channels run.

Every relay and every network has a number. Relays come first, by slot, and networks follow, each
after all of its own terms. A *literal* is twice that number, plus one if it is inverted. So with
10 relays, the literal 7 is the back contact of relay 3, and 20 is the first network.

Equal networks are stored once. That keeps the tables small, and makes them depend only on what
the rungs say, not on how the rules happened to build them.
"""

from __future__ import annotations

from array import array
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING

from consenso.base.collector import collector_paused
from consenso.kernel.ladder.expr import Constant, Expr, Not, Parallel, Series
from consenso.kernel.ladder.rungs import Coil, Count, Edge, Latch, Rung, Timer

if TYPE_CHECKING:
    from consenso.kernel.ladder.program import Program

NO_WRITER = -1


class RungKind(IntEnum):
    """Each says what a rung's `target` and `operand` are."""

    COIL = 0
    """The coil's slot. No operand."""
    LATCH = 1
    """The coil's slot, and the literal that resets it."""
    RISING = 2
    """The coil's slot, and its memory's."""
    FALLING = 3
    TIMER = 4
    """The coil's slot, and the timer's index."""
    COUNT = 5
    """The counter's index. No operand."""


@dataclass(frozen=True, eq=False)
class Tables:
    relay_count: int
    counter_count: int
    parallel: bytes
    """For each network, 1 if its terms are in parallel, and 0 if in series."""
    term_starts: array[int]
    """Where each network's terms begin in `terms`, and where the last one's end."""
    terms: array[int]
    kinds: bytes
    """For each rung, in scan order, its RungKind. The next three are by rung too."""
    conditions: array[int]
    targets: array[int]
    operands: array[int]
    presets_ns: array[int]
    """By timer."""
    writers: array[int]
    """By slot: the position of the rung that writes it, or NO_WRITER for an input."""


class NetworkNumbers(dict[Expr, int]):
    """Gives each network its literal, and adds it to the arrays the first time that it is seen."""

    def __init__(self, program: Program) -> None:
        for relay in program.relays:
            self[relay], self[~relay] = 2 * relay.slot, 2 * relay.slot + 1
        self.parallel = bytearray()
        self.term_starts = array("i", [0])
        self.terms = array("i")
        self._relay_count = len(program.relays)
        self._by_terms: tuple[dict[bytes, int], dict[bytes, int]] = {}, {}

    def __missing__(self, network: Expr) -> int:
        if type(network) is Series or type(network) is Parallel:
            terms = array("i", list(map(self.__getitem__, network.terms)))
            literal = self._literal(type(network) is Parallel, terms)
        elif type(network) is Not:
            literal = self[network.term] ^ 1
        elif type(network) is Constant:
            # A series of no contacts conducts.
            literal = self._literal(False, array("i")) ^ (not network.value)
        else:
            raise TypeError(f"not a contact network of this program: {network!r}")
        self[network] = literal
        return literal

    def _literal(self, in_parallel: bool, terms: array[int]) -> int:
        new = 2 * (self._relay_count + len(self.parallel))
        literal = self._by_terms[in_parallel].setdefault(terms.tobytes(), new)
        if literal == new:
            self.parallel.append(in_parallel)
            self.terms += terms
            self.term_starts.append(len(self.terms))
        return literal


@collector_paused()
def tabulate(program: Program, numbers: NetworkNumbers | None = None) -> Tables:
    """The caller's own `numbers` can go on to number other networks, after those of the rungs."""
    numbers = NetworkNumbers(program) if numbers is None else numbers
    conditions = array("i", [numbers[rung.condition] for rung in program.rungs])
    rows = [_row(rung, numbers) for rung in program.rungs]
    presets_ns = array("q", [0] * program.timer_count)
    for rung in program.rungs:
        if type(rung) is Timer:
            presets_ns[rung.index] = rung.preset_ns
    slots = range(len(program.relays))
    return Tables(
        relay_count=len(slots),
        counter_count=len(program.counters),
        parallel=bytes(numbers.parallel),
        term_starts=numbers.term_starts[:],
        terms=numbers.terms[:],
        kinds=bytes(kind for kind, _, _ in rows),
        conditions=conditions,
        targets=array("i", [target for _, target, _ in rows]),
        operands=array("i", [operand for _, _, operand in rows]),
        presets_ns=presets_ns,
        writers=array("i", [program.writers.get(slot, NO_WRITER) for slot in slots]),
    )


def _row(rung: Rung, numbers: NetworkNumbers) -> tuple[RungKind, int, int]:
    match rung:
        case Coil():
            return RungKind.COIL, rung.coil.slot, 0
        case Latch():
            return RungKind.LATCH, rung.coil.slot, numbers[rung.reset]
        case Edge():
            kind = RungKind.RISING if rung.rising else RungKind.FALLING
            return kind, rung.coil.slot, rung.memory.slot
        case Timer():
            return RungKind.TIMER, rung.coil.slot, rung.index
        case Count():
            return RungKind.COUNT, rung.counter.index, 0
