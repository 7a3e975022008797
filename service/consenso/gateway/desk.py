"""Where commands enter: limits their rate, sends them to the scan, and records what it stops."""

from __future__ import annotations

import asyncio
import itertools
import time
from collections.abc import Mapping
from typing import Any

from consenso.base.names import Ref
from consenso.controller.orders import command_event
from consenso.gateway.access.pacing import RateLimit
from consenso.kernel.commands import Verdict
from consenso.kernel.declarations import Value
from consenso.protocol.link import COMMAND_LIFETIME_S, Message, ProcessLink
from consenso.protocol.roles import Identity

RATE_RULE = "AUT-4"
MALFORMED_RULE = "AUT-5"


class Desk:
    def __init__(self, link: ProcessLink, command_rate: int) -> None:
        self._link = link
        self._rate = RateLimit(command_rate)
        # Counted apart, so that no flood of other commands keeps a Stop out.
        self._restrictive_rate = RateLimit(command_rate)
        self._ids = itertools.count()
        self._waiting: dict[int, asyncio.Future[Verdict]] = {}
        self._throttled_at: dict[str, float] = {}
        self.throttled = 0

    def record(self, event: dict[str, Any]) -> None:
        if not self._link.is_backed_up:
            self._link.send("record", event=event)

    def admits(self, who: Identity, element: Ref, command: str, restricts: bool = False) -> bool:
        """A flood is recorded once a second, or it would fill the record instead of the scan."""
        now = time.monotonic()
        if (self._restrictive_rate if restricts else self._rate).allows(who.name, now):
            return True
        self.throttled += 1
        if now - self._throttled_at.get(who.name, now - 1) >= 1:
            self._throttled_at[who.name] = now
            message = f"{who.name} gives more than {self._rate.per_second:g} commands a second"
            self.refuse(who, element, command, RATE_RULE, message)
        return False

    def refuse(self, who: Identity, element: Ref, command: str, rule: str, message: str) -> None:
        verdict = Verdict(False, rule, str(element), message)
        self.record(command_event(element, command, who.name, {}, verdict))

    async def submit(
        self, who: Identity, element: Ref, command: str, arguments: Mapping[str, Value], **more: int
    ) -> Verdict:
        """Raises TimeoutError if the scan does not answer. By then it would refuse the command."""
        id_ = next(self._ids)
        self._waiting[id_] = asyncio.get_running_loop().create_future()
        try:
            self._link.send(
                "command",
                id=id_,
                element=element.path,
                command=command,
                arguments=arguments,
                sent_ns=time.monotonic_ns(),
                **who.as_message(),
                **more,
            )
            async with asyncio.timeout(COMMAND_LIFETIME_S + 1):
                return await self._waiting[id_]
        finally:
            del self._waiting[id_]

    def deliver(self, message: Message) -> None:
        waiting = self._waiting.get(message["id"])
        if waiting and not waiting.done():
            waiting.set_result(Verdict(**message["verdict"]))
