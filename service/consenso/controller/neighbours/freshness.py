"""Which of a neighbour's frames to believe, and for how long. No I/O, and no shared clock.

Every frame echoes the last stamp that its sender had heard from us. It was made after that stamp,
so our own clock bounds its age, whatever delayed it. A daemon that has just started has nothing to
echo: its first frames only tell us its stamp.
"""

from __future__ import annotations

import secrets

from consenso.controller.neighbours.frames import FrameFault, Header, LinkFrame, Rejected, Stamp
from consenso.controller.neighbours.session import LinkTiming


class Freshness:
    def __init__(self, limit_ns: int) -> None:
        self.session = 1 + secrets.randbits(63)
        self.heard = Stamp(0, 0)
        """What we echo."""
        self._limit_ns = limit_ns
        self._believed: Header | None = None
        self._gathering: tuple[Header, list[bytes]] | None = None
        self._ahead_ns = 0
        """The session's clock, less ours. They differ once a standby has taken it over."""

    def stamp(self, now_ns: int) -> Stamp:
        return Stamp(self.session, now_ns + self._ahead_ns)

    def timing(self, now_ns: int) -> LinkTiming:
        return LinkTiming(*self.stamp(now_ns), self.heard, self._believed)

    def inherit(self, timing: LinkTiming, taken_after_ns: int) -> None:
        """Its clock goes on a little ahead, if anything, so no message seems younger than it is."""
        self.session, clock_ns, self.heard, self._believed = timing
        self._ahead_ns = clock_ns - taken_after_ns

    @property
    def made_after_ns(self) -> int | None:
        """The last message that was believed is younger than this moment of our clock."""
        return self._believed.echo.clock_ns - self._ahead_ns if self._believed else None

    def is_live(self, now_ns: int, not_before_ns: int = 0) -> bool:
        made = self.made_after_ns
        return made is not None and max(not_before_ns, now_ns - self._limit_ns) <= made

    def take(self, frame: LinkFrame, now_ns: int) -> bytes | None:
        """The whole message, if this frame completes one that is believed. Raises Rejected."""
        header, last = frame.header, self._believed
        is_known = last is not None and header.stamp.session == last.stamp.session
        if last and (header.sequence <= last.sequence if is_known else self.is_live(now_ns)):
            raise Rejected(FrameFault.SEQUENCE)
        if not self.is_live(now_ns):
            self.heard = header.stamp
        if header.echo.session != self.session:
            return None
        # A new session must answer a stamp from after the old one had lapsed. So the rungs see
        # the link lost in between, and no frame of a dead daemon can follow its successor's.
        lapsed_ns = last.echo.clock_ns + self._limit_ns if last and not is_known else 0
        clock_ns = now_ns + self._ahead_ns
        if not max(lapsed_ns + 1, clock_ns - self._limit_ns) <= header.echo.clock_ns <= clock_ns:
            raise Rejected(FrameFault.AGE)
        message = self._gather(frame)
        if message is not None:
            self._believed, self.heard = header, header.stamp
        return message

    def _gather(self, frame: LinkFrame) -> bytes | None:
        if frame.part == 0:
            self._gathering = frame.header, []
        header, parts = self._gathering or (None, [])
        if header != frame.header or len(parts) != frame.part:
            raise Rejected(FrameFault.SEQUENCE)
        parts.append(frame.data)
        return b"".join(parts) if len(parts) == frame.parts else None
