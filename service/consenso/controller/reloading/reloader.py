"""Sees one reload through, from its order to its verdict."""

from __future__ import annotations

import asyncio
import json
from collections.abc import Callable
from typing import Protocol

import structlog

from consenso.base.chores import Chore
from consenso.base.problems import Mistake, UsageError
from consenso.base.reasons import Reason, reason
from consenso.controller.change.carrying import in_use
from consenso.controller.journal.carried_state import carry
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.journal.records import Snapshot
from consenso.controller.order import Order, whole_daemon_objection
from consenso.controller.reloading.building import build_again
from consenso.controller.reloading.mark import forget_untaken_file
from consenso.controller.reloading.staging import Staged
from consenso.kernel.commands import Verdict
from consenso.protocol.change_plan import ChangePlan
from consenso.protocol.launch import Launch
from consenso.protocol.reloading import RELOAD, RELOAD_RULE, BuildRefused

REST_PATIENCE_S = 10.0

log = structlog.get_logger(__name__)


class Reloadable(Protocol):
    """The daemon, which knows all the parts that a program is bound to."""

    async def stage(self, data: bytes, near: Snapshot) -> Staged: ...

    def install(self, staged: Staged, state: Snapshot) -> None: ...

    def tidy_up(self) -> None: ...


class Reloader:
    def __init__(
        self, daemon: Reloadable, engine: JournalledMachine, launch: Launch, chore: Chore
    ) -> None:
        self._daemon = daemon
        self._engine = engine
        self._launch = launch
        self._chore = chore
        self._orders: asyncio.Queue[Order] = asyncio.Queue()
        self._under_way: Order | None = None
        self._at_rest: Callable[[], None] | None = None
        """What to do after the next scan that leaves the engine at rest."""
        self._answers: list[tuple[Order, Verdict]] = []

    def begin(self, order: Order) -> Verdict | None:
        """None if it is under way. Its verdict then comes from `take_answers`."""
        if why := whole_daemon_objection(order.who, self._engine.image.site):
            return Verdict.refused(why)
        if self._under_way:
            why = reason("reload-under-way", RELOAD_RULE, user=self._under_way.user)
            return Verdict.refused(why)
        self._under_way = order
        self._orders.put_nowait(order)
        return None

    def take_answers(self) -> list[tuple[Order, Verdict]]:
        answers, self._answers = self._answers, []
        return answers

    def scanned(self) -> None:
        """Call it after every scan, last of all. It may change the program."""
        if self._at_rest and self._engine.is_at_rest:
            swap, self._at_rest = self._at_rest, None
            swap()

    async def run(self) -> None:
        while True:
            order = await self._orders.get()
            log.info("reloading", user=order.user)
            try:
                with self._chore:
                    await self._reload(order)
            finally:
                if self._under_way is order:
                    self._refuse(reason("command-not-handled", "GEN-5"))
            with self._chore:
                self._daemon.tidy_up()

    async def _reload(self, order: Order) -> None:
        engine = self._engine
        program = await build_again(self._launch, engine.image.data)
        if isinstance(program, BuildRefused):
            return self._refuse(program.why)
        if program.image == engine.image.data:
            return self._accept("reload-changes-nothing")
        plan = program.plan
        if why := self._objection(plan):
            return self._refuse(why)
        try:
            staged = await self._daemon.stage(program.image, carry(plan, engine.state).state)
        except (UsageError, Mistake) as error:
            return self._refuse(reason("reload-cannot-run", RELOAD_RULE, cause=error))
        swapped = asyncio.Event()

        def swap() -> None:
            swapped.set()
            self._swap(plan, staged, order.user)

        self._at_rest = swap
        try:
            async with asyncio.timeout(REST_PATIENCE_S):
                await swapped.wait()
        except TimeoutError:
            if not swapped.is_set():
                restless = reason(
                    "reload-never-at-rest", RELOAD_RULE, seconds=f"{REST_PATIENCE_S:g}"
                )
                self._refuse(self._objection(plan) or restless)
        finally:
            self._at_rest = None

    def _swap(self, plan: ChangePlan, staged: Staged, user: str) -> None:
        """Between two scans. Trains have moved since the first look, so this one decides."""
        if why := self._objection(plan):
            return self._refuse(why)
        recorder, previous = self._engine.recorder, self._engine.image.fingerprint
        carried = carry(plan, self._engine.state)
        self._daemon.install(staged, carried.state)
        fingerprints = {"fingerprint": staged.image.fingerprint, "previous": previous}
        told = reason("reloaded", RELOAD_RULE, user=user, **fingerprints)
        recorder.note(RELOAD, told, user=user, **fingerprints)
        self._engine.report(carried.notes)
        changes = {"added": plan.added, "removed": plan.removed, "changed": plan.changed}
        lists = {name: json.dumps(list(paths)) for name, paths in changes.items()}
        # Nothing that changes is in use, so every note is of a lost restriction.
        lost = json.dumps([why for _, why in carried.notes])
        self._accept("reload-done", previous=previous, lost=lost, **lists)

    def _objection(self, plan: ChangePlan) -> Reason | None:
        if trouble := self._engine.trouble:
            return reason("reload-needs-disk", RELOAD_RULE, cause=trouble.cause)
        uses = in_use(plan, self._engine.machine.relays)
        if not uses or plan.is_reshared:
            return next(iter(uses), None)
        elements = ", ".join(dict.fromkeys(use.element for use in uses))
        named = {"elements": elements, "in_use": json.dumps(uses)}
        return reason("reload-in-use", uses[0].rule, uses[0].element, **named)

    def _accept(self, code: str, **parameters: str) -> None:
        fingerprint = self._engine.image.fingerprint
        log.info("the reload is done", fingerprint=fingerprint)
        asyncio.get_running_loop().run_in_executor(
            None, forget_untaken_file, self._launch.state_dir
        )
        told = reason(code, RELOAD_RULE, fingerprint=fingerprint, **parameters)
        self._answer(Verdict.granted(told))

    def _refuse(self, why: Reason) -> None:
        log.warning("the reload is refused, and the old program runs on", cause=why.code)
        self._answer(Verdict.refused(why))

    def _answer(self, verdict: Verdict) -> None:
        assert self._under_way
        self._answers.append((self._under_way, verdict))
        self._under_way = None
