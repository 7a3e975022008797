"""Wires the link from the vital process to the OPC UA server, MQTT and the monitoring endpoint."""

from __future__ import annotations

import asyncio
import contextlib
import gc
import pickle
import socket
import time
from collections.abc import AsyncIterator, Callable
from datetime import UTC, datetime

import structlog

from consenso.base.chores import Chores
from consenso.base.lifetime import first_to_end
from consenso.base.logs import configure_logging
from consenso.base.problems import Mistake, UsageError
from consenso.controller.control import control_logic
from consenso.gateway.desk import Desk
from consenso.gateway.http import serve_http
from consenso.gateway.logins import Logins
from consenso.gateway.metrics import Monitor
from consenso.gateway.mqtt import Publisher
from consenso.gateway.opcua.server import OpcUaServer
from consenso.gateway.settings import Settings
from consenso.gateway.view import Reading, View
from consenso.logic.rules.build import build_logic
from consenso.plant.areas import share
from consenso.plant.model import parse_plant
from consenso.protocol.link import STATE_AT_LEAST_EVERY_S, Message, ProcessLink

SCAN_SILENCE_S = 4 * STATE_AT_LEAST_EVERY_S
LAST_WORDS_S = 3.0
"""How long connected clients are still served, with bad quality, once the scan has died."""

log = structlog.get_logger(__name__)


async def run_gateway(end: socket.socket) -> None:
    link = await ProcessLink.over(end)
    messages = link.messages()
    async for _, start in messages:
        plant_text, settings = pickle.loads(start)
        configure_logging(settings.log_level, settings.log_format)
        try:
            await _Gateway(link, settings, plant_text).run(messages)
        except (UsageError, Mistake) as error:
            link.send("failed", cause=str(error))
        return


class _Gateway:
    def __init__(self, link: ProcessLink, settings: Settings, plant_text: str) -> None:
        # From the text that the scan was built from, since the file may have changed since.
        plant = share(parse_plant(plant_text), settings.area)
        self._link = link
        self._settings = settings
        self._view = view = View(build_logic(plant), control_logic(plant))
        self._desk = desk = Desk(link, settings.command_rate)
        logins = Logins(settings, desk.record)
        self._opcua = OpcUaServer(plant, view, settings, logins, desk)
        self._chores = chores = Chores()
        self._mqtt = Publisher(plant, view, settings, chores) if settings.mqtt else None
        self._monitor = Monitor(plant.name, view, self._opcua, self._mqtt, logins, desk, chores)
        self._has_state = asyncio.Event()
        self._state_at = 0.0
        self._showing = asyncio.Lock()

    async def run(self, messages: AsyncIterator[tuple[Message, bytes]]) -> None:
        await self._opcua.build()
        # Nearly all that was built lives for ever. No collection need walk it while clients wait.
        gc.freeze()
        gc.enable()
        self._link.send("subscribe")
        try:
            await first_to_end(self._listen(messages), self._serve())
            if self._opcua.session_count:
                await asyncio.sleep(LAST_WORDS_S)
        finally:
            await self._opcua.stop()

    async def _serve(self) -> None:
        await self._has_state.wait()
        async with contextlib.AsyncExitStack() as stack:
            bound = {"opcua": await self._opcua.start()}
            stack.callback(self._opcua.stop_listening)
            if address := self._settings.metrics:
                serving = serve_http(address, self._monitor.pages())
                bound["metrics"] = await stack.enter_async_context(serving)
            self._link.send("ready", bound=bound)
            jobs = [self._chores["MQTT"].keep_running(self._mqtt.run)] if self._mqtt else []
            await first_to_end(self._keep_watch(), *jobs)

    async def _listen(self, messages: AsyncIterator[tuple[Message, bytes]]) -> None:
        async for message, relays in messages:
            async with self._showing:
                await self._take(message, relays)
        await self._distrust("the vital process has ended")
        if self._mqtt:
            await self._mqtt.flush()

    async def _take(self, message: Message, relays: bytes) -> None:
        moment = datetime.fromtimestamp(message.get("time", 0), UTC)
        match message["kind"]:
            case "state":
                parts = message["counts"], message["control"], message["figures"]
                await self._show(self._view.update(relays, *parts, moment))
                self._state_at = time.monotonic()
                self._has_state.set()
            case "health":
                self._monitor.take_health(message)
            case "chores":
                self._monitor.take_chores(message["chores"])
                self._tell_mqtt(Publisher.show_failing, sorted(self._monitor.failing()))
            case "alarms":
                await self._opcua.conditions.restore(message["alarms"])
                self._tell_mqtt(Publisher.restore_alarms, message["alarms"])
            case "event":
                await self._opcua.announce(message["event"], moment)
                with self._chores["metrics"]:
                    self._monitor.count(message["event"])
                self._tell_mqtt(Publisher.event, message["event"], moment)
            case "verdict":
                self._desk.deliver(message)

    async def _keep_watch(self) -> None:
        was_silent = False
        while True:
            await asyncio.sleep(STATE_AT_LEAST_EVERY_S / 2)
            # Twice in a row, since after a large request it is we who have not been listening.
            is_silent = time.monotonic() - self._state_at > SCAN_SILENCE_S
            if is_silent and was_silent:
                await self._distrust("the scan has gone quiet")
            was_silent = is_silent
            self._opcua.review_sessions()
            if not self._link.is_backed_up:
                self._link.send("alive")

    async def _distrust(self, cause: str) -> None:
        async with self._showing:
            if self._view.is_live:
                log.error(f"{cause}, so every value has bad quality")
                await self._show(self._view.distrust())

    async def _show(self, changed: list[Reading]) -> None:
        await self._opcua.show(changed)
        for reading in changed:
            log.debug("changed", member=reading.path, value=reading.value, good=reading.good)
            self._tell_mqtt(Publisher.changed, reading.element)

    def _tell_mqtt(self, method: Callable[..., None], *news: object) -> None:
        """Operators must not lose OPC UA over a fault in the telemetry."""
        if self._mqtt:
            with self._chores["MQTT"]:
                method(self._mqtt, *news)
