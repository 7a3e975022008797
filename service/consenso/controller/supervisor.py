"""Keeps a gateway child running. Nothing here ever makes the scan wait."""

from __future__ import annotations

import asyncio
import pickle
import socket
from collections.abc import Callable
from dataclasses import asdict
from functools import partial

import structlog

from consenso.base.addresses import Address
from consenso.base.chores import Chores
from consenso.base.lifetime import end_child, first_to_end, own_command
from consenso.base.problems import UsageError
from consenso.controller import inbox
from consenso.controller.feed import Feed
from consenso.gateway.settings import Settings
from consenso.kernel.commands import Verdict
from consenso.plant.model import Plant
from consenso.protocol.link import Message, Order, ProcessLink

RESTART_DELAYS_S = (0.2, 1.0, 2.0, 5.0)
GATEWAY_SILENCE_S = 30
GATEWAY_START_S = 600
FIRST_ATTEMPTS = 3
MAX_ORDERS_PER_SCAN = 200

log = structlog.get_logger(__name__)


class GatewayEnded(Exception):
    pass


class GatewaySupervisor:
    def __init__(
        self,
        plant: Plant,
        settings: Settings,
        feed: Feed,
        on_first_ready: Callable[[Settings, int], None],
        chores: Chores,
    ) -> None:
        self._plant = plant
        self._settings = settings
        self._feed = feed
        self._on_first_ready = on_first_ready
        self._chores = chores
        self._was_ready = False
        self._failures = 0
        self._orders: list[Order] = []
        self._orders_taken = asyncio.Event()
        self._cause = ""
        self._refuses_settings = False
        self._patience_s = self._silent_s = 0
        self.restarts = 0

    def take_orders(self) -> list[Order]:
        orders, self._orders = self._orders, []
        self._orders_taken.set()
        return orders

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
                with self._chores["feed"]:
                    self._feed.attach(None)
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
        # Secrets travel over the link, since others can read a process's arguments.
        link.send("start", pickle.dumps((self._plant.text, self._settings)))
        async for message, _ in link.messages(inbox.MAX_MESSAGE_BYTES):
            with self._chores["gateway's messages"]:
                inbox.check(message)
                self._take(message, link, pid)
            if self._cause:
                return
            # However fast messages come, the scan has its turn, and a bounded share of them.
            await asyncio.sleep(0)
            if len(self._orders) >= MAX_ORDERS_PER_SCAN:
                self._orders_taken.clear()
                await self._orders_taken.wait()

    def _take(self, message: Message, link: ProcessLink, pid: int) -> None:
        match message["kind"]:
            case "subscribe":
                self._feed.attach(link)
            case "command":
                self._orders.append(Order(message, partial(_reply, link, message["id"])))
            case "record":
                self._feed.record(message["event"])
            case "alive":
                self._silent_s = 0
            case "failed":
                self._cause, self._refuses_settings = message["cause"], True
            case "ready":
                bound = {name: Address(*at) for name, at in message["bound"].items()}
                log.info("gateway is ready", opcua=f"opc.tcp://{bound['opcua']}", pid=pid)
                # Clients must find a restarted gateway on the ports that the first one chose.
                self._settings, self._failures = self._settings.model_copy(update=bound), 0
                self._patience_s, self._silent_s = GATEWAY_SILENCE_S, 0
                if not self._was_ready:
                    self._was_ready = True
                    self._on_first_ready(self._settings, pid)


def _reply(link: ProcessLink, id_: int, verdict: Verdict) -> None:
    if not link.is_backed_up:
        link.send("verdict", id=id_, verdict=asdict(verdict) | {"reason": None})
