"""`demo --standby`: a hot-standby pair and its etcd, for a visitor to kill and watch."""

from __future__ import annotations

import asyncio
import contextlib
import os
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import structlog

from consenso.apps.client.connecting import ServerUnavailable, Target
from consenso.apps.client.session import open_session
from consenso.apps.demo.children import Child, free_addresses, started
from consenso.assurance.local_etcd import local_etcd
from consenso.base.addresses import Address
from consenso.base.lifetime import first_to_end
from consenso.protocol.pair import Part
from consenso.protocol.pair_view import PairView

NODES = ("one", "two")
BACK_AFTER_S = 8.0
"""Long enough to see the alarm that there is no redundancy."""
LOOK_EVERY_S = 0.1

log = structlog.get_logger(__name__)


class DemoNode:
    child: Child

    def __init__(self, name: str, arguments: Sequence[str], folder: Path, modbus: Address) -> None:
        self.name = name
        self.opcua, metrics = free_addresses(2)
        self._arguments = [*arguments, f"--node={name}", f"--state-dir={folder / name}"]
        self._arguments += f"--opcua={self.opcua}", f"--metrics={metrics}", f"--modbus={modbus}"
        self._life = contextlib.AsyncExitStack()

    async def start(self) -> None:
        self.child = await self._life.enter_async_context(started(self._arguments, {}))

    async def aclose(self) -> None:
        await self._life.aclose()

    async def keep_alive(self) -> None:
        while True:
            await self.child.process.wait()
            log.warning(f"node {self.name} is dead. It is started again in {BACK_AFTER_S:g} s")
            await self.aclose()
            await asyncio.sleep(BACK_AFTER_S)
            await self.start()


class DemoPair:
    def __init__(self, nodes: Sequence[DemoNode], folder: Path) -> None:
        self._nodes = {node.name: node for node in nodes}
        self._folder = folder
        self._seen: PairView | None = None
        self.addresses: list[Address] = [node.opcua for node in nodes]

    @property
    def ready(self) -> dict[str, Any]:
        """The first node's ready line, with every node's under `nodes`, and all their `pids`."""
        lines = {name: node.child.ready for name, node in self._nodes.items()}
        first, second = lines.values()
        pids = first["pids"] | {f"standby-{name}": pid for name, pid in second["pids"].items()}
        return {**first, "pids": pids, "nodes": lines}

    async def run(self) -> None:
        with _on_enter(self._kill_the_active):
            await first_to_end(self._narrate(), *(n.keep_alive() for n in self._nodes.values()))

    def _kill_the_active(self) -> None:
        if self._seen and self._seen.role == Part.ACTIVE and self._seen.redundant:
            log.warning(f"killing node {self._seen.node}")
            with contextlib.suppress(ProcessLookupError):
                self._nodes[self._seen.node].child.process.kill()
        else:
            log.warning("wait for the standby: a kill now would put every signal to stop")

    async def _narrate(self) -> None:
        first, second = self.addresses
        target = Target(second, security_dir=self._folder, others=(first,))
        while True:
            with contextlib.suppress(ServerUnavailable):
                async with open_session(target) as session:
                    while True:
                        self._tell(await session.pair_view())
                        await asyncio.sleep(LOOK_EVERY_S)
            self._seen = None
            await asyncio.sleep(LOOK_EVERY_S)

    def _tell(self, pair: PairView | None) -> None:
        before, self._seen = self._seen, pair
        if pair and pair != before and pair.role == Part.ACTIVE:
            pid = self._nodes[pair.node].child.process.pid
            log.info(f"{pair}. To kill it: kill -9 {pid}" if pair.redundant else str(pair))


@contextlib.contextmanager
def _on_enter(act: Callable[[], None]) -> Iterator[None]:
    """Only at a terminal, and in its foreground: a background job that reads it is stopped."""
    loop = asyncio.get_running_loop()

    def read() -> None:
        if os.tcgetpgrp(0) != os.getpgrp() or not os.read(0, 1024):
            loop.remove_reader(0)
        else:
            act()

    if os.isatty(0):
        loop.add_reader(0, read)
    try:
        yield
    finally:
        loop.remove_reader(0)


@contextlib.asynccontextmanager
async def demo_pair(
    arguments: Sequence[str], folder: Path, modbus: Sequence[Address]
) -> AsyncIterator[DemoPair]:
    """The arguments are those of a lone daemon. Each node gets its own ports and state folder."""
    async with contextlib.AsyncExitStack() as stack:
        etcd = stack.enter_context(local_etcd(folder / "etcd", free_addresses(2)))
        nodes = []
        shared = [*arguments, f"--etcd={etcd.endpoints}"]
        for name, address in zip(NODES, modbus, strict=True):
            nodes.append(node := DemoNode(name, shared, folder, address))
            stack.push_async_callback(node.aclose)
            await node.start()
        yield DemoPair(nodes, folder)
