"""The demo's embedded MQTT broker."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import AsyncIterator

from consenso.files.values import Address
from consenso.problems import UsageError


@contextlib.asynccontextmanager
async def embedded_broker(address: Address) -> AsyncIterator[None]:
    try:
        from amqtt.broker import Broker
    except ImportError:
        raise UsageError("the demo needs its extra: install Consenso with [demo]") from None
    config = {
        # Left to itself, amqtt would listen on every interface.
        "listeners": {"default": {"type": "tcp", "bind": str(address)}},
        "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        broker = Broker(config)
    await broker.start()
    try:
        yield
    finally:
        await broker.shutdown()
