"""Real processes on free loopback ports."""

import asyncio
import contextlib
import inspect
import json
import os
import select
import socket
import subprocess
import sys
import time
from pathlib import Path

import aiomqtt
from asyncua import Client, ua

from consenso.files.values import Address, parse_address
from consenso.lifetime import PARENT_VARIABLE
from consenso.sim.instructor import instruct

PASSWORD = "test-password"
CONSENSO = (sys.executable, "-m", "consenso")
PATIENCE_S = 60


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return Address(*probe.getsockname())


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


async def until(probe, what="the condition", seconds=PATIENCE_S):
    deadline = time.monotonic() + seconds
    while True:
        result = probe()
        if result := await result if inspect.isawaitable(result) else result:
            return result
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        await asyncio.sleep(0.05)


@contextlib.contextmanager
def service(log_file, *arguments, command=CONSENSO, **variables):
    """A long-running command. Its `ready` is the line that it prints once it is up."""
    variables = {**os.environ, **variables, PARENT_VARIABLE: str(os.getpid())}
    with (
        open(log_file, "w") as log,
        subprocess.Popen(
            [*command, *map(str, arguments), "--json"],
            stdout=subprocess.PIPE,
            stderr=log,
            env=variables,
            cwd=Path(log_file).parent,
            start_new_session=True,
        ) as process,
    ):
        try:
            process.log = Path(log_file).read_text
            assert select.select([process.stdout], [], [], PATIENCE_S)[0], process.log()
            process.ready = json.loads(process.stdout.readline() or "{}")
            yield process
        finally:
            process.terminate()
            try:
                process.wait(30)
            finally:
                process.kill()


class Railway:
    """A simulator, and a daemon that is wired to it."""

    def __init__(self, stack, folder, text, *flags):
        self.folder = folder
        self.file = folder / "plant.yaml"
        self.file.write_text(text, encoding="utf-8")
        self.modbus = free_address()
        sim_flags = ["--free-ports", "--instructor", "127.0.0.1:0", "--push-to", self.modbus]
        self.sim = stack.enter_context(service(folder / "sim.log", "sim", self.file, *sim_flags))
        self.modules = {name: parse_address(at) for name, at in self.sim.ready["modules"].items()}
        flags = [*flags, *(f"--module={name}={at}" for name, at in self.modules.items())]
        flags += ["--opcua", "127.0.0.1:0", "--modbus", self.modbus, "--log-format", "json"]
        self.daemon = stack.enter_context(
            service(folder / "run.log", "run", self.file, *flags, CONSENSO_PASSWORD=PASSWORD)
        )
        assert "opcua" in self.daemon.ready, self.daemon.log()
        self.url = self.daemon.ready["opcua"]

    def log(self):
        return [json.loads(line) for line in self.daemon.log().splitlines() if line[0] == "{"]

    async def instruct(self, **instruction):
        reply = await instruct(parse_address(self.sim.ready["instructor"]), instruction)
        assert reply["ok"], reply
        return reply

    def cli(self, *arguments, password=PASSWORD):
        variables = {**os.environ, "CONSENSO_OPCUA": self.url, "CONSENSO_PASSWORD": password}
        return subprocess.run(
            [*CONSENSO, *arguments], env=variables, input="", capture_output=True, text=True
        )


@contextlib.contextmanager
def railway(folder, text, *flags):
    with contextlib.ExitStack() as stack:
        yield Railway(stack, folder, text, *flags)


class Scada(Client):
    """A plain asyncua client that knows only the documented NodeIds."""

    def __init__(self, url, user="operator", password=PASSWORD):
        super().__init__(url, timeout=20, watchdog_intervall=20)
        if user:
            self.set_user(user)
            self.set_password(password)

    def node(self, path):
        return self.get_node(ua.NodeId(path, 2))

    async def data(self, path):
        return await self.node(path).read_data_value(raise_on_bad_status=False)

    async def value(self, path):
        return (await self.data(path)).Value.Value

    async def wait(self, path, expected):
        async def matches():
            return await self.value(path) == expected

        await until(matches, f"{path} to be {expected}")

    async def command(self, path, *arguments):
        owner = self.node(path.rpartition("/")[0])
        return await owner.call_method(self.node(path).nodeid, *arguments)

    async def accepted(self, path, *arguments):
        accepted, *why = await self.command(path, *arguments)
        assert accepted, why


@contextlib.asynccontextmanager
async def mqtt_listener(address):
    """Yields a list that fills with each message's topic and decoded payload."""
    heard = []

    async def listen():
        with contextlib.suppress(aiomqtt.MqttError):
            async for message in client.messages:
                heard.append((message.topic.value, json.loads(message.payload)))

    async with aiomqtt.Client(*address) as client:
        await client.subscribe("consenso/#", qos=1)
        listening = asyncio.create_task(listen())
        try:
            yield heard
        finally:
            listening.cancel()
