"""Finds real times for a run in which the timers expired as they pleased."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

SHORTEST_SCAN_MS = 10


@dataclass(frozen=True, slots=True)
class ClockGap:
    """Scan `to` comes at least so many milliseconds after scan `since`. It may be negative."""

    since: int
    to: int
    milliseconds: int
    because: tuple[int, ...] = ()


class NoSuchClock(Exception):
    def __init__(self, gaps: Sequence[ClockGap]) -> None:
        self.because = [literal for gap in gaps for literal in gap.because]


def earliest_times(scans: int, gaps: Sequence[ClockGap]) -> list[int]:
    """Longest paths, by Bellman and Ford. A cycle that keeps growing is a contradiction."""
    gaps = [*(ClockGap(scan - 1, scan, SHORTEST_SCAN_MS) for scan in range(1, scans)), *gaps]
    times = [0] * scans
    pushed_by: dict[int, ClockGap] = {}
    for _ in range(scans):
        last = None
        for gap in gaps:
            if times[gap.to] < times[gap.since] + gap.milliseconds:
                times[gap.to] = times[gap.since] + gap.milliseconds
                pushed_by[last := gap.to] = gap
        if last is None:
            return times
    assert last is not None
    for _ in range(scans):
        last = pushed_by[last].since
    cycle = [pushed_by[last]]
    while cycle[-1].since != last:
        cycle.append(pushed_by[cycle[-1].since])
    raise NoSuchClock(cycle)
