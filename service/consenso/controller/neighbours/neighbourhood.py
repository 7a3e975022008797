"""All of a station's links, as its daemon uses them."""

from __future__ import annotations

import asyncio
import time
from collections import Counter
from collections.abc import Sequence
from typing import Any

import structlog

from consenso.base.lifetime import first_to_end
from consenso.controller.field.serving import serve_modbus
from consenso.controller.neighbours.carrier import Carrier, Letterbox
from consenso.controller.neighbours.frames import MEANINGS, FrameFault, Rejected, tag, unseal
from consenso.controller.neighbours.neighbour import Neighbour
from consenso.controller.neighbours.setup import credentials
from consenso.gateway.settings import Settings
from consenso.kernel.commands import Verdict
from consenso.kernel.declarations import Logic
from consenso.plant.model import Plant
from consenso.protocol.link import Order

FAULT_REMEMBERED_NS = 5_000_000_000

log = structlog.get_logger(__name__)


class Neighbourhood:
    """For a daemon that runs the whole plant, it is empty and does nothing."""

    def __init__(self, plant: Plant, logic: Logic, settings: Settings) -> None:
        self._address = settings.link
        self._own = own = credentials(plant, logic, settings)
        self._neighbours = {
            tag(name): Neighbour(name, end, own, settings.link_timeout)
            for name, end in logic.links.items()
        }
        self._carriers = {
            one: Carrier(settings.neighbours[one.name], settings.link_timeout)
            for one in self._neighbours.values()
        }
        self._deciders = {path: one for one in self._carriers for path in one.end.forwarded}
        self._rejected = Counter(dict.fromkeys(FrameFault, 0))
        self._last_fault: dict[Neighbour | None, tuple[FrameFault, int]] = {}
        self._reported: dict[Neighbour, set[str]] = {one: set() for one in self._carriers}

    async def run(self) -> None:
        if not self._neighbours:
            await asyncio.Event().wait()
        async with serve_modbus(self._address, {None: Letterbox(self.deliver)}):
            await first_to_end(*(carrier.run() for carrier in self._carriers.values()))

    def deliver(self, raw: bytes) -> None:
        now_ns, sender = time.monotonic_ns(), None
        try:
            frame = unseal(self._own.key, raw)
            sender = self._neighbours.get(frame.header.sender)
            if sender is None or frame.header.receiver != tag(self._own.station):
                raise Rejected(FrameFault.IDENTITY)
            sender.receive(frame, now_ns)
        except Rejected as rejected:
            self._rejected[rejected.fault] += 1
            self._last_fault[sender] = rejected.fault, now_ns

    def latch_inputs(self, relays: dict[int, bool], now_ns: int, not_before_ns: int) -> None:
        for one in self._carriers:
            one.latch_inputs(relays, now_ns, not_before_ns)
            trouble, reported = self._trouble(one, now_ns), self._reported[one]
            if trouble and trouble not in reported:
                reported.add(trouble)
                log.warning("link is lost", neighbour=one.name, cause=trouble)
            elif reported and not trouble:
                reported.clear()
                log.info("link is live", neighbour=one.name)

    def take_orders(self) -> list[Order]:
        return [order for one in self._carriers for order in one.take_orders()]

    def decides(self, command: str) -> bool:
        return command in self._deciders

    def forward(self, command: str, order: Order) -> Verdict | None:
        """None if it is on its way. Its verdict then comes from `take_answers`."""
        return self._deciders[command].forward(order)

    def take_answers(self, now_ns: int) -> list[tuple[Order, Verdict]]:
        return [answer for one in self._carriers for answer in one.take_answers(now_ns)]

    def tell(self, relays: Sequence[int], now_ns: int, recorded: int, durable: int) -> None:
        for one, carrier in self._carriers.items():
            if frames := one.tell(relays, now_ns, recorded, durable):
                carrier.post(frames)

    def health(self, now_ns: int) -> dict[str, Any]:
        links = {
            one.name: {"trouble": self._trouble(one, now_ns), "age_ns": one.age_ns(now_ns)}
            for one in self._carriers
        }
        return {"links": links, "rejected_frames": dict(self._rejected) if links else {}}

    def _trouble(self, neighbour: Neighbour, now_ns: int) -> str:
        """Empty while the link is live."""
        if neighbour.is_live:
            return ""
        if trouble := self._carriers[neighbour].trouble:
            return trouble
        # A frame that fails its check has no sender that could be believed.
        for sender in (neighbour, None):
            fault, at_ns = self._last_fault.get(sender, (None, 0))
            if fault and now_ns - at_ns < FAULT_REMEMBERED_NS:
                return f"a message was rejected: {MEANINGS[fault]}"
        return "nothing fresh comes from it"
