"""How far a follower has got, as the active daemon sees it. No I/O, and no clock."""

from __future__ import annotations

from collections import deque

from consenso.controller.standby.roster import Member

SILENT_PATIENCES = 3
"""A silent standby for which nothing waits does no harm, so it is borne with for longer."""


class Progress:
    """One connection's. A daemon that connects again begins again."""

    def __init__(self, member: Member, first_scan: int, now_ns: int) -> None:
        self.member = member
        self.has = 0
        """The last scan that it has run, and has on its disk."""
        self.last_sent = first_scan
        """The last scan that it must store."""
        self.promised_ns = 0
        """The newest of our stamps that it has echoed."""
        self.heard_ns = now_ns
        self.disk_trouble = ""
        self._unstored = deque([(first_scan, now_ns)])

    def note_sent(self, scan: int, now_ns: int) -> None:
        """Only for a scan that goes into the journal."""
        self.last_sent = scan
        self._unstored.append((scan, now_ns))

    def note_answer(self, has: int, promised_ns: int, disk_trouble: str, now_ns: int) -> None:
        self.has, self.promised_ns = max(self.has, has), max(self.promised_ns, promised_ns)
        self.disk_trouble, self.heard_ns = disk_trouble, now_ns
        while self._unstored and self._unstored[0][0] <= has:
            self._unstored.popleft()

    def keeps_up(self, now_ns: int, patience_ns: int) -> bool:
        return self._is_within(now_ns, patience_ns, SILENT_PATIENCES * patience_ns)

    def has_caught_up(self, now_ns: int, patience_ns: int) -> bool:
        """Stricter than keeping up, so that a slow standby is not taken on and dropped by turns."""
        is_promising = now_ns - self.promised_ns < patience_ns / 2
        return (
            self.has > 0 and is_promising and self._is_within(now_ns, patience_ns / 4, patience_ns)
        )

    def _is_within(self, now_ns: int, lag_ns: float, silence_ns: float) -> bool:
        is_behind = bool(self._unstored) and now_ns - self._unstored[0][1] > lag_ns
        return not (self.disk_trouble or is_behind or now_ns - self.heard_ns > silence_ns)
