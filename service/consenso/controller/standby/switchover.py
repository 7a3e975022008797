"""Handing over on purpose, and what becomes of commands while a daemon is not the one to ask."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Iterable
from dataclasses import replace

import structlog

from consenso.base.reasons import Reason, reason
from consenso.controller.order import IdQuestion, Order, whole_daemon_objection
from consenso.controller.standby.clock import fence_clock_ns
from consenso.controller.standby.parts import PairParts
from consenso.controller.standby.succession import Candidate, Tenure
from consenso.kernel.commands import Verdict
from consenso.protocol.commands import Fate
from consenso.protocol.pair import FORCE, NONE_ACTIVE, NOT_ACTIVE, PAIR_RULE, is_switchover

DRAIN_PATIENCE_S = 1.0
OUTCOME_PATIENCE_S = 3.0
BLIND_PATIENCE_NS = 3_000_000_000
QUIET_AFTER_FAILURE_NS = 10_000_000_000
"""A handover that fails leaves the field unwritten for a while, so it is not tried again soon."""

log = structlog.get_logger(__name__)


class Switchovers:
    def __init__(
        self,
        parts: PairParts,
        lack: Callable[[], Reason | None],
        has_answered: Callable[[], bool],
        on_news: Callable[[], None],
    ) -> None:
        """`lack` says why there is no redundancy, and `has_answered` that no verdict is held."""
        self._parts = parts
        self._lack = lack
        self._has_answered = has_answered
        self._on_news = on_news
        self._under_way: asyncio.Task[Verdict] | None = None
        self._quiet_until_ns = 0
        self._saw_field: tuple[Tenure, int] | None = None

    @property
    def is_under_way(self) -> bool:
        return self._under_way is not None and not self._under_way.done()

    def admit(self, arrivals: Iterable[Order | IdQuestion]) -> list[Order | IdQuestion]:
        """Those that this daemon may decide. The others are answered here, and leave no trace."""
        if self.is_under_way or not self._parts.succession.may_write(fence_clock_ns()):
            self.turn_away(arrivals)
            return []
        return [
            replace(arrival, reply=self._once_settled(arrival.reply))
            if isinstance(arrival, Order) and is_switchover(arrival.ref, arrival.command)
            else arrival
            for arrival in arrivals
        ]

    def turn_away(self, arrivals: Iterable[Order | IdQuestion]) -> None:
        for arrival in arrivals:
            if isinstance(arrival, IdQuestion):
                arrival.reply(Fate.PENDING, None)
            elif is_switchover(arrival.ref, arrival.command) and arrival.arguments.get(FORCE):
                self._force(arrival)
            else:
                arrival.reply(Verdict.refused(self._whom_to_ask()))

    def decide(self, order: Order) -> Verdict:
        """At the active daemon. It is journalled first, so that a repeat does not switch back."""
        if why := whole_daemon_objection(order.who, self._parts.engine.image.site):
            return Verdict.refused(why)
        if order.arguments.get(FORCE):
            return Verdict.refused(reason("switchover-already-active", PAIR_RULE))
        if self._lack():
            return Verdict.refused(reason("switchover-unready", PAIR_RULE))
        self._begin(reason("handover-ordered", PAIR_RULE, user=order.user))
        # Now, since this term may end before the verdict has had its wait for the disks.
        order.reply(Verdict.granted())
        return Verdict.granted()

    def look(self, tenure: Tenure, now_ns: int) -> None:
        """An active daemon that cannot do its work hands over, since the standby may be able to."""
        parts, scan_ns = self._parts, time.monotonic_ns()
        if any(module.is_fresh(scan_ns) for module in parts.io.modules.values()):
            self._saw_field = tenure, now_ns
        if now_ns < self._quiet_until_ns or self._lack():
            return
        # One that has never had a module in this term keeps its part, or the two would take turns.
        term, saw_ns = self._saw_field or (None, now_ns)
        if trouble := parts.engine.trouble:
            self._begin(reason("handover-for-disk", PAIR_RULE, cause=trouble.cause))
        elif term is tenure and now_ns - saw_ns > BLIND_PATIENCE_NS:
            self._begin(reason("handover-for-field", PAIR_RULE))

    async def leave(self) -> None:
        """The daemon is being stopped."""
        if isinstance(self._parts.succession.state, Tenure) and not self._lack():
            self._begin(reason("handover-for-stop", PAIR_RULE))
        if self._under_way:
            await self._under_way

    def _begin(self, why: Reason) -> None:
        if not self.is_under_way:
            log.warning("handing over", why=why.code, **dict(why.parameters))
            self._parts.engine.recorder.note("Handover", why)
            self._under_way = asyncio.create_task(self._hand_over(self._parts.engine.scans))

    async def _hand_over(self, noted_after: int) -> Verdict:
        parts, succession = self._parts, self._parts.succession
        tenure, epoch = succession.state, succession.known.highest_epoch

        def is_drained() -> bool:
            return (
                parts.engine.scans > noted_after and self._has_answered() and parts.io.has_written()
            )

        await _until(is_drained, DRAIN_PATIENCE_S)
        if succession.state is tenure and not self._lack():
            succession.resign(fence_clock_ns())
            self._on_news()
            await _until(lambda: succession.known.highest_epoch > epoch, OUTCOME_PATIENCE_S)
        roster = succession.known.roster
        if roster and roster.active != parts.member:
            return Verdict.granted(reason("switchover-done", PAIR_RULE, node=roster.active.node))
        why = reason("switchover-failed", PAIR_RULE)
        self._quiet_until_ns = fence_clock_ns() + QUIET_AFTER_FAILURE_NS
        parts.engine.recorder.note("Handover", why)
        return Verdict.refused(why)

    def _once_settled(self, reply: Callable[[Verdict], None]) -> Callable[[Verdict], None]:
        """A reply that counts only the first time, and gives the outcome of what it has begun."""
        has_replied = False

        def reply_later(verdict: Verdict) -> None:
            nonlocal has_replied
            if has_replied:
                return
            has_replied = True
            if verdict.accepted and self._under_way and self.is_under_way:
                self._under_way.add_done_callback(
                    lambda task: None if task.cancelled() else reply(task.result())
                )
            else:
                reply(verdict)

        return reply_later

    def _force(self, order: Order) -> None:
        parts = self._parts
        candidate = parts.succession.state
        if why := whole_daemon_objection(order.who, parts.engine.image.site):
            order.reply(Verdict.refused(why))
        elif parts.etcd_trouble() or not isinstance(candidate, Candidate) or self.is_under_way:
            order.reply(Verdict.refused(reason("switchover-needs-etcd", PAIR_RULE)))
        else:
            self._under_way = asyncio.create_task(self._claim(candidate, order))
            self._once_settled(order.reply)(Verdict.granted())

    async def _claim(self, candidate: Candidate, order: Order) -> Verdict:
        """Any word from the active daemon ends the attempt, so it has a moment to speak first."""
        parts, began_ns = self._parts, fence_clock_ns()
        await asyncio.sleep(parts.settings.takeover_after)
        now_ns = fence_clock_ns()
        candidate.is_forced = candidate.silence_ns(now_ns) > now_ns - began_ns
        await _until(
            lambda: parts.succession.state is not candidate or not candidate.is_forced,
            OUTCOME_PATIENCE_S,
        )
        if not isinstance(parts.succession.state, Tenure):
            code = "switchover-needs-etcd" if candidate.is_forced else "switchover-other-is-on"
            candidate.is_forced = False
            return Verdict.refused(reason(code, PAIR_RULE))
        log.warning("the other daemon is declared to be off", user=order.user)
        asked = order.element, order.command, order.user, order.arguments
        parts.engine.recorder.command(*asked, Verdict.granted(), order.id)
        return Verdict.granted(reason("switchover-done", PAIR_RULE, node=parts.member.node))

    def _whom_to_ask(self) -> Reason:
        roster, partner = self._parts.succession.known.roster, self._parts.partner
        if roster is None or roster.active == self._parts.member:
            return reason(NONE_ACTIVE, PAIR_RULE)
        node = roster.active.node
        opcua = partner.opcua if partner and partner.node == node else None
        url = f"opc.tcp://{opcua}" if opcua else roster.link.host
        return reason(NOT_ACTIVE, PAIR_RULE, node=node, opcua=url)


async def _until(condition: Callable[[], bool], patience: float) -> None:
    until = time.monotonic() + patience
    while not condition() and time.monotonic() < until:
        await asyncio.sleep(0.002)
