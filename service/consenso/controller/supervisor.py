"""Keeps a gateway child running. Nothing here ever makes the scan wait."""

from __future__ import annotations

import asyncio
import contextlib
import socket
from collections.abc import Callable, Iterator

import structlog

from consenso.base.addresses import Address
from consenso.base.chores import Chores
from consenso.base.lifetime import end_child, first_to_end, own_command
from consenso.base.problems import UsageError
from consenso.controller.inbox import Inbox
from consenso.protocol.link import PIECE_BYTES, MalformedMessage, ProcessLink, decode_for_controller
from consenso.protocol.messages import (
    MAX_GATEWAY_MESSAGE_BYTES,
    GatewayAlive,
    GatewayFailed,
    GatewayReady,
    GatewayStart,
    ImageChanged,
    KeepFigures,
    NextImage,
    NextImageRead,
    ToController,
)
from consenso.protocol.pair import PairStatus

RESTART_DELAYS_S = (0.2, 1.0, 2.0, 5.0)
GATEWAY_SILENCE_S = 30
GATEWAY_START_S = 600
FIRST_ATTEMPTS = 3
OFFER_PATIENCE_S = 120

log = structlog.get_logger(__name__)


class GatewayEnded(Exception):
    pass


def _pieces(image: bytes) -> Iterator[NextImage]:
    for start in range(0, len(image), PIECE_BYTES):
        yield NextImage(start, image[start : start + PIECE_BYTES], len(image))


class GatewaySupervisor:
    def __init__(
        self,
        image: bytes,
        settings: bytes,
        inbox: Inbox,
        on_first_ready: Callable[[GatewayReady, int], None],
        chores: Chores,
    ) -> None:
        self._image = image
        self._settings = settings
        self._bound: dict[str, Address] = {}
        self._inbox = inbox
        self._on_first_ready = on_first_ready
        self._chores = chores
        self._was_ready = False
        self._failures = 0
        self._cause = ""
        self._refuses_settings = False
        self._patience_s = self._silent_s = 0
        self._link: ProcessLink | None = None
        """To the gateway that has been given its image."""
        self._offered_to: ProcessLink | None = None
        """The link that has carried the whole of the next image."""
        self._offer_is_settled = asyncio.Event()
        self._status: PairStatus | None = None
        self.restarts = 0

    def tell(self, message: PairStatus | KeepFigures) -> None:
        if self._link:
            self._link.send(message)

    def tell_status(self, status: PairStatus) -> None:
        """Each later gateway is told too."""
        self._status = status
        self.tell(status)

    async def offer(self, image: bytes) -> None:
        """Lets the gateway get ready for a reload. One that is slow or gone is not waited for."""
        self._offer_is_settled.clear()
        if link := self._link:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(OFFER_PATIENCE_S):
                    await link.send_at_leisure(_pieces(image))
                    self._offered_to = link
                    await self._offer_is_settled.wait()

    def withdraw_offer(self) -> None:
        self._offered_to = None
        if self._link:
            self._link.send(NextImage(0, b"", 0))

    def take_up(self, image: bytes) -> None:
        self._image = image
        if link := self._link:
            if link is not self._offered_to:
                link.send(NextImage(0, image, len(image)))
            link.send(ImageChanged())
        self._offered_to = None

    async def run(self) -> None:
        while True:
            keeping = self._chores["gateway"]
            self._cause = ""
            with keeping:
                await self._run_child()
            cause = self._cause or f"cannot run the gateway: {keeping.cause}"
            # A daemon that could never be given a command, not even Stop, has failed to start.
            is_hopeless = self._refuses_settings or self._failures + 1 >= FIRST_ATTEMPTS
            if is_hopeless and not self._was_ready:
                raise UsageError(cause)
            if self._failures < len(RESTART_DELAYS_S):
                log.error("gateway ended, and will be restarted", cause=cause)
            else:
                keeping.fail(GatewayEnded(cause))  # which is logged just once a minute
            await asyncio.sleep(RESTART_DELAYS_S[min(self._failures, len(RESTART_DELAYS_S) - 1)])
            self._failures += 1
            self.restarts += 1

    async def _run_child(self) -> None:
        self._patience_s, self._silent_s = GATEWAY_START_S, 0
        ours, theirs = socket.socketpair()
        link = await ProcessLink.over(ours)
        try:
            with theirs:
                # In its own session, so that Ctrl-C reaches us alone and we end things in order.
                child = await asyncio.create_subprocess_exec(
                    *own_command("consenso.gateway", str(theirs.fileno())),
                    pass_fds=[theirs.fileno()],
                    stdin=asyncio.subprocess.DEVNULL,
                    stdout=asyncio.subprocess.DEVNULL,
                    start_new_session=True,
                )
            try:
                await first_to_end(self._converse(link, child.pid), self._watch())
            finally:
                self._link = None
                self._offer_is_settled.set()
                with self._chores["feed"]:
                    self._inbox.hang_up()
                await end_child(child, patience=3)
        finally:
            link.close()
        self._cause = self._cause or f"the gateway exited with status {child.returncode}"

    async def _watch(self) -> None:
        """Counts its own wake-ups, so that a freeze of ours is not blamed on the gateway."""
        while self._silent_s < self._patience_s:
            await asyncio.sleep(1)
            self._silent_s += 1
        self._cause = f"the gateway was silent for {self._patience_s} s"

    async def _converse(self, link: ProcessLink, pid: int) -> None:
        await link.send_in_pieces(image := self._image)
        link.send(GatewayStart(self._settings, self._bound, self._inbox.kept_figures))
        self._link = link
        if self._status:
            link.send(self._status)
        if self._image is not image:  # A reload came while that one was on its way.
            self.take_up(self._image)
        chore = self._chores["gateway's messages"]
        async for body in link.bodies(MAX_GATEWAY_MESSAGE_BYTES):
            try:
                message = decode_for_controller(body)
            except MalformedMessage as error:
                chore.fail(error)
            else:
                with chore:
                    self._take(message, link, pid)
            if self._cause:
                return
            await self._inbox.let_the_scan_run()

    def _take(self, message: ToController, link: ProcessLink, pid: int) -> None:
        match message:
            case GatewayAlive():
                self._silent_s = 0
            case GatewayFailed():
                self._cause, self._refuses_settings = message.cause, True
            case NextImageRead():
                self._offer_is_settled.set()
            case GatewayReady():
                self._note_ready(message, pid)
            case _:
                self._inbox.take(message, link)

    def _note_ready(self, ready: GatewayReady, pid: int) -> None:
        log.info("gateway is ready", opcua=f"opc.tcp://{ready.opcua}", pid=pid)
        self._bound = {"opcua": ready.opcua} | ({"metrics": ready.metrics} if ready.metrics else {})
        self._failures, self._patience_s, self._silent_s = 0, GATEWAY_SILENCE_S, 0
        if not self._was_ready:
            self._was_ready = True
            self._on_first_ready(ready, pid)
