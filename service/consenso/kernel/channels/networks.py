"""Channel A's picture of every network, kept true as relays move.

One open term *settles* a series as dead, and one closed term settles a parallel as live. So a
network need only count the terms that settle it, and it changes only when that count leaves zero
or comes back to it. A relay that moves adjusts the counts of the networks that hold its contacts.
Those that change do the same in turn, and in the end some rungs learn that their power has moved.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import compress

from consenso.kernel.ladder.readers import ReaderIndex


class LiveNetworks:
    """Relays and networks go by their numbers in the tables."""

    def __init__(self, index: ReaderIndex, relays: bytes | bytearray) -> None:
        self.levels = bytearray(index.levels_at_rest)
        self.settling_terms = index.settling_at_rest[:]
        # A copy, so that a flipped bit here does not reach a channel that is made later.
        self.readers = index.readers[:]
        self.woken: list[int] = []
        """The rungs that read something which has moved. The caller clears it."""
        self.move = self._make_move(index)
        for slot in compress(range(len(relays)), relays):
            self.move(slot)
        self.woken.clear()

    def conducts(self, literal: int) -> int:
        return self.levels[literal >> 1] ^ (literal & 1)

    def _make_move(self, index: ReaderIndex) -> Callable[[int], None]:
        """A closure, since this is the channel's inner loop and attributes are slow."""
        levels, settling_terms, wake = self.levels, self.settling_terms, self.woken.append
        starts, readers = index.starts, self.readers

        def move(number: int) -> None:
            """Turns a relay or a network over, and all that follows from it."""
            level = levels[number] = levels[number] ^ 1
            for reader in readers[starts[number] : starts[number + 1]]:
                if reader < 0:
                    wake(~reader)
                elif reader & 1 == level:
                    network = reader >> 1
                    count = settling_terms[network] = settling_terms[network] + 1
                    if count == 1:
                        move(network)
                else:
                    network = reader >> 1
                    count = settling_terms[network] = settling_terms[network] - 1
                    if not count:
                        move(network)

        return move
