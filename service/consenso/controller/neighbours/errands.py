"""Commands that are given at one station and decided by its neighbour, at most once.

Every message repeats the commands that await an answer, and the answers that are awaited. So a
lost message loses neither.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from consenso.kernel.commands import Verdict
from consenso.protocol.link import COMMAND_LIFETIME_S, Order

MAX_AWAITED = 4
"""With the longest texts that a command takes, these still fit one message."""
_PATIENCE_NS = round((COMMAND_LIFETIME_S + 0.5) * 1e9)
_CARRIED = ("element", "command", "user", "arguments")


class Outgoing:
    def __init__(self, neighbour: str) -> None:
        self._neighbour = neighbour
        self._ids = itertools.count(1)
        self._awaited: dict[int, Order] = {}

    def add(self, order: Order, is_live: bool) -> Verdict | None:
        """None if it is on its way."""
        decided = f"{order.element} is decided by {self._neighbour}"
        if not is_live:
            return Verdict(False, "GEN-1", str(order.element), f"{decided}, whose link is lost")
        if len(self._awaited) >= MAX_AWAITED:
            message = f"{decided}, which has yet to answer {MAX_AWAITED} commands"
            return Verdict(False, "GEN-5", str(order.element), message)
        self._awaited[next(self._ids)] = order
        return None

    def as_message(self, now_ns: int) -> list[dict[str, Any]]:
        return [
            {key: order.message[key] for key in _CARRIED}
            | {"id": id_, "waited_ns": now_ns - order.message["sent_ns"]}
            for id_, order in self._awaited.items()
        ]

    def settle(
        self, answers: Mapping[str, Any], is_live: bool, now_ns: int
    ) -> list[tuple[Order, Verdict]]:
        """A command is not repeated over a new link, whose daemon may have done it already."""
        settled = []
        for id_, order in list(self._awaited.items()):
            if answer := answers.get(str(id_)):
                verdict = Verdict(**answer)
            elif is_live and now_ns - order.message["sent_ns"] < _PATIENCE_NS:
                continue
            else:
                message = (
                    f"{self._neighbour} did not answer, so {order.command} may or may not have "
                    f"been done: look at {order.element}"
                )
                verdict = Verdict(False, "GEN-1", str(order.element), message)
            settled.append((self._awaited.pop(id_), verdict))
        return settled


class Incoming:
    """Those of one session of the neighbour."""

    def __init__(self) -> None:
        self.answers: dict[int, dict[str, Any]] = {}
        self._last_id = 0

    def take(self, commands: list[dict[str, Any]], made_after_ns: int) -> list[Order]:
        awaited = {one["id"] for one in commands}
        self.answers = {id_: one for id_, one in self.answers.items() if id_ in awaited}
        new = [one for one in commands if one["id"] > self._last_id]
        self._last_id = max([self._last_id, *awaited])
        return [
            Order(
                one | {"sent_ns": made_after_ns - one["waited_ns"]},
                functools.partial(self._answer, one["id"]),
                is_forwarded=True,
            )
            for one in new
        ]

    def _answer(self, id_: int, verdict: Verdict) -> None:
        self.answers[id_] = asdict(verdict) | {"reason": None}
