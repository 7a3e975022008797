"""An OPC UA client and an MQTT client, which hear a few signals and set routes.

They use only the public names and topics, so they work with the last release too.
"""

from __future__ import annotations

import asyncio
import contextlib
import json
import logging
import time
from collections.abc import AsyncIterator, Sequence
from typing import Any

import aiomqtt
from asyncua import Client, Node, ua

from consenso.apps.client.connecting import Target, prepare_client
from consenso.base.addresses import Address
from consenso.base.names import NAMESPACE_PREFIX, Ref
from consenso.gateway.mqtt_topics import element_topic

PUBLISHING_INTERVAL_S = 0.05


class ProbeListener:
    """What one protocol says of the signals."""

    def __init__(self) -> None:
        self._at_stop: dict[Ref, tuple[bool | None, int]] = {}
        self._news = asyncio.Event()

    def hear(self, signal: Ref, at_stop: bool | None) -> None:
        if self._at_stop.get(signal, (None,))[0] != at_stop:
            self._at_stop[signal] = at_stop, time.monotonic_ns()
            self._news.set()
            self._news = asyncio.Event()

    def says(self, signal: Ref, at_stop: bool) -> bool:
        return self._at_stop.get(signal, (None,))[0] is at_stop

    async def hears(self, signal: Ref, at_stop: bool) -> int:
        """Since when it has said so."""
        while not self.says(signal, at_stop):
            await self._news.wait()
        return self._at_stop[signal][1]


class ProbeDesk:
    def __init__(self, client: Client, namespace: int, signals: Sequence[Ref]) -> None:
        self._client, self._namespace = client, namespace
        self.signals = {self._node(signal.member("AtStop")): signal for signal in signals}
        self.opcua, self.mqtt = ProbeListener(), ProbeListener()

    async def set_route(self, route: Ref) -> bool:
        method = self._node(route.member("SetRoute")).nodeid
        accepted, *_ = await self._node(route.path).call_method(method)
        return bool(accepted)

    def datachange_notification(self, node: Node, value: Any, data: Any) -> None:
        is_good = data.monitored_item.Value.StatusCode.is_good()
        self.opcua.hear(self.signals[node], bool(value) if is_good else None)

    async def follow_mqtt(self, client: aiomqtt.Client) -> None:
        async for message in client.messages:
            said = json.loads(message.payload)
            self.mqtt.hear(Ref.from_path(said["element"]), said["state"]["AtStop"])

    def _node(self, path: str) -> Node:
        return self._client.get_node(ua.NodeId(ua.String(path), ua.Int16(self._namespace)))


@contextlib.asynccontextmanager
async def listen(
    plant: str, signals: Sequence[Ref], target: Target, broker: Address
) -> AsyncIterator[ProbeDesk]:
    async with await prepare_client(target) as client, aiomqtt.Client(*broker, timeout=60) as mqtt:
        namespace = await client.get_namespace_index(NAMESPACE_PREFIX + plant)
        desk = ProbeDesk(client, namespace, signals)
        # The library would warn that the server shortens its long default times.
        logging.getLogger("asyncua").setLevel(logging.ERROR)
        subscription = await client.create_subscription(PUBLISHING_INTERVAL_S * 1000, desk)
        on_change = ua.Double(0)
        await subscription.subscribe_data_change(
            desk.signals, queuesize=10, sampling_interval=on_change
        )
        for signal in signals:
            await mqtt.subscribe(element_topic(plant, signal))
        with contextlib.ExitStack() as tasks:
            tasks.callback(asyncio.create_task(desk.follow_mqtt(mqtt)).cancel)
            yield desk
