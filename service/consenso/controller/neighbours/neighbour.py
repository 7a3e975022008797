"""One neighbour, as the scan sees it: relays in before the scan, and out after it. No I/O."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from consenso.controller.neighbours.errands import Incoming, Outgoing
from consenso.controller.neighbours.frames import (
    FrameFault,
    Header,
    LinkFrame,
    Rejected,
    seal,
    tag,
)
from consenso.controller.neighbours.freshness import Freshness
from consenso.controller.neighbours.news import StationNews, read_news, write_news
from consenso.controller.neighbours.session import SEQUENCE_LEAP, LinkSession
from consenso.controller.order import Order
from consenso.kernel.commands import Verdict
from consenso.kernel.declarations import LinkEnd

MAX_HELD = 200


@dataclass(frozen=True)
class Credentials:
    station: str
    key: bytes


class Neighbour:
    def __init__(self, name: str, end: LinkEnd, own: Credentials, limit: float) -> None:
        self.name = name
        self.end = end
        self.is_live = False
        """As the last scan was told."""
        self._own = own
        self._tags = tag(own.station), tag(name), tag(end.interface)
        self._limit_ns = round(limit * 1e9)
        self._begin_session()

    def _begin_session(self) -> None:
        name, end = self.name, self.end
        self._freshness = Freshness(self._limit_ns)
        self._echo = self._freshness.heard
        self._sequence = 0
        self._their_session = 0
        self._outgoing, self._incoming = Outgoing(name), Incoming()
        self._heard = b""
        self._news: StationNews | None = None
        self._latched: tuple[StationNews | None, int] | None = None
        self._sent_slots = [relay.slot for relay in end.sent]
        self._sent_levels = b""
        self._bits, self._last_errand = 0, 0
        self._quiet_text = b""
        """The message when there are no errands either way."""
        self._needs_scan = 0
        self._held: deque[tuple[int, Header, bytes]] = deque(maxlen=MAX_HELD)

    def session(self, now_ns: int) -> LinkSession:
        news, errands = self._heard if self._news else b"", self._outgoing.last_id
        timing = self._freshness.timing(now_ns)
        return LinkSession(timing, self._sequence, news, errands, self._incoming.last_id)

    def begin_term(self, session: LinkSession | None, taken_after_ns: int) -> None:
        """A standby becomes active. With no session to go on with, it is as after a restart."""
        self._begin_session()
        if session is None:
            return
        self._freshness.inherit(session.timing, taken_after_ns)
        self._sequence = session.sequence + SEQUENCE_LEAP
        self._outgoing = Outgoing(self.name, session.last_errand_given + SEQUENCE_LEAP)
        self._incoming = Incoming(session.last_errand_taken)
        if believed := session.timing.believed:
            self._their_session = believed.stamp.session
        if session.news:
            self._news, self._heard = read_news(session.news), session.news

    def take_up(self, end: LinkEnd) -> None:
        """Goes on with another program. With another interface, all that was said is void."""
        if end.interface != self.end.interface:
            self._tags = *self._tags[:2], tag(end.interface)
            self._news, self._quiet_text = None, b""
            self._held.clear()
        self.end, self._latched = end, None
        self._sent_slots = [relay.slot for relay in end.sent]

    def receive(self, frame: LinkFrame, now_ns: int) -> bool:
        """Whether the neighbour now says something new. Raises Rejected."""
        if frame.header.interface != self._tags[2]:
            raise Rejected(FrameFault.PLANT)
        if (message := self._freshness.take(frame, now_ns)) is None:
            return False
        if frame.header.stamp.session != self._their_session:
            self._their_session, self._incoming = frame.header.stamp.session, Incoming()
        if self._news is not None and message == self._heard:
            return False
        # If it cannot be read, the older news must not pass for being as fresh as it is.
        self._news = None
        self._news, self._heard = read_news(message), message
        return True

    def age_ns(self, now_ns: int) -> int | None:
        """At most."""
        made = self._freshness.made_after_ns
        return None if made is None else now_ns - made

    def latch_inputs(self, relays: dict[int, bool], now_ns: int, not_before_ns: int) -> None:
        """Adds nothing while the neighbour says the same, and the scan has not stalled."""
        news = self._news if self._freshness.is_live(now_ns, not_before_ns) else None
        self.is_live = news is not None
        if (news, not_before_ns) != self._latched:
            self._latched = news, not_before_ns
            relays[self.end.live.slot] = self.is_live
            bits = int(news.relays, 16) if news else 0
            for position, relay in enumerate(self.end.received):
                relays[relay.slot] = bool(bits >> position & 1)
        # Taken now, so that the neighbour's bound on the age covers this scan and the disk too.
        self._echo = self._freshness.heard

    def forward(self, order: Order) -> Verdict | None:
        return self._outgoing.add(order, self.is_live)

    def take_answers(self, now_ns: int) -> list[tuple[Order, Verdict]]:
        return self._outgoing.settle(self._news if self.is_live else None, now_ns)

    def take_orders(self) -> list[Order]:
        made, news = self._freshness.made_after_ns, self._news
        return self._incoming.take(news.commands, made) if self.is_live and news and made else []

    def tell(self, relays: Sequence[int], now_ns: int, recorded: int, durable: int) -> list[bytes]:
        """The frames to send now. GEN-3: a state is told only once a restart would bring it back.

        So is a new errand, whose command id a restart must not forget. `recorded` is the last scan
        that went to the journal, and `durable` the last on the disk.
        """
        levels = bytes(map(relays.__getitem__, self._sent_slots))
        if levels != self._sent_levels or not self._quiet_text:
            self._sent_levels, self._needs_scan = levels, recorded
            self._bits = sum(level << position for position, level in enumerate(levels))
            self._quiet_text = write_news(self._bits, (), {})
        if self._outgoing.last_id != self._last_errand:
            self._last_errand, self._needs_scan = self._outgoing.last_id, recorded
        errands, verdicts = self._outgoing.errands(now_ns), self._incoming.verdicts
        is_quiet = not errands and not verdicts
        text = self._quiet_text if is_quiet else write_news(self._bits, errands, verdicts)
        self._sequence += 1
        header = Header(*self._tags, self._sequence, self._freshness.stamp(now_ns), self._echo)
        self._held.append((self._needs_scan, header, text))
        newest = None
        while self._held and self._held[0][0] <= durable:
            newest = self._held.popleft()
        return list(seal(self._own.key, *newest[1:])) if newest else []
