"""How long scans take, and how late they begin."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass, field

from consenso.protocol.health import ScanTimes

BOUNDS_S = (0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)


@dataclass
class Histogram:
    counts: list[int] = field(default_factory=lambda: [0] * (len(BOUNDS_S) + 1))
    total: float = 0.0

    def add(self, seconds: float) -> None:
        self.counts[bisect_left(BOUNDS_S, seconds)] += 1
        self.total += seconds


class ScanTiming:
    def __init__(self, period: float) -> None:
        self._period_ns = round(period * 1e9)
        self._due_ns: int | None = None
        self.duration = Histogram()
        self.lateness = Histogram()
        self.overruns = 0
        self.skipped = 0

    def take(self, times: ScanTimes) -> None:
        if not times.follows_on:
            self._due_ns = None
        for began_ns, ended_ns in times.times_ns:
            self.add(began_ns, ended_ns)

    def add(self, began_ns: int, ended_ns: int) -> None:
        """A scan overruns when it ends after the next one was due. That one is then skipped."""
        due = began_ns if self._due_ns is None else self._due_ns
        self.duration.add((ended_ns - began_ns) / 1e9)
        self.lateness.add(max(0, began_ns - due) / 1e9)
        missed = max(0, ended_ns - due) // self._period_ns
        self.overruns += missed > 0
        self.skipped += missed
        self._due_ns = due + (missed + 1) * self._period_ns
