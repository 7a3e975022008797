"""Makes sure that no network holds itself, or is too deep or too large to be evaluated.

A network's size is the number of contacts and networks within it, with a shared one counted at
each use. That is the work of reading it.

Working the sizes out takes a step for each network, which is too slow for a daemon's start. So the
image states them, and they are checked all at once: each must be the sum of its terms' sizes, plus
one for each term. If so, every network is larger than its terms, and none can hold itself.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from itertools import accumulate, pairwise
from operator import itemgetter, sub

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
        terms, sizes = unpack_numbers(stored.terms, "I"), unpack_numbers(stored.sizes, "I").tolist()
        require(len(starts) == len(sizes) + 1, "its columns differ in length")
        require((starts[0], starts[-1]) == (0, len(terms)), "its networks overlap")
        require(max(sizes, default=0) <= MAX_SIZE, "a network has too many contacts")
        first, used = 2 * relay_count, stored.rung_networks
        self._by_literal = by_literal = [0] * (first + 2 * len(sizes))
        by_literal[first::2] = by_literal[first + 1 :: 2] = sizes
        # The channels are given only the rungs' networks, so those may hold no others.
        _require_sums(starts[: used + 1], terms, sizes[:used], by_literal[: first + 2 * used])
        _require_sums(starts[used:], terms, sizes[used:], by_literal)
        _require_shallow(starts, terms, sizes, by_literal)

    def require_bounded(self, literals: Iterable[int], what: str) -> None:
        total = sum(map(self._by_literal.__getitem__, literals))
        require(total <= MAX_SIZE, f"its {what} have too many contacts")


def _require_sums(
    starts: array[int], terms: array[int], sizes: list[int], by_literal: list[int]
) -> None:
    for first in range(0, len(sizes), _BATCH):
        batch = starts[first : first + _BATCH + 1].tolist()
        offset = batch[0]
        require(sorted(batch) == batch and batch[-1] <= len(terms), "its networks overlap")
        try:
            running = [0, *accumulate(_pick(by_literal, terms[offset : batch[-1]]))]
        except IndexError:
            raise unsound("a contact is out of range") from None
        totals = [running[start - offset] + start for start in batch]
        is_right = list(map(sub, totals[1:], totals)) == sizes[first : first + _BATCH]
        require(is_right, "a network holds itself, or is not of the size that it states")


def _pick(values: list[int], places: array[int]) -> Iterable[int]:
    return itemgetter(*places)(values) if len(places) > 1 else [values[at] for at in places]


def _require_shallow(
    starts: array[int], terms: array[int], sizes: list[int], by_literal: list[int]
) -> None:
    """A small network is no deeper than its size, so only the few large ones are walked."""
    depths, first = by_literal[:], len(by_literal) - 2 * len(sizes)
    large = [number for number, size in enumerate(sizes) if size > _SMALL]
    for number in sorted(large, key=sizes.__getitem__):
        depth = 1 + max(_pick(depths, terms[starts[number] : starts[number + 1]]))
        require(depth <= MAX_DEPTH, "a network is nested too deep")
        depths[first + 2 * number] = depths[first + 2 * number + 1] = depth
