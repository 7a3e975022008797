"""Contact networks: relays in series (`&`), in parallel (`|`) and inverted (`~`)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass


class Expr:
    __slots__ = ()

    def __and__(self, other: Expr) -> Expr:
        return all_of((self, other))

    def __or__(self, other: Expr) -> Expr:
        return any_of((self, other))

    def __invert__(self) -> Expr:
        if isinstance(self, Constant):
            return FALSE if self.value else TRUE
        return self.term if isinstance(self, Not) else Not(self)

    def __bool__(self) -> bool:
        # `a and b` would silently drop a contact from the rung.
        raise TypeError("contacts have no truth value: combine them with &, | and ~")


@dataclass(frozen=True, slots=True, eq=False)
class Relay(Expr):
    slot: int
    name: str


@dataclass(frozen=True, slots=True, eq=False)
class Constant(Expr):
    value: bool


@dataclass(frozen=True, slots=True, eq=False)
class Not(Expr):
    term: Expr


@dataclass(frozen=True, slots=True, eq=False)
class Series(Expr):
    terms: tuple[Expr, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Parallel(Expr):
    terms: tuple[Expr, ...]


TRUE = Constant(True)
FALSE = Constant(False)


def all_of(terms: Iterable[Expr]) -> Expr:
    return _join(Series, terms, neutral=TRUE)


def any_of(terms: Iterable[Expr]) -> Expr:
    return _join(Parallel, terms, neutral=FALSE)


def _join(kind: type[Series | Parallel], terms: Iterable[Expr], neutral: Constant) -> Expr:
    flat: list[Expr] = []
    for term in terms:
        if isinstance(term, kind):
            flat.extend(term.terms)
        elif not isinstance(term, Constant):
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
    match expr:
        case Relay(slot):
            return bool(read(slot))
        case Not(term):
            return not conducts(term, read)
        case Series(terms):
            return all(conducts(term, read) for term in terms)
        case Parallel(terms):
            return any(conducts(term, read) for term in terms)
        case Constant(value):
            return value
    raise TypeError(f"not a contact network: {expr!r}")
