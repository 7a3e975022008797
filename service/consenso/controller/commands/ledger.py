"""The command ids that are in use, so that no command is done twice.

An id reaches the disk together with what its command did, as part of the command's entry in the
journal. Two kinds of id have no such entry, so they are kept beside it: one that an inquiry has
closed, and one whose command is away at a neighbour's.
"""

from __future__ import annotations

import hashlib
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from consenso.base.names import Ref
from consenso.base.reasons import reason
from consenso.controller.memory import Memory
from consenso.controller.order import IdQuestion, Order, unanswered
from consenso.kernel.commands import Verdict
from consenso.protocol.commands import REMEMBERED_CLOSED_IDS, REMEMBERED_IDS, Fate
from consenso.protocol.events import CommandEvent
from consenso.protocol.fields import Arguments, Strict

ID_RULE = "GEN-5"
_PART = "command_ids"


class _Away(Strict, frozen=True):
    neighbour: str
    element: str
    command: str
    user: str
    arguments: Arguments


class _KeptIds(Strict, frozen=True):
    closed: tuple[str, ...] = ()
    away: dict[str, _Away] = {}


@dataclass(slots=True)
class _Use:
    user: str
    digest: bytes
    verdict: Verdict | None = None
    """None until its user could be told."""
    repeats: list[Callable[[Verdict], None]] = field(default_factory=list)


class Ledger:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._uses: dict[str, _Use] = {}
        """Oldest first."""
        self._closed: dict[str, None] = {}
        self._away: dict[str, _Away] = {}
        for past in memory.past_commands:
            self._add(past.id, _Use(past.user, _digest(past.path, past.arguments), past.verdict))
        with memory.chore:
            kept = memory.recall(_PART, _KeptIds) or _KeptIds()
            self._closed = dict.fromkeys(kept.closed)
            self._give_up(kept.away.items())

    def objection(self, order: Order) -> Verdict | None:
        """The refusal, if the order has an id that it may not have."""
        use = self._uses.get(order.id)
        if use and (use.user, use.digest) != (order.user, _digest(order.path, order.arguments)):
            return Verdict.refused(reason("command-id-taken", ID_RULE, order.ref, id=order.id))
        if order.id in self._closed:
            return Verdict.refused(reason("command-id-closed", ID_RULE, order.ref, id=order.id))
        return None

    def is_first(self, order: Order) -> bool:
        """Notes the id. A repeat is answered from here, as soon as the first one's verdict is."""
        use = self._uses.get(order.id)
        if use is None:
            self._add(order.id, _Use(order.user, _digest(order.path, order.arguments)))
        elif use.verdict:
            order.reply(use.verdict)
        else:
            use.repeats.append(order.reply)
        return use is None

    def fate(self, question: IdQuestion) -> tuple[Fate, Verdict | None]:
        """An unknown id is closed by this. The answer must wait until that is on the disk."""
        use = self._uses.get(question.id)
        if use is None:
            self._closed.pop(question.id, None)
            self._closed[question.id] = None
            if len(self._closed) > REMEMBERED_CLOSED_IDS:
                del self._closed[next(iter(self._closed))]
            self._keep()
            return Fate.UNKNOWN, None
        if use.user != question.who.name:
            taken = reason("command-id-taken", ID_RULE, id=question.id)
            return Fate.DECIDED, Verdict.refused(taken)
        return (Fate.DECIDED, use.verdict) if use.verdict else (Fate.PENDING, None)

    def note_away(self, order: Order, neighbour: str) -> None:
        if order.id:
            asked = order.element, order.command, order.user, order.arguments
            self._away[order.id] = _Away(neighbour, *asked)
            self._keep()

    def note_back(self, order: Order) -> None:
        if self._away.pop(order.id, None):
            self._keep()

    def settle(self, order: Order, verdict: Verdict) -> None:
        if use := self._uses.get(order.id):
            use.verdict, repeats, use.repeats = verdict, use.repeats, []
            for reply in repeats:
                reply(verdict)

    def _give_up(self, lost: Iterable[tuple[str, _Away]]) -> None:
        """The last daemon ended before the neighbour answered, and we shall never hear."""
        for command_id, away in lost:
            verdict = unanswered(away.neighbour, Ref.from_path(away.element), away.command)
            digest = _digest(f"{away.element}/{away.command}", away.arguments)
            self._add(command_id, _Use(away.user, digest, verdict))
            asked = away.element, away.command, away.user, away.arguments
            self._memory.record(
                CommandEvent(time.time(), *asked, False, verdict.reason, command_id)
            )
            self._keep()

    def _add(self, command_id: str, use: _Use) -> None:
        self._uses.pop(command_id, None)
        self._uses[command_id] = use
        if len(self._uses) > REMEMBERED_IDS:
            # One that still waits, for a failing disk, say, is not forgotten.
            decided = (old_id for old_id, old in self._uses.items() if old.verdict)
            self._uses.pop(next(decided, ""), None)

    def _keep(self) -> None:
        self._memory.keep(_PART, _KeptIds(tuple(self._closed), self._away))


def _digest(path: str, arguments: Mapping[str, object]) -> bytes:
    return hashlib.sha256(ascii((path, sorted(arguments.items()))).encode()).digest()
