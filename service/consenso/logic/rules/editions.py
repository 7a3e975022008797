"""The editions of the rules.

A journal holds relays by their position in the program that wrote it. To open one that an earlier
release wrote, we build that release's program again, rung for rung. So a change to the rungs of an
existing plant is made only from a new edition on. Nothing but such a journal uses an old edition.
"""

from __future__ import annotations

from enum import IntEnum


class Edition(IntEnum):
    FIRST = 1
    """Release 0.1."""
    SECOND = 2
    """Adds the memory of unseen trains, trap points, and overlaps that reach the line. A lost
    module frees no lock."""
    THIRD = 3
    """Adds ordinary equipment, and the keys that keep trains moving when equipment fails."""


LATEST = max(Edition)
