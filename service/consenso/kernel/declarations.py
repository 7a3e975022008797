"""What a program declares beside its rungs: terminals, commands with their guards, indications.

These are all that the world outside knows of a program. They hold codes, and never words.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Final

from consenso.base.names import Ref
from consenso.base.reasons import Phrase, Reason
from consenso.kernel.ladder import TRUE, Counter, Expr, Program, Relay
from consenso.kernel.ladder.expr import conducts
from consenso.kernel.numbered import Conditional

Value = bool | int | str
Indicated = Value | Reason
"""An indication of type TEXT shows a reason, or "" when none applies."""


def spell(value: Value) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value) or "(empty)"


class ValueType(StrEnum):
    BOOLEAN = "boolean"
    CHOICE = "choice"
    TEXT = "text"
    COUNT = "count"


class Duty(StrEnum):
    """Whose job a command is."""

    ORDINARY = "ordinary"
    SEALED = "sealed"
    MAINTENANCE = "maintenance"


@dataclass(frozen=True, slots=True)
class Terminal:
    """One wire to or from the field. True is the permissive state."""

    element: Ref
    name: str
    about: Phrase
    relay: Relay
    momentary: bool = False
    """It may drop to 0 for less than a poll, as a treadle does."""
    permits: bool = True
    """At 1, this output lets something move, so it must wait for the journal (GEN-3)."""
    edition: int = 1
    """Terminals take their default addresses in this order, so that a newer key moves none."""

    @property
    def wire(self) -> tuple[Ref, str]:
        return self.element, self.name


@dataclass(slots=True, unsafe_hash=True)
class Guard:
    """A condition, and what to tell the operator when it does not hold."""

    holds: Final[Expr]
    element: Final[Ref]
    reason: Final[Reason]

    @property
    def rule(self) -> str:
        return self.reason.rule

    def holding(self, holds: Expr) -> Guard:
        """The same reason, about another condition."""
        return Guard(holds, self.element, self.reason)

    def under(self, rule: str) -> Guard:
        """The same condition, where another rule asks for it."""
        return Guard(self.holds, self.element, self.reason._replace(rule=rule))

    def as_cause(self, while_: Expr = TRUE) -> Cause:
        return Cause(while_ & ~self.holds, self.element, self.reason)


@dataclass(slots=True, unsafe_hash=True)
class Cause:
    """While `applies` conducts, this is one reason why its element restricts."""

    applies: Final[Expr]
    element: Final[Ref]
    reason: Final[Reason]

    @property
    def rule(self) -> str:
        return self.reason.rule


@dataclass(frozen=True, slots=True)
class Indication:
    """Shows the value of the first case that holds. It decides nothing."""

    element: Ref
    name: str
    about: Phrase
    type: ValueType
    trusted: Expr
    """False while the field module behind the value is lost."""
    cases: Sequence[tuple[Expr, Indicated]] = ()
    otherwise: Value = False
    counter: Counter | None = None
    alarm_rule: str | None = None
    edition: int = 1
    """One that a release adds has a higher edition than any released, so no address moves."""

    @property
    def is_alarm(self) -> bool:
        return self.alarm_rule is not None

    @property
    def choices(self) -> tuple[Value, ...]:
        """In the order of their Modbus numbers."""
        cases = self.cases
        values = cases.subjects() if isinstance(cases, Conditional) else (case[1] for case in cases)
        return (self.otherwise, *(value for value in values if not isinstance(value, Reason)))

    def read(self, relays: Sequence[int], counts: Sequence[int]) -> Indicated:
        if self.counter is not None:
            return counts[self.counter.index]
        value = self._first_case(relays)
        return self.otherwise if value is None else value

    def _first_case(self, relays: Sequence[int]) -> Indicated | None:
        if isinstance(self.cases, Conditional):
            # An image's cases can be read without making objects of their networks.
            first: Indicated | None = self.cases.first(1, relays)
            return first
        level = relays.__getitem__
        return next((value for network, value in self.cases if conducts(network, level)), None)

    def is_trusted(self, relays: Sequence[int]) -> bool:
        return conducts(self.trusted, relays.__getitem__)


@dataclass(frozen=True, slots=True)
class Argument:
    """A declaration (yes or no) or a text. Its relay is up when it is given."""

    name: str
    about: Phrase
    type: ValueType
    relay: Relay


@dataclass(frozen=True, slots=True)
class Command:
    element: Ref
    name: str
    about: Phrase
    arguments: tuple[Argument, ...]
    guards: Sequence[Guard]
    request: Relay
    accepted: Relay
    aliases: tuple[str, ...] = ()
    duty: Duty = Duty.ORDINARY
    restricts: bool = False
    """It can only stop movements, so it is taken from either side, and however late (RTE-4)."""

    @property
    def path(self) -> str:
        return self.element.member(self.name)


@dataclass
class Element:
    ref: Ref
    properties: dict[str, str] = field(default_factory=dict)
    inputs: list[Terminal] = field(default_factory=list)
    outputs: list[Terminal] = field(default_factory=list)
    indications: dict[str, Indication] = field(default_factory=dict)
    commands: dict[str, Command] = field(default_factory=dict)
    acts_on: str | None = None
    """For a station's key or relay that is part of a line's logic, that line."""
    causes: Sequence[Cause] = ()
    """Why a signal is at stop, or a crossing closed. Its `Reason` is the first that applies."""


@dataclass(frozen=True)
class LinkEnd:
    """What one station's program exchanges with a neighbour's, in the order of the message."""

    live: Relay
    sent: tuple[Relay, ...]
    received: tuple[Relay, ...]
    """Inputs, which read 0 unless `live` is up."""
    forwarded: frozenset[str]
    """The commands that the neighbour decides."""
    interface: str
    """A hash of all that the link carries either way. The neighbour's must be the same."""


@dataclass(frozen=True)
class Logic:
    """A plant's program, and its face to the world."""

    program: Program
    elements: dict[Ref, Element]
    module_live: dict[Ref, Relay]
    restart: Relay
    """An input, up for the first scan over a state that was restored."""
    links: dict[str, LinkEnd] = field(default_factory=dict)
    """By the neighbour, if this is one station's share."""
    hosted: dict[str, Command] = field(default_factory=dict)
    """The neighbours' commands that are decided here."""

    def indications(self) -> list[Indication]:
        return [i for element in self.elements.values() for i in element.indications.values()]

    def commands(self) -> dict[str, Command]:
        own = (
            command for element in self.elements.values() for command in element.commands.values()
        )
        return {command.path: command for command in own} | self.hosted
