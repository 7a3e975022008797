"""All of a station's links, as its daemon uses them."""

from __future__ import annotations

import asyncio
import itertools
import time
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence

import structlog

from consenso.base.lifetime import first_to_end
from consenso.controller.field.serving import serve_modbus
from consenso.controller.neighbours.carrier import Carrier, Letterbox
from consenso.controller.neighbours.frames import MEANINGS, FrameFault, Rejected, tag, unseal
from consenso.controller.neighbours.neighbour import Neighbour
from consenso.controller.neighbours.session import LinkSession
from consenso.controller.neighbours.setup import credentials
from consenso.controller.order import Order
from consenso.kernel.commands import Verdict
from consenso.kernel.image import Image
from consenso.protocol.health import LinkHealth
from consenso.protocol.launch import Launch

FAULT_REMEMBERED_NS = 5_000_000_000

log = structlog.get_logger(__name__)


class Neighbourhood:
    """For a daemon that runs the whole plant, it is empty and does nothing."""

    def __init__(self, image: Image, launch: Launch, on_news: Callable[[], None]) -> None:
        self.may_speak: Callable[[], bool] = lambda: True
        """The fence of a hot-standby pair. While it says no, nothing is sent or believed."""
        self._on_news = on_news
        self._address = launch.link
        self._own = own = credentials(image, launch)
        self._neighbours = {
            tag(name): Neighbour(name, end, own, launch.link_timeout)
            for name, end in image.logic.links.items()
        }
        self._carriers = {
            neighbour: [
                Carrier(address, launch.link_timeout, lambda: self.may_speak())
                for address in launch.neighbours[neighbour.name]
            ]
            for neighbour in self._neighbours.values()
        }
        """A neighbour that is a pair has two, and both are sent everything."""
        self._deciders = _deciders(self._neighbours.values())
        self._rejected = Counter(dict.fromkeys(FrameFault, 0))
        self._last_fault: dict[Neighbour | None, tuple[FrameFault, int]] = {}
        self._reported: dict[Neighbour, set[str]] = {
            neighbour: set() for neighbour in self._carriers
        }

    def take_up(self, staged: Neighbourhood) -> None:
        """Between two scans. `staged` was made for the new program, and has the same neighbours.

        A link lives on if its interface is the same. Otherwise it is lost until both ends agree.
        """
        for key, neighbour in self._neighbours.items():
            neighbour.take_up(staged._neighbours[key].end)
        self._deciders = _deciders(self._neighbours.values())

    def sessions(self) -> dict[str, LinkSession]:
        now_ns = time.monotonic_ns()
        return {neighbour.name: neighbour.session(now_ns) for neighbour in self._carriers}

    def begin_term(self, sessions: Mapping[str, LinkSession], taken_after_ns: int) -> None:
        """Goes on with the sessions of the daemon that was active before, where there are any."""
        for neighbour in self._carriers:
            neighbour.begin_term(sessions.get(neighbour.name), taken_after_ns)

    async def run(self) -> None:
        if not self._neighbours:
            await asyncio.Event().wait()
        async with serve_modbus(self._address, {None: Letterbox(self.deliver)}):
            carriers = itertools.chain(*self._carriers.values())
            await first_to_end(*(carrier.run() for carrier in carriers))

    def deliver(self, raw: bytes) -> None:
        if not self.may_speak():
            return
        now_ns, sender = time.monotonic_ns(), None
        try:
            frame = unseal(self._own.key, raw)
            sender = self._neighbours.get(frame.header.sender)
            if sender is None or frame.header.receiver != tag(self._own.station):
                raise Rejected(FrameFault.IDENTITY)
            if sender.receive(frame, now_ns):
                self._on_news()
        except Rejected as rejected:
            self._rejected[rejected.fault] += 1
            self._last_fault[sender] = rejected.fault, now_ns

    def latch_inputs(self, relays: dict[int, bool], now_ns: int, not_before_ns: int) -> None:
        for neighbour in self._carriers:
            neighbour.latch_inputs(relays, now_ns, not_before_ns)
            trouble, reported = self._trouble(neighbour, now_ns), self._reported[neighbour]
            if trouble and trouble not in reported:
                reported.add(trouble)
                log.warning("link is lost", neighbour=neighbour.name, cause=trouble)
            elif reported and not trouble:
                reported.clear()
                log.info("link is live", neighbour=neighbour.name)

    def take_orders(self) -> list[Order]:
        return [order for neighbour in self._carriers for order in neighbour.take_orders()]

    def decider(self, command: str) -> str | None:
        """The neighbour that decides this command, if it is not ours to decide."""
        return self._deciders[command].name if command in self._deciders else None

    def forward(self, order: Order) -> Verdict | None:
        """None if it is on its way. Its verdict then comes from `take_answers`."""
        return self._deciders[order.path].forward(order)

    def take_answers(self, now_ns: int) -> list[tuple[Order, Verdict]]:
        return [answer for neighbour in self._carriers for answer in neighbour.take_answers(now_ns)]

    def tell(self, relays: Sequence[int], now_ns: int, recorded: int, durable: int) -> None:
        for neighbour, carriers in self._carriers.items():
            frames = neighbour.tell(relays, now_ns, recorded, durable)
            for carrier in carriers if frames and self.may_speak() else ():
                carrier.post(frames)

    def health(self, now_ns: int) -> dict[str, LinkHealth]:
        return {
            neighbour.name: LinkHealth(self._trouble(neighbour, now_ns), neighbour.age_ns(now_ns))
            for neighbour in self._carriers
        }

    @property
    def rejected_frames(self) -> dict[str, int]:
        counts = self._rejected.items() if self._neighbours else ()
        return {str(fault): count for fault, count in counts}

    def _trouble(self, neighbour: Neighbour, now_ns: int) -> str:
        """Empty while the link is live."""
        if neighbour.is_live:
            return ""
        if all(troubles := [carrier.trouble for carrier in self._carriers[neighbour]]):
            return ", and ".join(dict.fromkeys(troubles))
        # A frame that fails its check has no sender that could be believed.
        for sender in (neighbour, None):
            fault, at_ns = self._last_fault.get(sender, (None, 0))
            if fault and now_ns - at_ns < FAULT_REMEMBERED_NS:
                return f"a message was rejected: {MEANINGS[fault]}"
        return "nothing fresh comes from it"


def _deciders(neighbours: Iterable[Neighbour]) -> dict[str, Neighbour]:
    return {path: neighbour for neighbour in neighbours for path in neighbour.end.forwarded}
