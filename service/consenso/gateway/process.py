"""Wires the link from the vital process to the OPC UA server and the MQTT publisher."""

from __future__ import annotations

import asyncio
import itertools
import socket
import time
from collections.abc import AsyncIterator, Mapping
from datetime import UTC, datetime

import structlog

from consenso.files.values import Address
from consenso.gateway.mqtt import Publisher
from consenso.gateway.opcua.access import Login
from consenso.gateway.opcua.server import OpcUaServer
from consenso.gateway.view import Change, View
from consenso.interface.declarations import Command, Value
from consenso.interface.engine import Verdict
from consenso.lifetime import first_to_end
from consenso.logs import LogFormat, LogLevel, configure_logging
from consenso.plant.model import parse_plant
from consenso.rules.build import build_logic
from consenso.runtime.link import COMMAND_LIFETIME_S, STATE_AT_LEAST_EVERY_S, Link, Message

SCAN_SILENCE_S = 4 * STATE_AT_LEAST_EVERY_S

log = structlog.get_logger(__name__)


async def run_gateway(end: socket.socket) -> None:
    link = await Link.over(end)
    messages = link.messages()
    async for start, plant_text in messages:
        configure_logging(LogLevel(start["log_level"]), LogFormat(start["log_format"]))
        await _Gateway(link, start, plant_text.decode()).run(messages)
        return


class _Gateway:
    def __init__(self, link: Link, start: Message, plant_text: str) -> None:
        # From the text that the scan was built from, since the file may have changed since.
        plant = parse_plant(plant_text)
        logic = build_logic(plant)
        self._link = link
        self._view = View(logic)
        login = Login(start["user"], start["password"]) if start["password"] else None
        self._opcua = OpcUaServer(plant.name, logic, Address(*start["opcua"]), login, self._command)
        self._mqtt: Publisher | None = None
        if start["mqtt"]:
            self._mqtt = Publisher(plant.name, logic, self._view, Address(*start["mqtt"]))
        self._ids = itertools.count()
        self._waiting: dict[int, asyncio.Future[Verdict]] = {}
        self._has_state = asyncio.Event()
        self._state_at = 0.0
        self._showing = asyncio.Lock()

    async def run(self, messages: AsyncIterator[tuple[Message, bytes]]) -> None:
        await self._opcua.build()
        self._link.send("subscribe")
        await first_to_end(self._listen(messages), self._serve())

    async def _serve(self) -> None:
        await self._has_state.wait()
        try:
            address = await self._opcua.start()
        except OSError as error:
            cause = f"cannot serve OPC UA on {self._opcua.address}: {error.strerror}"
            self._link.send("failed", cause=cause)
            return
        try:
            self._link.send("ready", opcua=address)
            await first_to_end(self._watch_scan(), *([self._mqtt.run()] if self._mqtt else []))
        finally:
            await self._opcua.stop()

    async def _listen(self, messages: AsyncIterator[tuple[Message, bytes]]) -> None:
        async for message, relays in messages:
            match message["kind"]:
                case "state":
                    self._state_at = time.monotonic()
                    moment = datetime.fromtimestamp(message["time"], UTC)
                    async with self._showing:
                        await self._show(self._view.update(relays, message["counts"], moment))
                    self._has_state.set()
                case "event" if self._mqtt:
                    self._mqtt.event(message["event"], datetime.fromtimestamp(message["time"], UTC))
                case "verdict":
                    waiting = self._waiting.get(message["id"])
                    if waiting and not waiting.done():
                        waiting.set_result(Verdict(**message["verdict"]))

    async def _watch_scan(self) -> None:
        while True:
            await asyncio.sleep(STATE_AT_LEAST_EVERY_S)
            async with self._showing:
                silent = time.monotonic() - self._state_at > SCAN_SILENCE_S
                if silent and (changes := self._view.distrust()):
                    log.error("the scan has gone quiet, so every value has bad quality")
                    await self._show(changes)

    async def _show(self, changes: list[Change]) -> None:
        for change in changes:
            await self._opcua.show(change.reading)
            if self._mqtt:
                self._mqtt.changed(change.reading.indication.element)
            if change.value_changed:
                self._report(change)

    def _report(self, change: Change) -> None:
        reading, indication = change.reading, change.reading.indication
        element = indication.element.path
        if not indication.is_alarm:
            log.debug("changed", element=element, member=indication.name, value=reading.value)
            return
        facts = {"element": element, "alarm": indication.name, "rule": indication.alarm_rule}
        if reading.value:
            log.warning("alarm raised", **facts, message=indication.description)
        else:
            log.info("alarm cleared", **facts)
        if self._mqtt:
            state = {"active": reading.value, "message": indication.description}
            self._mqtt.event({"type": "alarm", **facts, **state}, reading.time)

    async def _command(
        self, command: Command, arguments: Mapping[str, Value], user: str
    ) -> Verdict:
        """Raises TimeoutError if the scan does not answer. By then it would refuse the command."""
        id_ = next(self._ids)
        self._waiting[id_] = asyncio.get_running_loop().create_future()
        try:
            self._link.send(
                "command",
                id=id_,
                command=command.path,
                arguments=arguments,
                user=user,
                sent_ns=time.monotonic_ns(),
            )
            async with asyncio.timeout(COMMAND_LIFETIME_S + 1):
                return await self._waiting[id_]
        finally:
            del self._waiting[id_]
