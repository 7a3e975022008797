"""One daemon of a pair: stays logged in to it, and knows how well it can serve."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable

from asyncua import Client, ua
from asyncua.ua import ObjectIds as Ids

from consenso.apps.client.connecting import AccessDenied, Target, connected, explained
from consenso.base.lifetime import raise_if_cancelled
from consenso.base.problems import UsageError
from consenso.gateway.opcua.nodes import node_id
from consenso.protocol.opcua_names import HEALTHY_FROM, NO_DATA, PAIR

LOOK_EVERY_S = 0.2
SILENT_AFTER_S = 3.0
RETRY_S = 0.5
RETRY_DENIED_S = 10.0
"""The daemon slows down a host that keeps giving a wrong password."""
_WATCHED = [
    node_id(Ids.Server_ServiceLevel),
    node_id(Ids.Server_ServerRedundancy_ServerUriArray),
    node_id(f"{PAIR}/Epoch"),
]


class DaemonContact:
    def __init__(self, target: Target, on_news: Callable[[], None]) -> None:
        self.target = target
        self.client: Client | None = None
        self.error: UsageError | None = None
        self.level = 0
        self.servers: frozenset[str] = frozenset()
        """The URIs of its pair, as last heard. Empty if it runs alone."""
        self._epoch = 0
        self._heard_at = 0.0
        self._on_news = on_news

    @property
    def has_tried(self) -> bool:
        return bool(self.client or self.error)

    @property
    def is_active(self) -> bool:
        return self.level >= HEALTHY_FROM

    def worth(self, now: float) -> tuple[bool, bool, int, int]:
        """The greater is used. A frozen daemon's last level is high, but its epoch is old."""
        is_heard = now - self._heard_at < SILENT_AFTER_S
        return self.level > NO_DATA, is_heard, self._epoch, self.is_active

    async def keep(self) -> None:
        while True:
            try:
                with explained(self.target):
                    async with connected(self.target) as client:
                        await self._watch(client)
            except UsageError as error:
                self.error = error
                self._on_news()
            # asyncua swallows a cancellation that comes while it disconnects.
            raise_if_cancelled()
            await asyncio.sleep(RETRY_DENIED_S if isinstance(self.error, AccessDenied) else RETRY_S)

    async def look(self, client: Client) -> None:
        read = await client.uaclient.read_attributes(_WATCHED, ua.AttributeIds.Value)
        level, servers, epoch = (data.Value and data.Value.Value for data in read)
        self.level, self._epoch, self.servers = level or 0, epoch or 0, frozenset(servers or ())
        self.client, self.error, self._heard_at = client, None, time.monotonic()
        self._on_news()

    async def _watch(self, client: Client) -> None:
        try:
            while True:
                await self.look(client)
                await asyncio.sleep(LOOK_EVERY_S)
        finally:
            self.client = None
            self._on_news()
