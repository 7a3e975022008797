"""The output image: what the field is given, kept apart from the coils that ask for it.

GEN-3: an output that permits rises only once its scan is on the disk, and falls at once.
Otherwise a signal could clear, the daemon die, and its successor know of no lock.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from consenso.kernel.declarations import Terminal


class OutputImage:
    def __init__(self, terminals: Iterable[Terminal]) -> None:
        self._permits = {terminal.relay.slot: terminal.permits for terminal in terminals}
        self.levels = dict.fromkeys(self._permits, False)
        """By the slot of each output's coil."""
        self.waiting: dict[int, int] = {}
        """For each output that the gate holds back, the scan in which its coil rose."""

    def follow(self, coils: Mapping[int, bool], scan: int, durable: int) -> dict[int, bool]:
        """Takes the relays that a scan moved, and returns the outputs that change."""
        wanted = {}
        for slot in coils.keys() & self._permits.keys():
            self.waiting.pop(slot, None)
            if coils[slot] and self._permits[slot]:
                self.waiting[slot], wanted[slot] = scan, False
            else:
                wanted[slot] = coils[slot]
        if self.waiting:
            for slot in [slot for slot, rose_in in self.waiting.items() if rose_in <= durable]:
                del self.waiting[slot]
                wanted[slot] = True
        changed = {slot: level for slot, level in wanted.items() if self.levels[slot] != level}
        self.levels |= changed
        return changed

    def shut(self) -> dict[int, bool]:
        """Drops every output, and returns those that were up."""
        self.waiting.clear()
        dropped = {slot: False for slot, level in self.levels.items() if level}
        self.levels |= dropped
        return dropped
