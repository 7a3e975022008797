"""Turns timings into figures."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Spread:
    samples: int
    median_ms: float
    p99_ms: float
    worst_ms: float


def spread(nanoseconds: Sequence[int]) -> Spread:
    """By nearest rank, so each figure is a sample that was taken."""
    ordered = sorted(nanoseconds)
    if not ordered:
        raise ValueError("there are no samples")
    ranks = (math.ceil(share * len(ordered)) - 1 for share in (0.5, 0.99, 1))
    return Spread(len(ordered), *(round(ordered[rank] / 1e6, 3) for rank in ranks))


def lateness(wakes: Sequence[int], period_ns: int, start_ns: int, end_ns: int) -> list[int]:
    """For each tick that was due in that time, how much later the next wake came.

    The first wake sets the grid. A tick that was skipped counts, as late as the wake after it.
    """
    found, upcoming = [], iter(wakes)
    wake = next(upcoming)
    # The grid was fixed a moment before the first wake was timed.
    origin = wake - period_ns // 100
    first = origin + max(0, math.ceil((start_ns - origin) / period_ns)) * period_ns
    for due in range(first, end_ns, period_ns):
        while wake < due:
            wake = next(upcoming, end_ns)
        found.append(max(0, wake - due - period_ns // 100))
    return found
