"""One neighbour, as the scan sees it: relays in before the scan, and out after it. No I/O."""

from __future__ import annotations

import itertools
import json
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from consenso.controller.neighbours.errands import Incoming, Outgoing
from consenso.controller.neighbours.frames import (
    FrameFault,
    Header,
    LinkFrame,
    Rejected,
    Stamp,
    seal,
    tag,
)
from consenso.controller.neighbours.freshness import Freshness
from consenso.kernel.commands import Verdict
from consenso.kernel.declarations import LinkEnd
from consenso.protocol.link import Order

MAX_HELD = 200


@dataclass(frozen=True)
class Credentials:
    station: str
    fingerprint: str
    """Of every station's share together, so it is the same at each."""
    key: bytes


class Neighbour:
    def __init__(self, name: str, end: LinkEnd, own: Credentials, limit: float) -> None:
        self.name = name
        self.end = end
        self.is_live = False
        """As the last scan was told."""
        self._own = own
        self._tags = tag(own.station), tag(name), tag(own.fingerprint)
        self._freshness = Freshness(round(limit * 1e9))
        self._echo = self._freshness.heard
        self._sequence = itertools.count(1)
        self._news: dict[str, Any] = {}
        self._their_session = 0
        self._outgoing, self._incoming = Outgoing(name), Incoming()
        self._told, self._told_needs = -1, 0
        self._held: deque[tuple[int, Header, bytes]] = deque(maxlen=MAX_HELD)

    def receive(self, frame: LinkFrame, now_ns: int) -> None:
        """Raises Rejected."""
        if frame.header.plant != self._tags[2]:
            raise Rejected(FrameFault.PLANT)
        if (message := self._freshness.take(frame, now_ns)) is None:
            return
        self._news = json.loads(message)
        if frame.header.stamp.session != self._their_session:
            self._their_session, self._incoming = frame.header.stamp.session, Incoming()

    def age_ns(self, now_ns: int) -> int | None:
        """At most."""
        made = self._freshness.made_after_ns
        return None if made is None else now_ns - made

    def latch_inputs(self, relays: dict[int, bool], now_ns: int, not_before_ns: int) -> None:
        self.is_live = relays[self.end.live.slot] = self._freshness.is_live(now_ns, not_before_ns)
        bits = int(self._news["relays"], 16) if self.is_live else 0
        for position, relay in enumerate(self.end.received):
            relays[relay.slot] = bool(bits >> position & 1)
        # Taken now, so that the neighbour's bound on the age covers this scan and the disk too.
        self._echo = self._freshness.heard

    def forward(self, order: Order) -> Verdict | None:
        return self._outgoing.add(order, self.is_live)

    def take_answers(self, now_ns: int) -> list[tuple[Order, Verdict]]:
        answers = self._news["answers"] if self.is_live else {}
        return self._outgoing.settle(answers, self.is_live, now_ns)

    def take_orders(self) -> list[Order]:
        made = self._freshness.made_after_ns
        return self._incoming.take(self._news["commands"], made) if self.is_live and made else []

    def tell(self, relays: Sequence[int], now_ns: int, recorded: int, durable: int) -> list[bytes]:
        """The frames to send now. GEN-3: a state is told only once a restart would bring it back.

        `recorded` is the last scan that went to the journal, and `durable` the last on the disk.
        """
        bits = sum(relays[one.slot] << position for position, one in enumerate(self.end.sent))
        if bits != self._told:
            self._told, self._told_needs = bits, recorded
        message = {
            "relays": f"{bits:x}",
            "commands": self._outgoing.as_message(now_ns),
            "answers": self._incoming.answers,
        }
        stamp = Stamp(self._freshness.session, now_ns)
        header = Header(*self._tags, next(self._sequence), stamp, self._echo)
        text = json.dumps(message, ensure_ascii=False).encode(errors="surrogatepass")
        self._held.append((self._told_needs, header, text))
        newest = None
        while self._held and self._held[0][0] <= durable:
            newest = self._held.popleft()
        return list(seal(self._own.key, *newest[1:])) if newest else []
