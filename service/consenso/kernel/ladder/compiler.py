"""Compiles a program to straight-line Python, with a statement for every rung.

Each scan runs every statement, and writes every coil. As in Python's `and` and `or`, a series is
read only as far as its first open contact, and a parallel as far as its first closed one.

The source holds only integers and fixed words: no name, and so no user's text, reaches it.
"""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from types import CodeType, FunctionType
from typing import Any

from consenso.base.collector import collector_paused
from consenso.kernel.ladder.expr import Constant, Expr, Not, Parallel, Relay, Series
from consenso.kernel.ladder.program import (
    Coil,
    Count,
    Edge,
    Latch,
    Program,
    Rung,
    Scan,
    State,
    Timer,
)
from consenso.kernel.ladder.tails import compile_on_first_use

# One function of tens of thousands of rungs both compiles and runs slower than many small ones.
RUNGS_PER_PIECE = 100
MOST_TERMS_IN_LINE = 24
SHORT_TAIL = 1
"""So few contacts stay in line."""

Usual = bool | None
"""A guess at whether a network conducts in most scans, or None if that depends on the field."""


# Each scenario starts a new engine on the same program.
@functools.lru_cache(maxsize=4)
@collector_paused()
def compile_program(program: Program, busy_inputs: frozenset[int] = frozenset()) -> Scan:
    """`busy_inputs` are the slots of inputs that are often up. They affect only the speed."""
    # Python gives each function integers of its own, strewn over the heap, and a large scan would
    # spend most of its time waiting for those. These lie side by side.
    numbers = {number: number for number in range(len(program.relays))}
    pieces = [piece.function(numbers) for piece in _pieces(program, busy_inputs)]

    def scan(state: State, now_ns: int) -> None:
        relays, starts, counts = state.relays, state.timer_starts, state.counts
        for piece in pieces:
            piece(relays, starts, counts, now_ns)

    return scan


def generate_source(program: Program) -> Iterator[str]:
    return (piece.source for piece in _pieces(program, frozenset()))


def _pieces(program: Program, busy: frozenset[int]) -> Iterator[_Piece]:
    usual: list[Usual] = [None if relay.slot in busy else False for relay in program.relays]
    for first in range(0, len(program.rungs), RUNGS_PER_PIECE):
        yield _Piece(program.rungs[first : first + RUNGS_PER_PIECE], usual)


class _Piece:
    """A relay that it reads more than once is also kept in a local variable."""

    def __init__(self, rungs: Sequence[Rung], usual: list[Usual]) -> None:
        self._usual = usual
        self._namespace: dict[str, Any] = {"__builtins__": {}}
        self._reads: list[int] = []
        self._reads_before_write: dict[int, int] = {}
        # Until all reads are counted, %(5)s stands for a read of slot 5, and %(=5)s for a write.
        body = "\n ".join(map(self._statements, rungs))
        words, loads = self._choose_locals()
        self.source = f"def piece(r, t, c, now):\n {loads}{body % words}"

    def function(self, numbers: dict[int, int]) -> Callable[..., None]:
        module = compile(self.source, "<rungs>", "exec")
        code = next(one for one in module.co_consts if isinstance(one, CodeType))
        constants = [numbers.get(one, one) if type(one) is int else one for one in code.co_consts]
        return FunctionType(code.replace(co_consts=tuple(constants)), self._namespace)

    def _choose_locals(self) -> tuple[dict[str, str], str]:
        reads, written_at = self._reads, self._reads_before_write
        words = {f"={slot}": f"r[{slot:d}]" for slot in written_at}
        first_read = dict(zip(reversed(reads), range(len(reads) - 1, -1, -1), strict=True))
        last_read = dict(zip(reads, range(len(reads)), strict=True))
        loads = ""
        for slot, count in Counter(reads).items():
            if count == 1:
                words[f"{slot}"] = f"r[{slot:d}]"
                continue
            local = words[f"{slot}"] = f"v{slot:d}"
            write = written_at.get(slot, len(reads))
            if first_read[slot] < write:
                loads += f"{local} = r[{slot:d}]\n "
            if last_read[slot] >= write:
                words[f"={slot}"] += f" = {local}"
        return words, loads

    def _read(self, relay: Relay) -> str:
        self._reads.append(relay.slot)
        return f"%({relay.slot})s"

    def _write(self, relay: Relay) -> str:
        """Call it after the reads of its own statement."""
        self._reads_before_write[relay.slot] = len(self._reads)
        return f"%(={relay.slot})s"

    def _statements(self, rung: Rung) -> str:
        powered, usual = self._network(rung.condition)
        if not isinstance(rung, (Count, Edge)):
            self._usual[rung.coil.slot] = usual
        match rung:
            case Coil():
                # Python takes a tenth longer to compile with the outer brackets.
                bare = powered[1:-1] if powered[0] == "(" else powered
                return f"{self._write(rung.coil)} = {bare}"
            case Latch():
                held, (kept, _) = self._read(rung.coil), self._network(~rung.reset)
                return f"{self._write(rung.coil)} = ({held} or {powered}) and {kept}"
            case Edge():
                was = self._read(rung.memory)
                pulse = f"x and not {was}" if rung.rising else f"{was} and not x"
                coil, memory = self._write(rung.coil), self._write(rung.memory)
                return f"x = {powered}\n {coil} = {pulse}\n {memory} = x"
            case Timer():
                start, coil = f"t[{rung.index:d}]", self._write(rung.coil)
                return (
                    f"if {powered}:\n"
                    f"  if {start} is None: {start} = now\n"
                    f"  {coil} = now - {start} >= {rung.preset_ns:d}\n"
                    " else:\n"
                    f"  {start} = None\n"
                    f"  {coil} = False"
                )
            case Count():
                return f"if {powered}: c[{rung.counter.index:d}] += 1"

    def _network(self, expr: Expr) -> tuple[str, Usual]:
        if type(expr) is Relay:
            self._reads.append(slot := expr.slot)
            return f"%({slot})s", self._usual[slot]
        if type(expr) is Series or type(expr) is Parallel:
            return self._joined(expr.terms, type(expr) is Series)
        if type(expr) is Not:
            text, usual = self._network(expr.term)
            return f"not {text}", None if usual is None else not usual
        if type(expr) is Constant:
            return str(bool(expr.value)), expr.value
        raise TypeError(f"not a contact network: {expr!r}")

    def _joined(self, terms: Sequence[Expr], in_series: bool) -> tuple[str, Usual]:
        """In line as far as the term that usually settles it. The rest is a tail."""
        texts = []
        usual: Usual = in_series
        for term in terms[:MOST_TERMS_IN_LINE]:
            text, own = self._network(term)
            texts.append(text)
            if own is not in_series:
                usual = own
                if own is not None:
                    break
        start = len(texts)
        if len(terms) - start <= SHORT_TAIL and all(map(_is_contact, terms[start:])):
            texts += [self._network(term)[0] for term in terms[start:]]
        else:
            name = f"k{len(self._namespace):d}"
            compile_on_first_use(self._namespace, name, terms, start, in_series)
            texts.append(f"{name}(r)")
        return f"({(' and ' if in_series else ' or ').join(texts)})", usual


def _is_contact(term: Expr) -> bool:
    return type(term.term if type(term) is Not else term) is Relay
