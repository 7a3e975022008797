"""Commands that are given at one station and decided by its neighbour, at most once.

Every message repeats the commands that await an answer, and the answers that are awaited. So a
lost message loses neither.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence

from consenso.base.reasons import reason
from consenso.controller.neighbours.news import Errand, StationNews
from consenso.controller.order import Order, unanswered
from consenso.kernel.commands import Verdict
from consenso.protocol.commands import COMMAND_LIFETIME_S

MAX_AWAITED = 4
"""With the longest texts that a command takes, these still fit one message."""
_PATIENCE_NS = round((COMMAND_LIFETIME_S + 0.5) * 1e9)


class Outgoing:
    def __init__(self, neighbour: str, last_id: int = 0) -> None:
        self.last_id = last_id
        self._neighbour = neighbour
        self._awaited: dict[int, Order] = {}

    def add(self, order: Order, is_live: bool) -> Verdict | None:
        """None if it is on its way."""
        name = self._neighbour
        if not is_live:
            return Verdict.refused(reason("decider-lost", "GEN-1", order.ref, neighbour=name))
        if len(self._awaited) >= MAX_AWAITED:
            busy = reason("decider-busy", "GEN-5", order.ref, neighbour=name, count=MAX_AWAITED)
            return Verdict.refused(busy)
        self.last_id += 1
        self._awaited[self.last_id] = order
        return None

    def errands(self, now_ns: int) -> tuple[Errand, ...]:
        return tuple(
            Errand(
                order.element,
                order.command,
                order.user,
                order.arguments,
                errand_id,
                waited_ns=now_ns - order.sent_ns,
            )
            for errand_id, order in self._awaited.items()
        )

    def settle(self, news: StationNews | None, now_ns: int) -> list[tuple[Order, Verdict]]:
        """There is no news while the link is lost.

        A command is not repeated over a new link, whose daemon may have done it already.
        """
        settled = []
        for errand_id, order in list(self._awaited.items()):
            verdict = news.verdict(errand_id) if news else None
            if verdict is None and news and now_ns - order.sent_ns < _PATIENCE_NS:
                continue
            del self._awaited[errand_id]
            settled.append(
                (order, verdict or unanswered(self._neighbour, order.ref, order.command))
            )
        return settled


class Incoming:
    """Those of one session of the neighbour."""

    def __init__(self, last_id: int = 0) -> None:
        self.verdicts: dict[int, Verdict] = {}
        self.last_id = last_id

    def take(self, errands: Sequence[Errand], made_after_ns: int) -> list[Order]:
        if not errands and not self.verdicts:
            return []
        awaited = {errand.id for errand in errands}
        for errand_id in self.verdicts.keys() - awaited:
            del self.verdicts[errand_id]
        new = [errand for errand in errands if errand.id > self.last_id]
        self.last_id = max([self.last_id, *awaited])
        return [
            Order(
                errand.element,
                errand.command,
                errand.user,
                errand.arguments,
                sent_ns=made_after_ns - errand.waited_ns,
                reply=functools.partial(self.verdicts.__setitem__, errand.id),
                who=None,
            )
            for errand in new
        ]
