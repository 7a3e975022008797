"""Makes sure that no network holds itself, or is too deep or too large to be evaluated.

A network's size is the number of contacts and networks within it, with a shared one counted at
each use. That is the work of reading it, and the room that it takes in channel B.

Working the sizes out takes a step for each network, which is too slow for a daemon's start. So the
image states them, and they are checked all at once: each must be the sum of its terms' sizes, plus
one for each term. If so, every network is larger than its terms, and none can hold itself.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from itertools import accumulate, pairwise
from operator import sub

from consenso.kernel.image.columns import unpack_numbers
from consenso.kernel.image.contents import require, unsound
from consenso.kernel.image.layout import StoredProgram

MAX_SIZE = 30_000_000
"""Of one network, and of all the rungs together."""
MAX_DEPTH = 200
"""Of networks within networks. Whatever reads one does so by recursion."""
_SMALL = MAX_DEPTH // 2
_BATCH = 2048


def measure(relay_count: int, term_starts: array[int], terms: array[int]) -> list[int]:
    """Each network must come after its own terms."""
    by_literal = [0] * (2 * relay_count)
    for start, end in pairwise(term_starts):
        size = min(sum(map(by_literal.__getitem__, terms[start:end])) + end - start, MAX_SIZE + 1)
        by_literal += size, size
    return by_literal[2 * relay_count :: 2]


class NetworkSizes:
    def __init__(self, relay_count: int, starts: array[int], stored: StoredProgram) -> None:
        # Read without a sign, a negative term is beyond the end of any list.
        self._terms, self._starts = unpack_numbers(stored.terms, "I"), starts.tolist()
        self._sizes = sizes = unpack_numbers(stored.sizes, "I").tolist()
        require(len(starts) == len(sizes) + 1, "its columns differ in length")
        is_whole = starts[0] == 0 and starts[-1] == len(self._terms)
        require(is_whole and sorted(self._starts) == self._starts, "its networks overlap")
        require(max(sizes, default=0) <= MAX_SIZE, "a network has too many contacts")
        self._first = 2 * relay_count
        self._by_literal = by_literal = [0] * (self._first + 2 * len(sizes))
        by_literal[self._first :: 2] = by_literal[self._first + 1 :: 2] = sizes
        used = stored.rung_networks
        try:
            # The channels are given only the rungs' networks, so those may hold no others.
            self._require_sums(0, used, by_literal[: self._first + 2 * used])
            self._require_sums(used, len(sizes), by_literal)
        except IndexError:
            raise unsound("a contact is out of range") from None
        self._require_shallow()

    def _require_sums(self, begin: int, end: int, by_literal: list[int]) -> None:
        for first in range(begin, end, _BATCH):
            last = min(first + _BATCH, end)
            starts = self._starts[first : last + 1]
            offset, terms = starts[0], self._terms[starts[0] : starts[-1]]
            running = [0, *accumulate([by_literal[term] for term in terms])]
            totals = [running[start - offset] + start for start in starts]
            is_right = list(map(sub, totals[1:], totals)) == self._sizes[first:last]
            require(is_right, "a network holds itself, or is not of the size that it states")

    def _require_shallow(self) -> None:
        """A small network is no deeper than its size, so only the few large ones are walked."""
        depths, starts = self._by_literal[:], self._starts
        large = [number for number, size in enumerate(self._sizes) if size > _SMALL]
        for number in sorted(large, key=self._sizes.__getitem__):
            terms = self._terms[starts[number] : starts[number + 1]]
            depth = 1 + max({depths[term] for term in terms})
            require(depth <= MAX_DEPTH, "a network is nested too deep")
            literal = self._first + 2 * number
            depths[literal] = depths[literal + 1] = depth

    def require_bounded(self, literals: Iterable[int], what: str) -> None:
        total = sum(map(self._by_literal.__getitem__, literals))
        require(total <= MAX_SIZE, f"its {what} have too many contacts")
