"""MQTT telemetry. It only publishes, and a missing broker costs nothing but the telemetry."""

from __future__ import annotations

import asyncio
import contextlib
import json
from collections import defaultdict, deque
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

import aiomqtt
import structlog

from consenso.files.values import Address
from consenso.gateway.view import Reading, View
from consenso.interface.declarations import Logic
from consenso.lifetime import first_to_end, raise_if_cancelled
from consenso.names import Ref

SCHEMA = 1
MAX_QUEUED_EVENTS = 1000
RECONNECT_DELAY_S = 1.0
_ESCAPES = str.maketrans({"%": "%25", "+": "%2B", "#": "%23"})

log = structlog.get_logger(__name__)


def topic(*levels: str) -> str:
    """Ids hold no '/', and MQTT's wildcards in them are percent-encoded."""
    return "/".join(("consenso", *(level.translate(_ESCAPES) for level in levels)))


def _payload(time: datetime, **fields: Any) -> str:
    stamp = time.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    return json.dumps({"schema": SCHEMA, "time": stamp, **fields})


class Publisher:
    def __init__(self, plant: str, logic: Logic, view: View, broker: Address) -> None:
        self._plant = plant
        self._logic = logic
        self._broker = broker
        self._readings: dict[Ref, list[Reading]] = defaultdict(list)
        for reading in view.readings:
            self._readings[reading.indication.element].append(reading)
        self._stale: dict[Ref, None] = {}
        self._events: deque[str] = deque()
        self._dropped = 0
        self._work = asyncio.Event()
        self._reachable = True

    def changed(self, element: Ref) -> None:
        self._stale[element] = None
        self._work.set()

    def event(self, fields: Mapping[str, Any], time: datetime) -> None:
        self._events.append(_payload(time, **fields))
        self._trim_events()
        self._work.set()

    def _trim_events(self) -> None:
        while len(self._events) > MAX_QUEUED_EVENTS:
            self._events.popleft()
            self._dropped += 1

    async def run(self) -> None:
        while True:
            try:
                await self._session()
            except aiomqtt.MqttError as error:
                if self._reachable:
                    log.warning("MQTT broker is lost", broker=str(self._broker), cause=str(error))
                self._reachable = False
            raise_if_cancelled()
            await asyncio.sleep(RECONNECT_DELAY_S)

    def _status(self, state: str) -> str:
        return _payload(datetime.now(UTC), status=state, dropped_events=self._dropped)

    async def _session(self) -> None:
        status = topic(self._plant, "status")
        will = aiomqtt.Will(status, self._status("offline"), qos=1, retain=True)
        async with aiomqtt.Client(*self._broker, will=will, keepalive=15, timeout=5) as client:
            log.info("MQTT broker is connected", broker=str(self._broker))
            self._reachable = True
            try:
                raise_if_cancelled()
                await first_to_end(self._publish(client), _until_disconnected(client))
            finally:
                # A clean disconnection does not send the will.
                with contextlib.suppress(aiomqtt.MqttError):
                    await client.publish(status, self._status("offline"), 1, True, timeout=1)

    async def _publish(self, client: aiomqtt.Client) -> None:
        # The broker may have lost everything that it retained.
        self._stale = dict.fromkeys(self._readings)
        reported_drops = None
        while True:
            self._work.clear()
            for element in list(self._stale):
                del self._stale[element]
                name = topic(self._plant, element.area, element.kind.lower(), element.id)
                await client.publish(name, self._state(element), retain=True)
            if reported_drops != self._dropped:
                reported_drops = self._dropped
                await client.publish(topic(self._plant, "status"), self._status("online"), 1, True)
            for _ in range(len(self._events)):
                await self._publish_event(client)
            raise_if_cancelled()
            await self._work.wait()

    async def _publish_event(self, client: aiomqtt.Client) -> None:
        event = self._events.popleft()
        try:
            await client.publish(topic(self._plant, "events"), event, qos=1)
        except BaseException:
            self._events.appendleft(event)
            self._trim_events()
            raise

    def _state(self, element: Ref) -> str:
        readings = self._readings[element]
        return _payload(
            max(reading.time for reading in readings),
            element=element.path,
            quality="good" if all(reading.good for reading in readings) else "bad",
            state={r.indication.name: r.value for r in readings if not r.indication.is_alarm},
            alarms={r.indication.name: r.value for r in readings if r.indication.is_alarm},
            properties=self._logic.elements[element].properties,
        )


async def _until_disconnected(client: aiomqtt.Client) -> None:
    """We subscribe to nothing, so this only ever raises, as soon as the connection breaks."""
    async for _ in client.messages:
        pass
