"""Networks that are known by number, as an image stores them. ladder/tables.py has the numbering.

A large plant has half a million contacts, and the controller looks at very few. So a network
becomes an object only when someone asks for it, and can be evaluated without ever becoming one.
"""

from __future__ import annotations

from abc import abstractmethod
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar, overload

from consenso.kernel.ladder.expr import FALSE, TRUE, Expr, Parallel, Relay, Series
from consenso.kernel.ladder.tables import Tables

Item = TypeVar("Item")
Subject = TypeVar("Subject")


class LazySequence(Sequence[Item]):
    """Makes an item from its key each time that it is read."""

    __slots__ = ()

    @abstractmethod
    def _source(self) -> tuple[Sequence[int], Callable[[int], Item]]:
        """The keys, and what makes an item."""

    def __len__(self) -> int:
        return len(self._source()[0])

    def __iter__(self) -> Iterator[Item]:
        keys, make = self._source()
        return map(make, keys)

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Item]: ...
    def __getitem__(self, index: int | slice) -> Item | Sequence[Item]:
        keys, make = self._source()
        return tuple(map(make, keys[index])) if isinstance(index, slice) else make(keys[index])


class OnDemand(LazySequence[Item]):
    __slots__ = ("_keys", "_make")

    def __init__(self, keys: Sequence[int], make: Callable[[int], Item]) -> None:
        self._keys, self._make = keys, make

    def _source(self) -> tuple[Sequence[int], Callable[[int], Item]]:
        return self._keys, self._make


class Networks(dict[int, Expr]):
    """By literal. Each is made once, so relays can be told apart by identity."""

    def __init__(
        self,
        tables: Tables,
        name: Callable[[int], str],
        parallel: bytes,
        term_starts: array[int],
        more_terms: array[int],
    ) -> None:
        """`parallel` and `term_starts` cover every network. The rungs' terms are in the tables."""
        self._relay_count, self._name = tables.relay_count, name
        self._parallel, self._starts = parallel, term_starts
        self._terms, self._more_terms = tables.terms, more_terms
        self.literal_count = 2 * (tables.relay_count + len(parallel))

    def __missing__(self, literal: int) -> Expr:
        number = literal >> 1
        made: Expr
        if literal & 1:
            made = ~self[literal ^ 1]
        elif number < self._relay_count:
            made = Relay(number, self._name)
        else:
            terms = tuple(map(self.__getitem__, self._terms_of(number)))
            if self._parallel[number - self._relay_count]:
                made = Parallel(terms) if terms else FALSE
            else:
                made = Series(terms) if terms else TRUE
        # Two threads may have made it at once.
        return self.setdefault(literal, made)

    def relay(self, slot: int) -> Relay:
        relay = self[2 * slot]
        assert type(relay) is Relay
        return relay

    def first(self, literals: Sequence[int], level: int, relays: Sequence[int]) -> int:
        """The position of the first that conducts (level 1) or is open (level 0). Else -1."""
        relay_count = self._relay_count
        for position, literal in enumerate(literals):
            number = literal >> 1
            if number < relay_count:
                if relays[number] ^ (literal & 1) == level:
                    return position
                continue
            settles = self._parallel[number - relay_count]
            is_settled = self.first(self._terms_of(number), settles, relays) >= 0
            if (is_settled == settles) ^ (literal & 1) == level:
                return position
        return -1

    def slots(self, literals: Sequence[int]) -> set[int]:
        """Every relay that has a contact in them."""
        found = {literal >> 1 for literal in literals}
        for number in [number for number in found if number >= self._relay_count]:
            found.remove(number)
            found |= self.slots(self._terms_of(number))
        return found

    def _terms_of(self, number: int) -> Sequence[int]:
        number -= self._relay_count
        start, end = self._starts[number], self._starts[number + 1]
        if end <= (split := len(self._terms)):
            return self._terms[start:end]
        return self._more_terms[start - split : end - split]


@dataclass(frozen=True, slots=True)
class ConditionRows(Generic[Item, Subject]):
    """All the guards of a program, or all its causes, or all its cases."""

    networks: Networks
    literals: array[int]
    item: Callable[[int], Item]
    subject: Callable[[int], Subject]
    """A row's reason or value, which is quicker to make than the whole item."""


class Conditional(LazySequence[Item], Generic[Item, Subject]):
    """A command's guards, an element's causes or an indication's cases: each has a condition."""

    __slots__ = ("_count", "_rows", "_start")

    def __init__(self, rows: ConditionRows[Item, Subject], start: int, count: int) -> None:
        self._rows, self._start, self._count = rows, start, count

    def __len__(self) -> int:
        return self._count

    def _source(self) -> tuple[Sequence[int], Callable[[int], Item]]:
        return range(self._start, self._start + self._count), self._rows.item

    def first(self, level: int, relays: Sequence[int]) -> Subject | None:
        """The reason or value of the first that conducts (level 1), or that is open (level 0)."""
        position = self._rows.networks.first(self.literals, level, relays)
        return None if position < 0 else self._rows.subject(self._start + position)

    def subjects(self) -> Iterator[Subject]:
        return map(self._rows.subject, self._source()[0])

    def slots(self) -> set[int]:
        """Every relay that the conditions read."""
        return self._rows.networks.slots(self.literals)

    @property
    def literals(self) -> Sequence[int]:
        return self._rows.literals[self._start : self._start + self._count]
