"""The processes of a pair, and the cables between them."""

from __future__ import annotations

import asyncio
import contextlib
import json
import os
import resource
import secrets
import shutil
import signal
import subprocess
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from consenso.apps.client.connecting import Target
from consenso.assurance.local_etcd import EtcdMember, local_etcd
from consenso.base.addresses import Address
from consenso.base.files.values import parse_address
from consenso.base.lifetime import end_child, own_command
from soak.cables import Cable, free_address
from soak.processes import PATIENCE_S, PLANT_FILE, SoakError, ready_line, start_child

HOSTS = {"one": "127.0.0.11", "two": "127.0.0.12"}
"""The simulator sees each node's connections come from a loopback address of its own."""
LOOK_EVERY_S = 0.1


class PairNode:
    process: asyncio.subprocess.Process

    def __init__(self, name: str, site: PairSite) -> None:
        self.name, self.state, self._site = name, site.folder / name, site
        self.log = site.folder / f"{name}.log"
        self.pair_link, self.metrics = free_address(), free_address()
        self.opcua, self.mqtt = Cable(free_address()), Cable(site.broker)
        self.to_partner = Cable(self.pair_link)
        self.etcd = [Cable(member.address) for member in site.etcd]
        self.field = {at: Cable(at, HOSTS[name]) for at in site.modules.values()}

    @property
    def cables(self) -> list[Cable]:
        return [self.opcua, self.mqtt, self.to_partner, *self.etcd, *self.field.values()]

    async def start(self) -> None:
        site = self._site
        command: list[object] = [*own_command("consenso", "run"), site.image, "--node", self.name]
        command += ["--etcd", ",".join(str(cable.near) for cable in self.etcd)]
        command += ["--pair-link", self.pair_link, "--partner", self.to_partner.near]
        command += ["--opcua", self.opcua.far, "--mqtt", self.mqtt.near, "--modbus", "127.0.0.1:0"]
        command += ["--metrics", self.metrics, "--log-format", "json", "--state-dir", self.state]
        command += ["--security-dir", site.folder / "security"]
        command += [f"--module={name}={self.field[at].near}" for name, at in site.modules.items()]
        self.process = await start_child(command, site.password, self.log)
        await ready_line(self.process, self.log)

    async def pair(self) -> dict[str, Any]:
        """What its /health says of the pair. Empty if it does not answer."""
        with contextlib.suppress(OSError, ValueError):
            async with asyncio.timeout(1):
                reader, writer = await asyncio.open_connection(*self.metrics)
                with contextlib.closing(writer):
                    writer.write(b"GET /health HTTP/1.0\r\n\r\n")
                    return json.loads((await reader.read()).partition(b"\r\n\r\n")[2])["pair"] or {}
        return {}

    def signal(self, number: signal.Signals, *, gateway_too: bool = True) -> None:
        """To the vital process, and to its children, which are found by their ids."""
        pid = self.process.pid
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text() if gateway_too else ""
        for own in (pid, *map(int, children.split())):
            with contextlib.suppress(ProcessLookupError):
                os.kill(own, number)

    def limit_files(self, size: int) -> None:
        """With 0, the system refuses every write to a file, as it does on a full disk."""
        resource.prlimit(self.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


class PairSite:
    etcd: list[EtcdMember]
    modules: dict[str, Address]
    nodes: list[PairNode]

    def __init__(self, folder: Path) -> None:
        self.folder, self.password = folder, secrets.token_hex(8)
        self.image, self.record = folder / "plant.image", folder / "writes.jsonl"
        self.broker, self.instructor = free_address(), free_address()
        self.sim_log = folder / "sim.log"

    @property
    def target(self) -> Target:
        """As a client is given the pair."""
        first, second = (node.opcua.near for node in self.nodes)
        return Target(second, "operator", self.password, self.folder / "security", others=(first,))

    def only(self, node: PairNode) -> Target:
        """One daemon, and not through its cable."""
        return replace(self.target, address=node.opcua.far, others=())

    @contextlib.asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        async with contextlib.AsyncExitStack() as stack:
            addresses = [free_address() for _ in range(6)]
            self.etcd = stack.enter_context(local_etcd(self.folder / "etcd", addresses))
            stack.push_async_callback(end_child, await self._start_broker(), 5)
            building = own_command("consenso", "build", str(PLANT_FILE), "-o", str(self.image))
            subprocess.run(building, check=True, capture_output=True)
            command: list[object] = [*own_command("consenso", "sim"), PLANT_FILE, "--free-ports"]
            command += ["--instructor", self.instructor, "--record", self.record]
            sim = await start_child(command, self.password, self.sim_log)
            stack.push_async_callback(end_child, sim, 5)
            ready = await ready_line(sim, self.sim_log)
            self.modules = {name: parse_address(at) for name, at in ready["modules"].items()}
            first, second = self.nodes = [PairNode(name, self) for name in HOSTS]
            first.to_partner.far, second.to_partner.far = second.pair_link, first.pair_link
            for node in self.nodes:
                for cable in node.cables:
                    await cable.lay()
                await node.start()
                stack.push_async_callback(self._stop, node)
            yield

    async def _start_broker(self) -> asyncio.subprocess.Process:
        if (program := shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")) is None:
            raise SoakError("the pair's soak needs mosquitto")
        settings = self.folder / "mosquitto.conf"
        settings.write_text(f"listener {self.broker.port} 127.0.0.1\nallow_anonymous true\n")
        return await asyncio.create_subprocess_exec(
            program, "-c", settings, stderr=subprocess.DEVNULL
        )

    async def _stop(self, node: PairNode) -> None:
        with contextlib.suppress(OSError):
            node.signal(signal.SIGCONT)
        await end_child(node.process, 10)

    async def in_step(self) -> tuple[PairNode, PairNode]:
        """Waits until both say that there is redundancy. Gives the active node and the standby."""
        said: list[dict[str, Any]] = []

        async def holds() -> bool:
            said[:] = await asyncio.gather(*(node.pair() for node in self.nodes))
            if dead := [node.name for node in self.nodes if node.process.returncode is not None]:
                raise SoakError(f"node {dead[0]} ended by itself")
            roles = {pair["role"] for pair in said if pair.get("redundant")}
            return roles == {"active", "standby"} and said[0]["epoch"] == said[1]["epoch"]

        if not await wait_for(holds, PATIENCE_S):
            raise SoakError(f"the pair did not get in step again: {said}")
        first, second = self.nodes
        return (first, second) if said[0]["role"] == "active" else (second, first)


async def wait_for(holds: Callable[[], Awaitable[bool]], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not await holds():
        if time.monotonic() > deadline:
            return False
        await asyncio.sleep(LOOK_EVERY_S)
    return True


@contextlib.contextmanager
def unplugged(cables: Iterable[Cable]) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        for cable in cables:
            cable.unplug()
            stack.callback(cable.plug)
        yield
