"""One PROGRAM: its variables, and the statements that make a scan.

Variables are known by their keys until the end, when all of them get their identifiers together.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from consenso.engineering.export.iec.identifiers import Key, identifiers
from consenso.kernel.ladder.expr import Constant, Expr, Not, Parallel, Relay, Series
from consenso.kernel.ladder.program import Program
from consenso.kernel.ladder.rungs import Coil, Count, Counter, Edge, Latch, Rung, Timer

LINE_WIDTH = 100
_RELAY, _TIMER, _COUNTER = "R", "T", "N"
_POWERED = ("X", "Powered")


class Scope(StrEnum):
    INPUT = "VAR_INPUT"
    OUTPUT = "VAR_OUTPUT"
    LOCAL = "VAR"


@dataclass(frozen=True)
class PlcVariable:
    key: Key
    comment: str = ""
    type: str = "BOOL"
    address: str = ""
    initial: str = ""


@dataclass(frozen=True)
class VariableBlock:
    """One VAR ... END_VAR. Some compilers want variables with an address in a block apart."""

    scope: Scope
    title: str
    variables: Sequence[PlcVariable]


@dataclass(frozen=True)
class Comment:
    text: str


Statement = Comment | tuple[str | Key | Expr, ...]
"""One line: fixed words, variables and networks, in order."""


@dataclass
class ProgramUnit:
    name: str
    notes: Sequence[str]
    blocks: list[VariableBlock] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)

    def declare(self, scope: Scope, title: str, variables: Sequence[PlcVariable]) -> None:
        if variables:
            self.blocks.append(VariableBlock(scope, title, variables))

    def assign(self, target: Key | Relay, *value: str | Key | Expr) -> None:
        self.statements.append((target, " := ", *value, ";"))

    def add_rungs(self, program: Program) -> None:
        relays = [PlcVariable((_RELAY, relay.name), relay.name) for relay in program.relays]
        self.declare(Scope.LOCAL, "Relays", [*relays, PlcVariable(_POWERED, "Scratch, for edges")])
        timers = [
            rung.coil.name for rung in program.rungs if isinstance(rung, Timer) and rung.preset_ns
        ]
        self.declare(
            Scope.LOCAL, "Timers", [PlcVariable((_TIMER, name), type="TON") for name in timers]
        )
        counters = [
            PlcVariable(counter_key(counter), counter.name, "UDINT") for counter in program.counters
        ]
        self.declare(Scope.LOCAL, "Counters", counters)
        for number, rung in enumerate(program.rungs, start=1):
            self.statements.append(Comment(f"Rung {number}, {rung.rule}"))
            self._add_rung(rung)

    def _add_rung(self, rung: Rung) -> None:
        match rung:
            # Some TON blocks take a scan over a preset of zero.
            case Coil() | Timer(preset_ns=0):
                self.assign(rung.coil, rung.condition)
            case Latch():
                self.assign(rung.coil, (rung.coil | rung.condition) & ~rung.reset)
            # F_TRIG is not used, because on some PLCs it fires in the first scan.
            case Edge(rising=rising):
                self.assign(_POWERED, rung.condition)
                high, low = (_POWERED, rung.memory) if rising else (rung.memory, _POWERED)
                self.assign(rung.coil, high, " AND NOT ", low)
                self.assign(rung.memory, _POWERED)
            case Timer():
                timer = (_TIMER, rung.coil.name)
                preset = f", PT := T#{-(-rung.preset_ns // 1_000_000)}ms);"
                self.statements.append((timer, "(IN := ", rung.condition, preset))
                self.assign(rung.coil, timer, ".Q")
            case Count():
                count = counter_key(rung.counter)
                add_one = (count, " := ", count, " + 1;")
                self.statements.append(("IF ", rung.condition, " THEN ", *add_one, " END_IF;"))


def counter_key(counter: Counter) -> Key:
    return _COUNTER, counter.name


class Spelling:
    """A finished unit's identifiers, and its statements as Structured Text."""

    def __init__(self, unit: ProgramUnit) -> None:
        self._unit = unit
        own = ("Consenso", unit.name)
        self.of = identifiers(
            [own, *(variable.key for block in unit.blocks for variable in block.variables)]
        )
        self.program = self.of[own]

    def body(self) -> Iterator[str]:
        for statement in self._unit.statements:
            if isinstance(statement, Comment):
                yield comment(statement.text)
            else:
                yield from _wrap("".join(map(self._part, statement)))

    def _part(self, part: str | Key | Expr) -> str:
        if isinstance(part, Expr):
            return self._network(part)
        return part if isinstance(part, str) else self.of[part]

    def _network(self, network: Expr) -> str:
        match network:
            case Relay():
                return self.of[_RELAY, network.name]
            case Constant(value):
                return "TRUE" if value else "FALSE"
            case Not(term):
                return f"NOT {self._operand(term)}"
            case Series(terms):
                return " AND ".join(map(self._operand, terms))
            case Parallel(terms):
                return " OR ".join(map(self._operand, terms))
        raise TypeError(f"not a contact network: {network!r}")

    def _operand(self, network: Expr) -> str:
        text = self._network(network)
        return f"({text})" if isinstance(network, Series | Parallel) else text


def comment(text: str) -> str:
    """In ASCII, and with nothing that could end the comment or open a pragma or a string."""
    escaped = text.encode("ascii", errors="backslashreplace").decode()
    safe = "".join(f"\\x{ord(c):02x}" if c in "*{}'\"$" or c < " " else c for c in escaped)
    return f"(* {safe} *)"


def _wrap(statement: str) -> Iterator[str]:
    """Breaks before an AND or an OR, which no identifier can be."""
    first, *rest = statement.replace(" AND ", "\nAND ").replace(" OR ", "\nOR ").split("\n")
    line = first
    for piece in rest:
        if len(line) + 1 + len(piece) > LINE_WIDTH:
            yield line
            line = "   "
        line += f" {piece}"
    yield line
