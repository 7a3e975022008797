"""What a takeover must know besides the relays: of the field, the neighbours and the time."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping

from consenso.controller.field.plant_io import PulseCounts
from consenso.controller.neighbours.session import LinkSession
from consenso.controller.standby.clock import fence_clock_ns
from consenso.controller.standby.stream import ScanStep


class Inheritance:
    """The active daemon keeps it too, since it carries on itself if a switchover fails."""

    def __init__(self) -> None:
        self.pulse_counts: PulseCounts = {}
        self.links: dict[str, LinkSession] = {}
        self.unwritten: set[int] = set()
        """Outputs that have risen, and may not have reached their modules yet."""
        self._scanned_ns: int | None = None

    def begin(self, standing: Iterable[int]) -> None:
        """With another state. A reload does not break the run of scans, so their time stays."""
        self.unwritten = set(standing)

    def note(self, step: ScanStep, outputs: Mapping[int, bool], scanned_after_ns: int) -> None:
        self.pulse_counts, self.links = step.pulse_counts, step.links
        self._scanned_ns = scanned_after_ns
        if step.has_written:
            self.unwritten.clear()
        self.unwritten.update(slot for slot, level in outputs.items() if level)

    def keep_own(
        self, pulse_counts: PulseCounts, links: dict[str, LinkSession], at_ns: int
    ) -> None:
        self.pulse_counts, self.links, self._scanned_ns = pulse_counts, links, at_ns

    def gap_s(self) -> float:
        """At most this long has passed since the last scan."""
        if self._scanned_ns is None:
            return float("inf")
        return (fence_clock_ns() - self._scanned_ns) / 1e9

    def scanned_at_ns(self) -> int:
        """That moment, by the monotonic clock."""
        return time.monotonic_ns() - round(self.gap_s() * 1e9)
