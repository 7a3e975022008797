"""A link as one daemon of a hot-standby pair hands it to the other."""

from __future__ import annotations

from typing import NamedTuple

from consenso.controller.neighbours.frames import Header, Stamp

SEQUENCE_LEAP = 1 << 24
"""A successor's numbers leap by this, past any that were used after it last heard."""


class LinkTiming(NamedTuple):
    session: int
    clock_ns: int
    """The session's clock, when this was taken."""
    heard: Stamp
    believed: Header | None


class LinkSession(NamedTuple):
    """With it the successor speaks in the same session, so the neighbour sees only a pause."""

    timing: LinkTiming
    sequence: int
    news: bytes
    """The neighbour's last message. Empty if there is none to believe."""
    last_errand_given: int
    last_errand_taken: int
