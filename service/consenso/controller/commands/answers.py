"""Holds each answer until its scan is on the disk, so that no crash can take it back."""

from __future__ import annotations

import time
from typing import NamedTuple

from consenso.base.chores import Chore
from consenso.base.reasons import reason
from consenso.controller.commands.ledger import Ledger
from consenso.controller.feed import Feed
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.order import IdQuestion, Order
from consenso.kernel.commands import Verdict
from consenso.protocol.commands import Fate


class _HeldVerdict(NamedTuple):
    scan: int
    order: Order
    verdict: Verdict
    is_sealed: bool


class Answers:
    def __init__(self, engine: JournalledMachine, ledger: Ledger, feed: Feed, chore: Chore) -> None:
        self._engine = engine
        self._ledger = ledger
        self._feed = feed
        self._chore = chore
        self._verdicts: list[_HeldVerdict] = []
        self._unknowns: list[tuple[int, IdQuestion]] = []

    def hold(self, order: Order, verdict: Verdict, is_sealed: bool) -> None:
        """Call it after the scan that recorded the verdict."""
        self._verdicts.append(_HeldVerdict(self._engine.scans, order, verdict, is_sealed))

    def hold_unknown(self, question: IdQuestion) -> None:
        """Call it after the scan that recorded the closing of the id."""
        self._unknowns.append((self._engine.scans, question))

    @property
    def is_empty(self) -> bool:
        return not (self._verdicts or self._unknowns)

    def release(self) -> None:
        if self._verdicts:
            self._release_verdicts()
        if self._unknowns:
            waiting, self._unknowns = self._unknowns, []
            for scan, question in waiting:
                is_unwritten = scan > self._engine.durable and self._engine.trouble is None
                if is_unwritten or scan > self._engine.mirrored:
                    self._unknowns.append((scan, question))
                    continue
                with self._chore:
                    question.reply(Fate.UNKNOWN, None)

    def _release_verdicts(self) -> None:
        waiting, self._verdicts, due = self._verdicts, [], []
        for held in waiting:
            with self._chore:
                if verdict := self._when_recorded(held):
                    due.append((held.order, verdict))
                    if held.order.who:
                        self._feed.announce(held.order.event(verdict, time.time()))
                else:
                    self._verdicts.append(held)
        # A client hears the event before its call returns.
        with self._chore:
            self._feed.publish_events()
        for order, verdict in due:
            with self._chore:
                self._ledger.settle(order, verdict)
            with self._chore:
                order.reply(verdict)

    def _when_recorded(self, held: _HeldVerdict) -> Verdict | None:
        """While the disk fails, trains must still run. Only a sealed key goes on waiting."""
        trouble, verdict = self._engine.trouble, held.verdict
        if held.scan <= self._engine.durable:
            return verdict
        if held.scan > self._engine.mirrored:
            return None
        if trouble is None or (verdict.accepted and held.is_sealed):
            return None
        if not verdict.accepted:
            return verdict
        caveat = reason("done-but-not-recorded", "GEN-3", held.order.ref, cause=trouble.cause)
        return Verdict.granted(caveat)
