"""The output image: what the field is given, kept apart from the coils that ask for it.

GEN-3: an output that permits rises only once its scan is on the disk, and falls at once.
Otherwise a signal could clear, the daemon die, and its successor know of no lock.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import compress
from operator import ne

from consenso.kernel.declarations import Terminal


class OutputImage:
    def __init__(self, terminals: Iterable[Terminal]) -> None:
        self._permits = {terminal.relay.slot: terminal.permits for terminal in terminals}
        self.levels = dict.fromkeys(self._permits, False)
        """By the slot of each output's coil."""
        self.waiting: dict[int, int] = {}
        """For each output that the gate holds back, the scan in which its coil rose."""
        self._is_shut = True
        self._places = {slot: place for place, slot in enumerate(self._permits)}
        self._driven = bytearray(len(self._places))
        """The same as `levels`, in a form that is quick to check. So every decision rests on it."""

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
        return self._drive(wanted)

    def _drive(self, wanted: dict[int, bool]) -> dict[int, bool]:
        driven, places = self._driven, self._places
        changed = {slot: level for slot, level in wanted.items() if driven[places[slot]] != level}
        for slot, level in changed.items():
            driven[places[slot]] = self.levels[slot] = level
        return changed

    def take_over(self, standing: Collection[int], coils: Sequence[int], scan: int) -> None:
        """The field has the `standing` outputs up already. Any other that is wanted must wait."""
        self._is_shut = False
        self._drive({slot: coils[slot] == 1 and slot in standing for slot in self.levels})
        self.waiting = {
            slot: scan for slot, level in self.levels.items() if coils[slot] and not level
        }

    def astray(self, coils: memoryview) -> int | None:
        """An output that is neither as its coil has it nor held back: this memory is damaged.

        `coils` has a byte for each output, in the order of `levels`.
        """
        expected = bytearray(len(coils) if self._is_shut else coils)
        for slot in self.waiting:
            expected[self._places[slot]] ^= 1
        if self._driven == expected:
            return None
        return next(compress(self.levels, map(ne, self._driven, expected)))

    def shut(self) -> dict[int, bool]:
        """Drops every output, and returns those that were up."""
        self._is_shut = True
        self.waiting.clear()
        dropped = {slot: False for slot, level in self.levels.items() if level}
        self.levels |= dropped
        return dropped | self._drive(dict.fromkeys(self.levels, False))
