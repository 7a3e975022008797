"""The blocks of DEG-6: the names that the rungs give them, and the notes that go with them."""

from __future__ import annotations

from consenso.protocol.fields import Strict, Tagged

BLOCKING_RULE = "DEG-6"
BLOCK, UNBLOCK, NOTE = "Block", "Unblock", "Note"
BLOCKED, BLOCK_NOTES = "Blocked", "BlockNotes"
NUMBERS = (1, 2, 3)
"""A new block takes the lowest number that its element has free."""
NOT_A_BLOCK = 0
"""The number of any other lost restriction. Its note is then its indication's name, such as M45."""


def block_name(number: int) -> str:
    """The relay that holds the block, and the argument of Unblock that names it."""
    return f"No{number}"


class BlockNote(Strict, frozen=True):
    element: str
    """`Area/Kind/Id`."""
    number: int
    user: str
    note: str
    since: float
    """In seconds since the epoch."""


class BlockList(Tagged, frozen=True):
    """It is sent whole, to a new gateway and whenever it changes."""

    standing: tuple[BlockNote, ...] = ()
    lost: tuple[BlockNote, ...] = ()
    """Restrictions for which the changed plant has no place, until it is resumed."""
