"""Where commands enter: limits their rate, sends them to the scan, and records what it stops."""

from __future__ import annotations

import asyncio
import itertools
import time
from collections.abc import Mapping

from consenso.base.names import Ref
from consenso.base.reasons import Reason, reason
from consenso.gateway.access.pacing import RateLimit
from consenso.kernel.commands import Verdict
from consenso.protocol.commands import COMMAND_LIFETIME_S, Answer, Inquiry, Submission
from consenso.protocol.events import CommandEvent, LoginEvent
from consenso.protocol.link import Outlet
from consenso.protocol.messages import RecordEvent
from consenso.protocol.roles import Identity

RATE_RULE = "AUT-4"
MALFORMED_RULE = "AUT-5"
PATIENCE_S = COMMAND_LIFETIME_S + 1


class Throttled(Exception):
    """The user is over the rate."""


class Desk:
    def __init__(self, link: Outlet, command_rate: int) -> None:
        self._link = link
        self._rate = RateLimit(command_rate)
        # Counted apart, so that no flood of other commands keeps a Stop out.
        self._restrictive_rate = RateLimit(command_rate)
        self._calls = itertools.count()
        self._waiting: dict[int, asyncio.Future[Answer]] = {}
        self._throttled_at: dict[str, float] = {}
        self.throttled = 0

    def record(self, event: CommandEvent | LoginEvent) -> None:
        if not self._link.is_backed_up:
            self._link.send(RecordEvent(event))

    def admits(self, who: Identity, element: Ref, command: str, restricts: bool = False) -> bool:
        """A flood is recorded once a second, or it would fill the record instead of the scan."""
        now = time.monotonic()
        if (self._restrictive_rate if restricts else self._rate).allows(who.name, now):
            return True
        self.throttled += 1
        if now - self._throttled_at.get(who.name, now - 1) >= 1:
            self._throttled_at[who.name] = now
            rate = f"{self._rate.per_second:g}"
            why = reason("commands-too-fast", RATE_RULE, element, user=who.name, rate=rate)
            self.refuse(who, element, command, why)
        return False

    def refuse(self, who: Identity, element: Ref, command: str, why: Reason) -> None:
        self.record(CommandEvent(time.time(), element.path, command, who.name, {}, False, why))

    async def submit(
        self,
        who: Identity,
        element: Ref,
        command: str,
        arguments: Mapping[str, bool | str],
        command_id: str = "",
        occurrence: int | None = None,
    ) -> Verdict:
        """Raises TimeoutError if the scan does not answer. `inquire` can then say what happened."""
        asked = element.path, command, dict(arguments), time.monotonic_ns(), command_id, occurrence
        answer = await self._ask(Submission(next(self._calls), who, *asked))
        if answer.outcome is None:
            raise ValueError(f"the controller answered {command} with no verdict")
        return answer.outcome.verdict

    async def inquire(self, who: Identity, command_id: str) -> Answer:
        """If the id is unknown, it is closed for good. Raises Throttled or TimeoutError."""
        if not self._rate.allows(who.name, time.monotonic()):
            self.throttled += 1
            raise Throttled
        return await self._ask(Inquiry(next(self._calls), who, command_id))

    def deliver(self, answer: Answer) -> None:
        waiting = self._waiting.get(answer.call)
        if waiting and not waiting.done():
            waiting.set_result(answer)

    async def _ask(self, message: Submission | Inquiry) -> Answer:
        self._waiting[message.call] = asyncio.get_running_loop().create_future()
        try:
            self._link.send(message)
            async with asyncio.timeout(PATIENCE_S):
                return await self._waiting[message.call]
        finally:
            del self._waiting[message.call]
