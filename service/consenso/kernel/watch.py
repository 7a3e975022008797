"""Finds the indications that a scan may have changed, without working them all out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from operator import itemgetter, ne

from consenso.kernel.declarations import Indication
from consenso.kernel.ladder.expr import contacts


class Watch:
    def __init__(self, groups: Iterable[Iterable[Indication]]) -> None:
        readers: dict[int, set[int]] = defaultdict(set)
        self._count = 0
        for group in groups:
            for one in group:
                for network in (one.trusted, *(case for case, _ in one.cases)):
                    for relay in contacts(network):
                        readers[relay.slot].add(self._count)
            self._count += 1
        self._readers = list(readers.values())
        # The slices make it return a tuple, however few slots there are.
        self._pick = itemgetter(*readers, slice(0), slice(0))
        self._seen: tuple[object, ...] | None = None
        self._failed: list[int] = []

    def moved(self, relays: Sequence[int]) -> Sequence[int]:
        """The positions of the groups that read a relay which has moved. At first, all."""
        now, was = self._pick(relays), self._seen
        self._seen = now
        if was is None:
            return range(self._count)
        if now == was:
            return ()
        return sorted(set[int]().union(*compress(self._readers, map(ne, now, was))))

    def visit_moved(self, relays: Sequence[int], visit: Callable[[int], None]) -> Sequence[int]:
        """Returns the positions visited.

        A visit that raises holds up no other, and is made again next time. Its error comes last.
        """
        positions = self.moved(relays)
        if self._failed:
            positions, self._failed = sorted({*positions, *self._failed}), []
        failure = None
        for position in positions:
            try:
                visit(position)
            except Exception as error:
                self._failed.append(position)
                failure = error
        if failure:
            raise failure
        return positions

    def forget(self) -> None:
        self._seen = None
