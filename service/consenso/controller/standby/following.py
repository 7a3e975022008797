"""The standby's end of the stream: it calls the active daemon, and repeats its scans."""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import Callable
from typing import Protocol

import structlog

from consenso.base.lifetime import first_to_end
from consenso.base.problems import Mistake, UsageError
from consenso.base.reasons import reason
from consenso.controller.journal.records import Snapshot
from consenso.controller.reloading.reloader import Reloadable
from consenso.controller.reloading.staging import Staged
from consenso.controller.standby import stream
from consenso.controller.standby.clock import fence_clock_ns
from consenso.controller.standby.mirrored import Diverged
from consenso.controller.standby.parts import PairParts
from consenso.controller.standby.roster import PairRoster
from consenso.controller.standby.succession import Candidate
from consenso.controller.standby.wire import PairWire, WireBroken, WireRefused
from consenso.kernel.scan import ScanResult
from consenso.protocol.events import AlarmEvent
from consenso.protocol.pair import PAIR_RULE

LOOK_EVERY_S = 0.02
CALL_AGAIN_S = 0.1
CALL_AGAIN_AFTER_REFUSAL_S = 2.0
SILENCE_NS = 3_000_000_000
"""Then the connection is made anew, in case it is only this one that is dead."""

log = structlog.get_logger(__name__)


class Showing(Reloadable, Protocol):
    """The daemon, which shows the standby's state to its own clients."""

    def joined(self) -> None: ...

    def followed(self, result: ScanResult) -> None: ...


class StandbyEnd:
    """It lasts for as long as the daemon is a candidate."""

    def __init__(
        self, parts: PairParts, daemon: Showing, candidate: Candidate, on_news: Callable[[], None]
    ) -> None:
        self.trouble = "it has not answered yet"
        """Empty while the active daemon's scans are coming."""
        self.pulse: stream.Pulse | None = None
        self._parts = parts
        self._daemon = daemon
        self._candidate = candidate
        self._on_news = on_news
        self._wire: PairWire | None = None
        self._called_ns = self._promised_ns = 0
        self._has_joined = self._is_joining = False
        self._staging: asyncio.Task[Staged] | None = None
        self._staging_digest = b""

    async def run(self) -> None:
        parts, loop = self._parts, asyncio.get_running_loop()

        def on_stored() -> None:
            with contextlib.suppress(RuntimeError):  # The loop has closed.
                loop.call_soon_threadsafe(self._answer)

        parts.engine.on_stored = on_stored
        try:
            while True:
                roster, pause = parts.succession.known.roster, LOOK_EVERY_S
                if parts.engine.disk_trouble:
                    self.trouble = f"our journal cannot be written: {parts.engine.disk_trouble}"
                elif roster and not parts.succession.is_ours(roster):
                    pause = await self._call(roster)
                await asyncio.sleep(pause)
        finally:
            parts.engine.on_stored = lambda: None

    async def _call(self, roster: PairRoster) -> float:
        """Follows for as long as it can. Returns how long to wait before the next call."""
        self._called_ns = fence_clock_ns()
        try:
            await first_to_end(self._follow(roster), self._watch(roster))
        except (WireBroken, Diverged) as error:
            if str(error) != self.trouble:
                log.warning("not following", active=roster.active.node, cause=str(error))
            self.trouble = str(error)
            return CALL_AGAIN_S if type(error) is WireBroken else CALL_AGAIN_AFTER_REFUSAL_S
        finally:
            if self._wire:
                self._wire.abort()
            self._wire, self.pulse, self._promised_ns = None, None, 0
            self._has_joined = self._is_joining = False
        self.trouble = "it has not answered yet"
        return 0

    async def _watch(self, roster: PairRoster) -> None:
        """Ends when etcd names another."""
        known = self._parts.succession.known
        while known.roster is None or known.roster.term == roster.term:
            now_ns = fence_clock_ns()
            if self._is_joining:
                self._called_ns = now_ns
            if min(now_ns - self._called_ns, self._candidate.silence_ns(now_ns)) > SILENCE_NS:
                raise WireBroken("nothing comes from it")
            await asyncio.sleep(LOOK_EVERY_S)

    async def _follow(self, roster: PairRoster) -> None:
        parts, engine = self._parts, self._parts.engine
        address = parts.settings.partner or roster.link
        try:
            wire = PairWire(*await asyncio.open_connection(*address))
        except (OSError, ValueError):
            raise WireBroken(f"cannot connect to {address}") from None
        self._wire = wire
        await wire.greet(parts.key_for(roster), parts.name, is_caller=True)
        digest = stream.digest_of(engine.image.data)
        stream.send(wire, stream.StandbyHello(parts.member, roster.term, engine.scans, digest))
        while True:
            envelope = await stream.from_active(wire)
            if self._candidate.hear(roster.term, fence_clock_ns()):
                self._promised_ns = envelope.stamp_ns
            await self._take(envelope, roster)
            self._answer(even_unjoined=True)
            # A backlog is read without any waiting, and must not keep everything else waiting.
            await asyncio.sleep(0)

    async def _take(self, envelope: stream.Envelope, roster: PairRoster) -> None:
        match body := envelope.body:
            case stream.ScanStep():
                self._step(body, envelope.echo_ns)
            case stream.Pulse():
                self.pulse, self._parts.partner = body, body.partner
                if body.revision != self._parts.succession.known.revision:
                    self._parts.cluster.urge()
            case stream.StateToJoin():
                await self._join(body, roster)
            case stream.Prepare():
                self._stage(body.image, body.near)
            case stream.Dropped():
                self._parts.engine.restart()
            case stream.TermOffer():
                self._candidate.take_offer(roster.term)
                self._on_news()
            case stream.SameName():
                raise UsageError(
                    f"node {roster.active.node} is running already, at {roster.link}. "
                    "Give this daemon a --node of its own."
                )

    def _step(self, step: stream.ScanStep, sent_after_ns: int) -> None:
        parts, now_ns = self._parts, time.monotonic_ns()
        result = parts.engine.follow(step.record)
        parts.inheritance.note(step, result.outputs, sent_after_ns or self._called_ns)
        if step.control:
            parts.control.adopt(step.control)
        for event in step.events:
            if isinstance(event, AlarmEvent):
                parts.feed.alarms.restore({event.path: event.state})
            parts.feed.announce(event)
        self._daemon.followed(result._replace(now_ns=now_ns))

    async def _join(self, join: stream.StateToJoin, roster: PairRoster) -> None:
        parts, engine, staged = self._parts, self._parts.engine, None
        self._is_joining = True
        if join.digest != stream.digest_of(engine.image.data):
            if join.digest != self._staging_digest:
                self._stage(join.image, join.state)
            assert self._staging
            try:
                staged = await asyncio.shield(self._staging)
            except (UsageError, Mistake) as error:
                raise WireRefused(f"its program cannot run here: {error}") from None
        while engine.is_storing:
            if engine.disk_trouble:
                raise WireBroken("our journal cannot be written")
            await asyncio.sleep(0.002)
        if staged:
            log.warning("taking the active daemon's program", fingerprint=staged.image.fingerprint)
            self._daemon.install(staged, join.state)
        engine.adopt(join.state, join.scan, join.clock_ns, join.standing, join.commands)
        told = {"node": parts.member.node, "active": roster.active.node, "epoch": roster.epoch}
        engine.recorder.note("Joined", reason("pair-joined", PAIR_RULE, **told))
        engine.recorder.flush()
        parts.inheritance.begin(join.standing)
        parts.control.adopt(join.control)
        parts.feed.alarms.adopt(join.alarms)
        self._daemon.joined()
        if self._staging:
            self._staging, self._staging_digest = None, b""
            self._daemon.tidy_up()
        log.info("following", active=roster.active.node, epoch=roster.epoch, scan=join.scan)
        self._has_joined, self._is_joining, self.trouble = True, False, ""

    def _stage(self, image: bytes, near: Snapshot) -> None:
        self._staging = asyncio.create_task(self._daemon.stage(image, near))
        self._staging_digest = stream.digest_of(image)

    def _answer(self, *, even_unjoined: bool = False) -> None:
        parts, staging = self._parts, self._staging
        if self._wire is None or not (self._has_joined or even_unjoined):
            return
        is_staged = staging is not None and staging.done()
        receipt = stream.StandbyReceipt(
            fence_clock_ns(),
            self._promised_ns,
            parts.engine.stored if self._has_joined else 0,
            parts.own,
            parts.engine.disk_trouble,
            parts.etcd_trouble(),
            self._staging_digest if is_staged else b"",
            str(staging.exception() or "") if staging and is_staged else "",
        )
        stream.send(self._wire, receipt)
