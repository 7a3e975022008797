"""Contact networks: relays in series (`&`), in parallel (`|`) and inverted (`~`)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Final


class Expr:
    """Its fields are Final, and not frozen, which would make each three times as slow to build."""

    __slots__ = ()

    def __and__(self, other: Expr) -> Expr:
        return _join(Series, (self, other), TRUE)

    def __or__(self, other: Expr) -> Expr:
        return _join(Parallel, (self, other), FALSE)

    def __invert__(self) -> Expr:
        return Not(self)

    def __bool__(self) -> bool:
        # `a and b` would silently drop a contact from the rung.
        raise TypeError("contacts have no truth value: combine them with &, | and ~")


class Relay(Expr):
    """A daemon holds tens of thousands, and needs the names and back contacts of very few."""

    __slots__ = ("_back_contact", "_name", "slot")

    def __init__(self, slot: int, name: str | Callable[[int], str]) -> None:
        """In place of a name, it takes a function that finds one by the slot."""
        self.slot: Final = slot
        self._name = name
        self._back_contact: Not | None = None

    @property
    def name(self) -> str:
        return self._name if isinstance(self._name, str) else self._name(self.slot)

    def __invert__(self) -> Expr:
        # One for all the rungs that use it.
        if self._back_contact is None:
            self._back_contact = Not(self)
        return self._back_contact

    def __repr__(self) -> str:
        return f"Relay(slot={self.slot}, name={self.name!r})"


@dataclass(slots=True, eq=False)
class Constant(Expr):
    value: Final[bool]

    def __invert__(self) -> Expr:
        return FALSE if self.value else TRUE


@dataclass(slots=True, eq=False)
class Not(Expr):
    term: Final[Expr]

    def __invert__(self) -> Expr:
        return self.term


@dataclass(slots=True, eq=False)
class Series(Expr):
    terms: Final[tuple[Expr, ...]]


@dataclass(slots=True, eq=False)
class Parallel(Expr):
    terms: Final[tuple[Expr, ...]]


TRUE = Constant(True)
FALSE = Constant(False)


def all_of(terms: Iterable[Expr]) -> Expr:
    return _join(Series, terms, neutral=TRUE)


def any_of(terms: Iterable[Expr]) -> Expr:
    return _join(Parallel, terms, neutral=FALSE)


def _join(kind: type[Series | Parallel], terms: Iterable[Expr], neutral: Constant) -> Expr:
    flat: list[Expr] = []
    for term in terms:
        if type(term) is kind:
            flat += term.terms
        elif type(term) is not Constant:
            flat.append(term)
        elif term.value != neutral.value:
            return term
    if not flat:
        return neutral
    return flat[0] if len(flat) == 1 else kind(tuple(flat))


def contacts(expr: Expr) -> Iterator[Relay]:
    match expr:
        case Relay():
            yield expr
        case Not(term):
            yield from contacts(term)
        case Series(terms) | Parallel(terms):
            for term in terms:
                yield from contacts(term)


def conducts(expr: Expr, read: Callable[[int], object]) -> bool:
    """Whether the network conducts, given the value of each slot."""
    # Every indication is read through here, and a `match` is several times slower.
    if type(expr) is Relay:
        return bool(read(expr.slot))
    if type(expr) is Not:
        return not conducts(expr.term, read)
    if type(expr) is Series or type(expr) is Parallel:
        settles = type(expr) is Parallel
        for term in expr.terms:
            if conducts(term, read) is settles:
                return settles
        return not settles
    if type(expr) is Constant:
        return expr.value
    raise TypeError(f"not a contact network: {expr!r}")
