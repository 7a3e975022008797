"""The tables read backward: for each relay and network, what reads it.

Channel A follows changes along this index. It takes a third of a second to make for 600 routes,
so an image stores it, and a daemon need not.
"""

from __future__ import annotations

from array import array
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise

from consenso.base.collector import collector_paused
from consenso.kernel.ladder.tables import RungKind, Tables


@dataclass(frozen=True, eq=False)
class ReaderIndex:
    """Relays and networks go by their numbers in the tables."""

    starts: array[int]
    """Where the readers of each number begin in `readers`, and where the last one's end."""
    readers: array[int]
    """A rung is `~position`. A network is twice its number, plus the level at which this term
    settles it: that is, closes a parallel or opens a series."""
    levels_at_rest: bytes
    """By number, while every relay is dropped."""
    settling_at_rest: array[int]
    """By number: how many of its terms then settle it."""


@collector_paused()
def index_readers(tables: Tables) -> ReaderIndex:
    size = tables.relay_count + len(tables.parallel)
    readers: list[list[int]] = [[] for _ in range(size)]
    levels, settling = bytearray(size), array("i", [0]) * size
    spans = zip(tables.parallel, pairwise(tables.term_starts), strict=False)
    for number, (in_parallel, (start, end)) in enumerate(spans, start=tables.relay_count):
        as_reader = 2 * number, 2 * number + 1
        for term in tables.terms[start:end]:
            source, settles_at = term >> 1, (term & 1) ^ in_parallel
            readers[source].append(as_reader[settles_at])
            if levels[source] == settles_at:
                settling[number] += 1
        levels[number] = in_parallel if settling[number] else 1 - in_parallel
    rungs = zip(tables.kinds, tables.conditions, tables.operands, strict=True)
    for position, (kind, condition, operand) in enumerate(rungs):
        readers[condition >> 1].append(~position)
        if kind == RungKind.LATCH:
            readers[operand >> 1].append(~position)
        elif kind in (RungKind.RISING, RungKind.FALLING):
            # An edge reads its own memory, so its pulse ends in the next scan.
            readers[operand].append(~position)
    starts = array("i", accumulate(map(len, readers), initial=0))
    return ReaderIndex(starts, array("i", chain.from_iterable(readers)), bytes(levels), settling)
