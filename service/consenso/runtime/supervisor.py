"""Keeps a gateway child running. Nothing here ever makes the scan wait."""

from __future__ import annotations

import asyncio
import socket
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import structlog

from consenso.files.values import Address
from consenso.ladder import State
from consenso.lifetime import end_child, own_command
from consenso.plant.model import Plant
from consenso.problems import UsageError
from consenso.runtime.link import STATE_AT_LEAST_EVERY_S, Link, Message
from consenso.settings import Settings

RESTART_DELAYS_S = (0.2, 1.0, 2.0, 5.0)

log = structlog.get_logger(__name__)


@dataclass(frozen=True)
class Order:
    """A command from a gateway, and the way back to that same gateway."""

    message: Message
    link: Link


class GatewaySupervisor:
    def __init__(
        self, plant: Plant, settings: Settings, on_first_ready: Callable[[Address, int], None]
    ) -> None:
        self._plant = plant
        self._settings = settings
        self._opcua = settings.opcua
        self._on_first_ready = on_first_ready
        self._was_ready = False
        self._failures = 0
        self._orders: list[Order] = []
        self._subscriber: Link | None = None
        self._sent: list[bool] = []
        self._sent_at = 0.0

    def take_orders(self) -> list[Order]:
        orders, self._orders = self._orders, []
        return orders

    def publish_state(self, state: State) -> None:
        """A gateway that falls behind misses states, and gets the newest when it catches up."""
        link, now = self._subscriber, time.monotonic()
        if link is None or link.is_backed_up:
            return
        if state.relays != self._sent or now - self._sent_at >= STATE_AT_LEAST_EVERY_S:
            link.send("state", bytes(state.relays), counts=state.counts, time=time.time())
            self._sent, self._sent_at = state.relays.copy(), now

    def publish_event(self, event: dict[str, Any]) -> None:
        if self._subscriber and not self._subscriber.is_backed_up:
            self._subscriber.send("event", event=event, time=time.time())

    async def run(self) -> None:
        while True:
            try:
                cause = await self._run_child()
            except OSError as error:
                cause = f"cannot start the gateway: {error}"
            # Until it has worked once, the cause is in the settings and no train depends on us.
            if not self._was_ready:
                raise UsageError(cause)
            log.error("gateway ended, and will be restarted", cause=cause)
            await asyncio.sleep(RESTART_DELAYS_S[min(self._failures, len(RESTART_DELAYS_S) - 1)])
            self._failures += 1

    async def _run_child(self) -> str:
        ours, theirs = socket.socketpair()
        link = await Link.over(ours)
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
                cause = await self._converse(link, child.pid)
            finally:
                self._subscriber = None
                await end_child(child, patience=3)
        finally:
            link.close()
        return cause or f"the gateway exited with status {child.returncode}"

    async def _converse(self, link: Link, pid: int) -> str | None:
        settings = self._settings
        link.send(
            "start",
            self._plant.text.encode(),
            opcua=self._opcua,
            mqtt=settings.mqtt,
            user=settings.user,
            password=settings.password and settings.password.get_secret_value(),
            log_level=settings.log_level,
            log_format=settings.log_format,
        )
        async for message, _ in link.messages():
            match message["kind"]:
                case "subscribe":
                    self._subscriber, self._sent = link, []
                case "command":
                    self._orders.append(Order(message, link))
                case "failed":
                    return str(message["cause"])
                case "ready":
                    # Clients must find a restarted gateway on the port that the first one chose.
                    self._opcua, self._failures = Address(*message["opcua"]), 0
                    log.info("gateway is ready", opcua=f"opc.tcp://{self._opcua}", pid=pid)
                    if not self._was_ready:
                        self._was_ready = True
                        self._on_first_ready(self._opcua, pid)
        return None
