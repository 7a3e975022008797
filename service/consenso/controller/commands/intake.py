"""Sorts the commands that have come in before a scan, and hands on their verdicts after it."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from consenso.base.chores import Chores
from consenso.base.reasons import reason
from consenso.controller.commands.answers import Answers
from consenso.controller.commands.ledger import Ledger
from consenso.controller.commands.screening import Screening
from consenso.controller.control import Control
from consenso.controller.feed import Feed
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.journal.recorder import UserRequest
from consenso.controller.memory import Memory
from consenso.controller.neighbours.neighbourhood import Neighbourhood
from consenso.controller.order import IdQuestion, Order
from consenso.controller.reloading.reloader import Reloader
from consenso.kernel.commands import Verdict
from consenso.kernel.image import Image
from consenso.protocol.commands import COMMAND_LIFETIME_S, Fate
from consenso.protocol.pair import PAIR_RULE, is_switchover
from consenso.protocol.reloading import is_reload
from consenso.protocol.roles import ROLE_RULE

_LIFETIME_NS = round(COMMAND_LIFETIME_S * 1e9)
_NOT_HANDLED = reason("command-not-handled", "GEN-5")
_ALONE = reason("switchover-alone", PAIR_RULE)


class Intake:
    """A command whose handling fails is refused, and costs no other command anything."""

    def __init__(
        self,
        image: Image,
        engine: JournalledMachine,
        control: Control,
        feed: Feed,
        memory: Memory,
        neighbours: Neighbourhood,
        chores: Chores,
        reloader: Reloader | None = None,
    ) -> None:
        self.switch_over: Callable[[Order], Verdict] = lambda order: Verdict.refused(_ALONE)
        self._reloader = reloader
        self._chore = chores["commands"]
        self._memory = memory
        self._neighbours = neighbours
        self._engine, self._feed = engine, feed
        self._screening = Screening(image, engine, control, feed.alarms, memory)
        self.begin_term()

    def begin_term(self) -> None:
        """At the start, and when a standby becomes active. No earlier order is answered now."""
        self._ledger = Ledger(self._memory)
        self._answers = Answers(self._engine, self._ledger, self._feed, self._chore)
        if self._reloader:
            self._reloader.take_answers()
        self._taken: list[tuple[Order, Verdict | None]] = []
        """This scan's orders, as they came. The rungs give the verdicts that are missing."""
        self._unknown: list[IdQuestion] = []
        self._in_this_scan: set[str] = set()

    @property
    def has_answered(self) -> bool:
        return not self._taken and self._answers.is_empty

    def take_up(self, image: Image) -> None:
        self._screening.take_up(image)

    def requests(
        self, arrivals: Sequence[Order | IdQuestion], now_ns: int, not_before_ns: int
    ) -> list[UserRequest]:
        """Those that are for the rungs. The others are settled here."""
        oldest_ns = max(not_before_ns, now_ns - _LIFETIME_NS)
        self._taken, self._in_this_scan, requests = [], set(), []
        with self._chore:
            for order, verdict in self._neighbours.take_answers(now_ns):
                self._ledger.note_back(order)
                self._settle(order, verdict)
        with self._chore:
            for order, verdict in self._reloader.take_answers() if self._reloader else ():
                self._settle(order, verdict)
        with self._chore:
            arrivals = [*arrivals, *self._neighbours.take_orders()]
        for arrival in arrivals:
            with self._chore:
                if isinstance(arrival, IdQuestion):
                    self._look_up(arrival)
                elif request := self._take(arrival, now_ns, oldest_ns):
                    requests.append(request)
        return requests

    def answer(self, verdicts: Iterable[Verdict]) -> None:
        """Call it after every scan, with one verdict for each request."""
        from_scan, taken, self._taken = iter(verdicts), self._taken, []
        for order, verdict in taken:
            self._answers.hold(order, verdict or next(from_scan), self._screening.is_sealed(order))
        while self._unknown:
            self._answers.hold_unknown(self._unknown.pop(0))
        self._answers.release()

    def _take(self, order: Order, now_ns: int, oldest_ns: int) -> UserRequest | None:
        # An observer's commands are all refused, and must not push others' ids out of the ledger.
        if order.id and order.who and order.who.missing_role(None):
            order = replace(order, id="")
        if order.id and (refusal := self._ledger.objection(order)):
            # It is recorded with no id, since the id is not its own.
            self._settle(replace(order, id=""), refusal)
            return None
        if order.id and not self._ledger.is_first(order):
            return None
        try:
            outcome = self._sort(order, now_ns, oldest_ns)
        except Exception as error:
            self._chore.fail(error)
            outcome = Verdict.refused(_NOT_HANDLED)
        if isinstance(outcome, Verdict):
            self._settle(order, outcome)
            return None
        return outcome

    def _sort(self, order: Order, now_ns: int, oldest_ns: int) -> UserRequest | Verdict | None:
        """None if its verdict comes later: from the neighbour that decides it, or the reloader."""
        if decide := self._daemons_own(order):
            if order.sent_ns < oldest_ns:
                return Verdict.refused(reason("command-too-late", "GEN-5", order.ref))
            return decide(order)
        screened = self._screening.screen(order, now_ns, oldest_ns, self._in_this_scan)
        if isinstance(screened, Verdict):
            return screened
        if neighbour := self._neighbours.decider(order.path):
            refusal = self._neighbours.forward(order)
            if refusal is None:
                self._ledger.note_away(order, neighbour)
            return refusal
        self._taken.append((order, None))
        self._in_this_scan.add(order.path)
        return UserRequest(screened, order.user, order.id)

    def _daemons_own(self, order: Order) -> Callable[[Order], Verdict | None] | None:
        """Who decides a command that is for the daemon itself."""
        if self._reloader and is_reload(order.ref, order.command):
            return self._reloader.begin
        return self.switch_over if is_switchover(order.ref, order.command) else None

    def _settle(self, order: Order, verdict: Verdict) -> None:
        self._taken.append((order, verdict))
        self._memory.record(order.event(verdict, time.time()))

    def _look_up(self, question: IdQuestion) -> None:
        if code := question.who.missing_role(None):
            objection = reason(code, ROLE_RULE, user=question.who.name)
            question.reply(Fate.DECIDED, Verdict.refused(objection))
            return
        fate, verdict = self._ledger.fate(question)
        if fate is Fate.UNKNOWN:
            self._unknown.append(question)
        else:
            question.reply(fate, verdict)
