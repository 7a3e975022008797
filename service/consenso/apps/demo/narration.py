"""Follows the plant over OPC UA, and tells in the log what is happening."""

from __future__ import annotations

import asyncio
import contextlib

import structlog

from consenso.apps.client.connecting import ServerUnavailable, Target
from consenso.apps.client.directory import Member
from consenso.apps.client.session import Session, open_session
from consenso.apps.client.updates import ValueUpdate
from consenso.base.lifetime import first_to_end
from consenso.base.names import Kind
from consenso.base.wording import say
from consenso.kernel.declarations import Value
from consenso.protocol.signal_state import MEMBERS, SignalState

TELL_EVERY_S = 0.5
_TOLD = {
    (Kind.CROSSINGS, "State"): "crossing",
    (Kind.POINTS, "Position"): "points",
    (Kind.ROUTES, "State"): "route",
    (Kind.BLOCKS, "Direction"): "block",
    (Kind.SIGNALS, "Aspect"): "signal",
    (Kind.SIGNALS, "Detected"): "signal",
}
_FOLLOWED = {
    *_TOLD,
    *((Kind.SIGNALS, name) for name in MEMBERS),
    (Kind.SECTIONS, "Locked"),
    (Kind.KEYS, "Active"),
    (Kind.KEYS, "Lamp"),
}

log = structlog.get_logger(__name__)


class Narrator:
    def __init__(self, daemon: Target) -> None:
        self.shown: dict[Member, Value | None] = {}
        """Also the locks and keys by which the yard goes."""
        self.session: Session | None = None
        self._daemon = daemon
        self._changed: dict[Member, None] = {}

    async def run(self) -> None:
        await first_to_end(self._keep_following(), self._keep_telling())

    async def _keep_following(self) -> None:
        while True:
            with contextlib.suppress(ServerUnavailable):
                async with open_session(self._daemon) as session:
                    self.session = session
                    await self._follow(session)
            self.session = None
            self.shown.clear()
            await asyncio.sleep(2)

    async def _follow(self, session: Session) -> None:
        members = [
            (ref, name)
            for ref, listing in session.listings.items()
            for name in listing.indications
            if (ref.kind, name) in _FOLLOWED
        ]
        async with session.subscribe(members, events=None) as updates:
            async for update in updates:
                if not isinstance(update, ValueUpdate) or isinstance(update.value, float):
                    return
                member = update.element, update.member
                if self.shown.get(member, update.value) != update.value:
                    self._changed[member] = None
                self.shown[member] = update.value

    async def _keep_telling(self) -> None:
        """A signal's command and its lamps change apart, and are told as one."""
        while True:
            await asyncio.sleep(TELL_EVERY_S)
            changed, self._changed = self._changed, {}
            news = {
                f"{noun} {ref}": self._words((ref, name))
                for ref, name in changed
                if (noun := _TOLD.get((ref.kind, name)))
            }
            for subject, words in news.items():
                log.info(f"{subject}: {words or 'has bad quality'}")

    def _words(self, member: Member) -> Value | None:
        if (ref := member[0]).kind is not Kind.SIGNALS:
            return self.shown.get(member)
        signal = SignalState.of({name: self.shown.get((ref, name)) for name in MEMBERS})
        return say(signal.account) if signal else None
