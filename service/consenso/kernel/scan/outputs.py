"""The output image: what the field is given, kept apart from the coils that ask for it.

GEN-3: an output that permits rises only once its scan is on the disk, and falls at once.
Otherwise a signal could clear, the daemon die, and its successor know of no lock.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import compress
from operator import itemgetter, ne

from consenso.kernel.declarations import Terminal


class OutputImage:
    def __init__(self, terminals: Iterable[Terminal]) -> None:
        self._permits = {terminal.relay.slot: terminal.permits for terminal in terminals}
        self.levels = dict.fromkeys(self._permits, False)
        """By the slot of each output's coil."""
        self.waiting: dict[int, int] = {}
        """For each output that the gate holds back, the scan in which its coil rose."""
        self._is_shut = True
        # The slices make it return a tuple, however few outputs there are.
        self._pick_coils = itemgetter(*self._permits, slice(0), slice(0))

    def follow(
        self, moved: Iterable[int], coils: Sequence[int], scan: int, durable: int
    ) -> dict[int, bool]:
        """Takes the relays that a scan moved, and returns the outputs that change."""
        # After a shutting, every coil that is up must pass the gate again.
        slots = self._permits.keys() if self._is_shut else self._permits.keys() & moved
        self._is_shut = False
        wanted = {}
        for slot in slots:
            self.waiting.pop(slot, None)
            if coils[slot] and self._permits[slot]:
                self.waiting[slot], wanted[slot] = scan, False
            else:
                wanted[slot] = coils[slot] == 1
        if self.waiting:
            for slot in [slot for slot, rose_in in self.waiting.items() if rose_in <= durable]:
                del self.waiting[slot]
                wanted[slot] = True
        changed = {slot: level for slot, level in wanted.items() if self.levels[slot] != level}
        self.levels |= changed
        return changed

    def take_over(self, standing: Collection[int], coils: Sequence[int], scan: int) -> None:
        """The field has the `standing` outputs up already. Any other that is wanted must wait."""
        self._is_shut = False
        self.levels |= {slot: coils[slot] == 1 and slot in standing for slot in self.levels}
        self.waiting = {
            slot: scan for slot, level in self.levels.items() if coils[slot] and not level
        }

    def astray(self, coils: Sequence[int]) -> int | None:
        """An output that is neither as its coil has it nor held back: this memory is damaged."""
        if self._is_shut:
            return next((slot for slot, level in self.levels.items() if level), None)
        driven, wanted = tuple(self.levels.values()), self._pick_coils(coils)[:-2]
        if not self.waiting and driven == wanted:
            return None
        differing = set(compress(self.levels, map(ne, driven, wanted)))
        return min(differing.symmetric_difference(self.waiting), default=None)

    def shut(self) -> dict[int, bool]:
        """Drops every output, and returns those that were up."""
        self._is_shut = True
        self.waiting.clear()
        dropped = {slot: False for slot, level in self.levels.items() if level}
        self.levels |= dropped
        return dropped
