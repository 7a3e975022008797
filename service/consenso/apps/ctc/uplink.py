"""The CTC's session on one daemon: hears its indications, and gives it commands."""

from __future__ import annotations

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Collection
from typing import NamedTuple

import structlog

from consenso.apps.client.connecting import AccessDenied, Target
from consenso.apps.client.directory import Member
from consenso.apps.client.session import Session, open_session
from consenso.apps.client.updates import CommandUpdate, PlantChanged, Update, ValueUpdate
from consenso.base.lifetime import first_to_end
from consenso.base.names import Ref
from consenso.base.problems import UsageError
from consenso.dispatching.errands import Call
from consenso.kernel.commands import Verdict
from consenso.kernel.declarations import Value

RETRY_S = 1.0
STALE_CALL_S = 5.0
"""A command that has waited this long for its turn is dropped. The core asks again if it must."""

log = structlog.get_logger(__name__)


class Heard(NamedTuple):
    scan_time: float
    member: Member
    value: Value | None
    """None with bad quality, or while its daemon is lost."""


class Answered(NamedTuple):
    call: Call
    verdict: Verdict | None
    """None if it was not sent, or its outcome is not known."""


class Overheard(NamedTuple):
    """A command that the daemon has accepted, from anyone."""

    element: Ref
    command: str


News = Heard | Answered | Overheard


class Uplink:
    def __init__(
        self,
        target: Target,
        plant: str,
        watched: Collection[Member],
        report: Callable[[News], None],
    ) -> None:
        self.target = target
        self._lost = "connecting"
        self._known: set[Member] = set()
        self.plant_text = ""
        """Of the daemon's plant file, while it is live."""
        self.elements: Collection[Ref] = ()
        self._plant, self._watched, self._report = plant, watched, report
        self._stamps: dict[Member, float] = {}
        self._calls: asyncio.Queue[tuple[Call, float]] = asyncio.Queue()
        self._has_been_live = False

    @property
    def trouble(self) -> str:
        """Empty while it is live."""
        return self._lost or ("" if self._known or not self._stamps else "its scan is silent")

    def give(self, call: Call) -> None:
        self._calls.put_nowait((call, time.monotonic()))

    async def run(self) -> None:
        """A login that has never worked ends it. Any other trouble is waited out."""
        while True:
            try:
                async with open_session(self.target) as session:
                    await self._follow(session)
            except UsageError as error:
                if isinstance(error, AccessDenied) and not self._has_been_live:
                    raise
                self._lose(error)
                await asyncio.sleep(RETRY_S)

    async def _follow(self, session: Session) -> None:
        """Returns when the daemon takes another plant file, which needs a new session."""
        if session.plant != self._plant:
            raise UsageError(f"it runs the plant {session.plant}, and not {self._plant}")
        text, listings = await session.plant_text(), session.listings
        members = [
            (ref, name)
            for ref, name in self._watched
            if ref in listings and name in listings[ref].indications + listings[ref].alarms
        ]
        await self._check_rights(session)
        async with session.subscribe(members) as updates:
            try:
                await self._take_whole_state(updates, members)
                self._lost, self.plant_text, self.elements = "", text, listings
                self._has_been_live = True
                log.info("a daemon is connected", daemon=self.target.url)
                await first_to_end(self._listen(updates), self._command(session))
            except UsageError as error:
                # Now, since closing a dead connection can take many seconds.
                self._lose(error)
                raise

    async def _check_rights(self, session: Session) -> None:
        routes = [
            ref for ref, listing in session.listings.items() if "SetRoute" in listing.commands
        ]
        if routes and not await session.permitted([(routes[0], "SetRoute")]):
            log.warning(
                "this login may set no routes, so trains are only described. Set CONSENSO_USER "
                "and CONSENSO_PASSWORD to a user with the role dispatcher",
                daemon=self.target.url,
            )

    async def _take_whole_state(
        self, updates: AsyncIterator[Update], members: Collection[Member]
    ) -> None:
        """Passed on as one scan, since half of a state would show trains where there are none."""
        values: dict[Member, Value | None] = {}
        while len(values) < len(members):
            if isinstance(update := await anext(updates), ValueUpdate):
                values[update.element, update.member] = _indication(update)
        for member, value in values.items():
            self._hear(member, value, 0.0)

    async def _listen(self, updates: AsyncIterator[Update]) -> None:
        async for update in updates:
            if isinstance(update, PlantChanged):
                return
            if isinstance(update, CommandUpdate) and update.accepted:
                self._report(Overheard(update.element, update.command))
            if isinstance(update, ValueUpdate):
                scan_time = update.time.timestamp() if update.time else 0.0
                self._hear((update.element, update.member), _indication(update), scan_time)

    def _hear(self, member: Member, value: Value | None, scan_time: float) -> None:
        # They are sorted by this, and no change may overtake an earlier one of the same member.
        self._stamps[member] = max(scan_time, self._stamps.get(member, 0.0))
        (self._known.discard if value is None else self._known.add)(member)
        self._report(Heard(self._stamps[member], member, value))

    async def _command(self, session: Session) -> None:
        while True:
            call, since = await self._calls.get()
            verdict = None
            try:
                if time.monotonic() - since < STALE_CALL_S:
                    receipt = await session.call(*call)
                    log.info(f"CTC: {call.command} {call.element} {receipt}")
                    verdict = Verdict(receipt.accepted, receipt.reason)
            except UsageError as error:
                log.warning(f"CTC: {call.command} {call.element} failed", cause=str(error))
            finally:
                self._report(Answered(call, verdict))

    def _lose(self, error: UsageError) -> None:
        if self._lost != str(error):
            log.warning("a daemon is lost", daemon=self.target.url, cause=str(error))
        self._lost, self.plant_text, self.elements = str(error), "", ()
        last = max(self._stamps.values(), default=0.0)
        for member in list(self._stamps):
            self._hear(member, None, last)
        self._stamps.clear()
        while not self._calls.empty():
            self._report(Answered(self._calls.get_nowait()[0], None))


def _indication(update: ValueUpdate) -> Value | None:
    assert not isinstance(update.value, float), "only figures are fractions, and none is watched"
    return update.value
