"""What runs beside the daemon, each in a process of its own."""

from __future__ import annotations

import asyncio
import contextlib
import logging
import os
import time
from collections.abc import Sequence
from multiprocessing.synchronize import Event
from typing import Any

from asyncua import Client, Node, ua

from consenso.apps.demo.broker import embedded_broker
from consenso.base.addresses import Address
from consenso.base.lifetime import ticks
from consenso.base.names import NAMESPACE_PREFIX

CLIENTS = 5
MONITORED_ITEMS = 5_000
NODES_READ = 10_000
PUBLISHING_INTERVAL_MS = 100
CLIENT_NICENESS = 10
"""Real clients are on other machines, and take no time from the daemon."""


def run_broker(address: Address, ready: Event, stop: Event) -> None:
    async def serve() -> None:
        async with embedded_broker(address):
            ready.set()
            await asyncio.to_thread(stop.wait)

    logging.disable(logging.ERROR)
    asyncio.run(serve())


def run_ticker(period_s: float, ready: Event, stop: Event) -> list[int]:
    """The times at which an asyncio loop that has nothing else to do woke."""

    async def tick() -> list[int]:
        ready.set()
        wakes = []
        async for woke_ns in ticks(period_s):
            wakes.append(woke_ns)
            if stop.is_set():
                break
        return wakes

    return asyncio.run(tick())


def run_clients(url: str, paths: Sequence[str], ready: Event, stop: Event) -> dict[str, int]:
    os.nice(CLIENT_NICENESS)
    logging.disable(logging.WARNING)
    return asyncio.run(_clients(url, paths, ready, stop))


class _Counter:
    count = 0

    def datachange_notification(self, _node: Node, _value: Any, _data: Any) -> None:
        self.count += 1


async def _clients(url: str, paths: Sequence[str], ready: Event, stop: Event) -> dict[str, int]:
    async with contextlib.AsyncExitStack() as stack:
        connections = [Client(url, timeout=120, watchdog_intervall=120) for _ in range(CLIENTS + 1)]
        reader, *monitors = [await stack.enter_async_context(client) for client in connections]
        uris = await reader.get_namespace_array()
        space = next(n for n, uri in enumerate(uris) if n > 1 and uri.startswith(NAMESPACE_PREFIX))
        # A plant with fewer values than are wanted has some of them more than once.
        ids = [
            ua.NodeId(ua.String(paths[number % len(paths)]), ua.Int16(space))
            for number in range(max(MONITORED_ITEMS, NODES_READ))
        ]
        changes, items, each = _Counter(), 0, MONITORED_ITEMS // CLIENTS
        for number, client in enumerate(monitors):
            subscription = await client.create_subscription(PUBLISHING_INTERVAL_MS, changes)
            own = ids[number * each : (number + 1) * each]
            handles: Any = await subscription.subscribe_data_change(map(client.get_node, own))
            items += sum(isinstance(handle, int) for handle in handles)
        nodes, reads, good = [*map(reader.get_node, ids[:NODES_READ])], 0, 0
        ready.set()
        began = time.monotonic()
        while not stop.is_set():
            values = await reader.read_attributes(nodes)
            good = sum(bool(value.StatusCode and value.StatusCode.is_good()) for value in values)
            reads += 1
        return {
            "monitored_items": items,
            "notifications": changes.count,
            "nodes_read": good,
            "reads": reads,
            "ms_a_read": round((time.monotonic() - began) * 1000 / max(1, reads)),
        }
