"""Which daemon of a hot-standby pair publishes, and what its last will may say.

Only the active daemon connects, and both use one client id. Under MQTT 5 the broker holds the last
will back for a few seconds, and forgets it when the other daemon resumes the session. So the plant
is `offline` only if nobody takes over.

MQTT 3.1.1 cannot hold a will back. There, a daemon leaves one only while it has no standby.
"""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import AsyncIterator, Callable
from dataclasses import replace

import aiomqtt
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode

from consenso.base.lifetime import raise_if_cancelled
from consenso.gateway.view import View
from consenso.protocol.messages import BEAT_EVERY_S
from consenso.protocol.pair import Part

WILL_DELAY_S = 5
FRESH_S = 1.5 * BEAT_EVERY_S


class Turn:
    """A daemon that runs alone always has its turn."""

    def __init__(self, view: View) -> None:
        self.view = view
        """A reload replaces it."""
        self._news = asyncio.Event()
        self._will_is_for: bool | None = None
        """Under MQTT 3.1.1, whether there was a standby when we connected."""

    @property
    def has_standby(self) -> bool:
        return self.view.pair is not None and self.view.pair.lack is None

    @property
    def is_ours(self) -> bool:
        """If our scan has gone quiet, the standby has better news than we do."""
        pair = self.view.pair
        if pair is None:
            return True
        return pair.part is Part.ACTIVE and (self.view.is_live or not self.has_standby)

    @property
    def ends_with_us(self) -> bool:
        """Whether the plant is offline if we hang up now."""
        return self.is_ours and not self.has_standby and not self._needs_another_will()

    def notice(self) -> None:
        """The view has changed."""
        self._news.set()

    async def begins(self) -> None:
        """A frozen controller still seems active, and we must not oust its successor."""
        await self._until(
            lambda: (
                not self.view.pair or (self.is_ours and time.time() - self.view.shown_at < FRESH_S)
            )
        )

    async def ends(self) -> None:
        await self._until(lambda: not self.is_ours or self._needs_another_will())

    @contextlib.asynccontextmanager
    async def connected(
        self, client: Callable[..., aiomqtt.Client], will: aiomqtt.Will
    ) -> AsyncIterator[aiomqtt.Client]:
        self._will_is_for = None
        async with contextlib.AsyncExitStack() as stack:
            connection = None
            if self.view.pair:
                with contextlib.suppress(aiomqtt.MqttError):
                    connection = await stack.enter_async_context(_resuming(client, will))
                    stack.callback(self._leave_the_will, connection)
            if connection is None:
                raise_if_cancelled()
                self._will_is_for = self.has_standby
                plain = client(will=None if self.has_standby else will)
                connection = await stack.enter_async_context(plain)
            yield connection

    def _needs_another_will(self) -> bool:
        return self._will_is_for not in (None, self.has_standby)

    def _leave_the_will(self, connection: aiomqtt.Client) -> None:
        if not self.ends_with_us:
            why = ReasonCode(PacketTypes.DISCONNECT, "Disconnect with will message")
            connection._client.disconnect(why)

    async def _until(self, holds: Callable[[], bool]) -> None:
        while not holds():
            self._news.clear()
            await self._news.wait()


def _resuming(client: Callable[..., aiomqtt.Client], will: aiomqtt.Will) -> aiomqtt.Client:
    session, delay = Properties(PacketTypes.CONNECT), Properties(PacketTypes.WILLMESSAGE)  # type: ignore[no-untyped-call]
    session.SessionExpiryInterval, delay.WillDelayInterval = 2 * WILL_DELAY_S, WILL_DELAY_S
    return client(
        protocol=aiomqtt.ProtocolVersion.V5,
        clean_start=False,
        properties=session,
        will=replace(will, properties=delay),
    )
