"""The demo's embedded MQTT broker."""

from __future__ import annotations

import asyncio
import contextlib
import warnings
from collections.abc import AsyncIterator
from typing import Any

from consenso.base.addresses import Address
from consenso.base.lifetime import first_to_end
from consenso.base.problems import UsageError

SHUTDOWN_PATIENCE_S = 3.0
GREETING_S = 1.0


@contextlib.asynccontextmanager
async def embedded_broker(address: Address) -> AsyncIterator[None]:
    try:
        from amqtt.broker import Broker
        from amqtt.errors import AMQTTError
    except ImportError:
        raise UsageError("the demo needs its extra: install Consenso with [demo]") from None

    class StrictBroker(Broker):  # type: ignore[misc]
        async def _publish_retained_messages_for_subscription(
            self, subscription: tuple[str, int], session: Any
        ) -> None:
            """amqtt would send a new client whatever any other client has ever subscribed to."""
            subscribers = self.subscriptions.get(subscription[0], ())
            if any(subscriber is session for subscriber, _ in subscribers):
                await super()._publish_retained_messages_for_subscription(subscription, session)

        async def _initialize_client_session(self, reader: Any, writer: Any, *peer: Any) -> Any:
            """amqtt would leave a client waiting whose greeting it cannot read, as in MQTT 5."""
            try:
                async with asyncio.timeout(GREETING_S):
                    return await super()._initialize_client_session(reader, writer, *peer)
            except Exception as error:
                await writer.close()
                raise AMQTTError(error) from error

    config = {
        # Left to itself, amqtt would listen on every interface.
        "listeners": {"default": {"type": "tcp", "bind": str(address)}},
        "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        broker = StrictBroker(config)
    await broker.start()
    try:
        yield
    finally:
        # amqtt cancels each client's reader only once, and waits for it. That cancellation can be
        # lost, so the wait needs a limit.
        await first_to_end(broker.shutdown(), asyncio.sleep(SHUTDOWN_PATIENCE_S))
