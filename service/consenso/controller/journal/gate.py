"""GEN-3: an output that permits rises only once its scan is on the disk, and falls at once.

Otherwise a signal could clear, the daemon die, and its successor know of no lock. Between scans
the outputs that wait read 0 in the state itself, so the modules and SCADA are shown the same.
"""

from __future__ import annotations

from collections.abc import Sequence


class OutputGate:
    def __init__(self, relays: list[bool], slots: Sequence[int]) -> None:
        self._relays = relays
        self._slots = slots
        self._levels = [False] * len(slots)
        self._raised_in: dict[int, int] = {}

    def before_scan(self) -> None:
        for slot in self._raised_in:
            self._relays[slot] = True

    def after_scan(self, scan: int, durable: int) -> None:
        relays = self._relays
        levels = [relays[slot] for slot in self._slots]
        if levels != self._levels:
            for slot, was, now in zip(self._slots, self._levels, levels, strict=True):
                if now and not was:
                    self._raised_in[slot] = scan
            self._levels = levels
        waiting = self._raised_in.items()
        self._raised_in = {slot: at for slot, at in waiting if relays[slot] and at > durable}
        for slot in self._raised_in:
            relays[slot] = False

    def shut(self) -> None:
        self._raised_in.clear()
        self._levels = [False] * len(self._slots)
