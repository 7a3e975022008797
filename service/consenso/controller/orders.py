"""Takes the gateway's commands into a scan, and answers and records each one."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from typing import Any

from consenso.base.chores import Chores
from consenso.base.names import Ref
from consenso.controller.control import Control
from consenso.controller.feed import Event, Feed
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.journal.recorder import UserRequest
from consenso.controller.memory import Memory
from consenso.controller.neighbours.neighbourhood import Neighbourhood
from consenso.kernel.commands import Request, Verdict
from consenso.kernel.declarations import Duty, Value, ValueType
from consenso.protocol.link import COMMAND_LIFETIME_S, Order
from consenso.protocol.roles import Identity

ACKNOWLEDGE, ADD_COMMENT = "Acknowledge", "AddComment"
_NOT_HANDLED = Verdict(False, "GEN-5", "", "the daemon could not handle it: its log has the cause")


def command_event(
    element: Ref, command: str, user: str, arguments: Mapping[str, Value], verdict: Verdict
) -> Event:
    event: dict[str, Any] = {
        "type": "command",
        "command": command,
        "element": element.path,
        "user": user,
        "arguments": arguments,
        "accepted": verdict.accepted,
    }
    return event if verdict.accepted else event | {"rule": verdict.rule, "message": verdict.message}


class Orders:
    """An answer waits until its scan is on the disk, so no crash can take back an acceptance."""

    def __init__(
        self,
        engine: JournalledMachine,
        control: Control,
        feed: Feed,
        memory: Memory,
        neighbours: Neighbourhood,
        chores: Chores,
    ) -> None:
        self._chore = chores["commands"]
        self._neighbours = neighbours
        self._commands = {**engine.logic.commands(), **control.commands}
        self._engine = engine
        self._control = control
        self._feed = feed
        self._memory = memory
        self._taken: list[tuple[Order, Verdict | None]] = []
        self._unanswered: list[tuple[int, Order, Verdict]] = []

    def requests(
        self, orders: Iterable[Order], now_ns: int, not_before_ns: int
    ) -> list[UserRequest]:
        """Those that are for the rungs. The others are settled here.

        A command whose handling fails is refused, and costs no other command anything.
        """
        oldest_ns = max(not_before_ns, now_ns - round(COMMAND_LIFETIME_S * 1e9))
        self._taken, orders, requests = [], list(orders), []
        with self._chore:
            self._taken += self._neighbours.take_answers(now_ns)
        with self._chore:
            orders += self._neighbours.take_orders()
        for order in orders:
            outcome: UserRequest | Verdict | None = _NOT_HANDLED
            with self._chore:
                outcome = self._sort(order, now_ns, oldest_ns)
            if isinstance(outcome, UserRequest):
                requests.append(outcome)
                self._taken.append((order, None))
            elif outcome:
                self._taken.append((order, outcome))
        for order, verdict in self._taken:
            if verdict:
                with self._chore:
                    self._memory.record(_event(order, verdict), time.time())
        return requests

    def answer(self, verdicts: Iterable[Verdict]) -> None:
        from_scan, scan = iter(verdicts), self._engine.scans
        taken, self._taken = self._taken, []
        waiting = [*self._unanswered, *((scan, o, v or next(from_scan)) for o, v in taken)]
        self._unanswered, answers = [], []
        for scan, order, verdict in waiting:
            with self._chore:
                if answer := self._when_recorded(scan, order, verdict):
                    answers.append((order, answer))
                    if not order.is_forwarded:
                        self._feed.announce(_event(order, answer))
                else:
                    self._unanswered.append((scan, order, verdict))
        with self._chore:
            self._feed.publish_events()
        for order, verdict in answers:
            with self._chore:
                order.reply(verdict)

    def _sort(self, order: Order, now_ns: int, oldest_ns: int) -> UserRequest | Verdict | None:
        """None if it has gone to the neighbour that decides it."""
        if verdict := self._settle(order, now_ns, oldest_ns):
            return verdict
        if self._neighbours.decides(order.path):
            return self._neighbours.forward(order.path, order)
        return UserRequest(self._request(order), order.message["user"])

    def _when_recorded(self, scan: int, order: Order, verdict: Verdict) -> Verdict | None:
        if scan <= self._engine.durable:
            return verdict
        if self._engine.trouble is None or (verdict.accepted and self._is_sealed(order)):
            return None
        if not verdict.accepted:
            return verdict
        message = f"it is done, but not yet in the journal: {self._engine.trouble.cause}"
        return Verdict(True, "GEN-3", str(order.element), message)

    def _is_sealed(self, order: Order) -> bool:
        return (
            "occurrence" not in order.message and self._request(order).command.duty is Duty.SEALED
        )

    def _is_in_this_scan(self, order: Order) -> bool:
        return any(verdict is None and other.path == order.path for other, verdict in self._taken)

    def _request(self, order: Order) -> Request:
        command, given = self._commands[order.path], order.message["arguments"]
        texts = {taken.name: taken.type is ValueType.TEXT for taken in command.arguments}
        if wrong := [name for name in given if texts.get(name) != isinstance(given[name], str)]:
            raise TypeError(f"{order.path} takes no such argument as this {wrong[0]}")
        return Request(command, given)

    def _settle(self, order: Order, now_ns: int, oldest_ns: int) -> Verdict | None:
        message, element = order.message, order.element
        restricts = "occurrence" not in message and self._request(order).command.restricts
        if message["sent_ns"] < oldest_ns and not restricts:
            complaint = f"the command for {element} reached the scan too late"
            return Verdict(False, "GEN-5", str(element), complaint)
        if "occurrence" in message:
            who = Identity.from_message(message)
            return self._control.refuse_role(who, element, None) or self._feed.alarms.annotate(
                element.member(message["arguments"]["Alarm"]),
                message["occurrence"],
                who.name,
                message["arguments"]["Comment"],
                acknowledge=order.command == ACKNOWLEDGE,
            )
        request = self._request(order)
        if not order.is_forwarded and (
            refusal := self._control.refuse(Identity.from_message(message), request.command)
        ):
            return refusal
        if (trouble := self._engine.trouble) and self._is_sealed(order):
            complaint = f"a sealed key must be recorded, and the disk fails: {trouble.cause}"
            return Verdict(False, "GEN-3", str(element), complaint)
        if restricts and not request.command.guards and self._is_in_this_scan(order):
            # Two people stop one signal at once. The rungs take a command only once in a scan.
            return Verdict(True)
        if request.command.path not in self._control.commands:
            return None
        verdict = self._control.hand_over(request, now_ns)
        self._memory.keep_control(self._control)
        return verdict


def _event(order: Order, verdict: Verdict) -> Event:
    user, arguments = order.message["user"], order.message["arguments"]
    return command_event(order.element, order.command, user, arguments, verdict)
