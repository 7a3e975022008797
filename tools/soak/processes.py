"""The processes under test, and cables between them that can be cut."""

import asyncio
import contextlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

from consenso.base.files.values import parse_address
from consenso.base.lifetime import PARENT_VARIABLE
from support.running import CONSENSO, PASSWORD, ROLES, free_address, until

PLANT_FILE = Path(__file__).with_name("plant.yaml")
_BROKER = """
import asyncio, sys
from consenso.apps.demo.broker import embedded_broker
from consenso.base.files.values import parse_address
from consenso.base.lifetime import run_until_stopped
async def serve():
    async with embedded_broker(parse_address(sys.argv[1])):
        print("{}", flush=True)
        await asyncio.Event().wait()
run_until_stopped(serve)
"""


class Cable:
    """Passes TCP on to `far`. While it is blocked, bytes wait in it, and arrive late."""

    def __init__(self, far=None):
        self.far, self.near = far, free_address()
        self._open = asyncio.Event()
        self._open.set()
        self._ends = set()

    async def lay(self):
        self._server = await asyncio.start_server(self._join, *self.near)

    def cut(self):
        for end in list(self._ends):
            end.transport.abort()

    async def block(self, seconds):
        self._open.clear()
        await asyncio.sleep(seconds)
        self._open.set()

    async def _join(self, reader, writer):
        with contextlib.suppress(OSError, asyncio.CancelledError), contextlib.closing(writer):
            far_reader, far_writer = await asyncio.open_connection(*self.far)
            await asyncio.gather(self._carry(reader, far_writer), self._carry(far_reader, writer))

    async def _carry(self, reader, writer):
        self._ends.add(writer)
        with contextlib.suppress(OSError), contextlib.closing(writer):
            while data := await reader.read(65_536):
                await self._open.wait()
                writer.write(data)
        self._ends.discard(writer)


class Installation:
    def __init__(self, folder):
        self.folder, self.state = folder, folder / "state"
        self.children = {}
        self.opcua, self.mqtt = Cable(free_address()), Cable(free_address())
        self.field = {}
        """By module. Those on one bus share a cable."""
        self.instructor = free_address()

    async def start(self):
        for cable in (self.opcua, self.mqtt):
            await cable.lay()
        for name in ("broker", "sim", "vital"):
            await self.launch(name)

    async def launch(self, name):
        command = {
            "broker": [sys.executable, "-c", _BROKER, self.mqtt.far],
            "sim": [*CONSENSO, "sim", PLANT_FILE, "--free-ports", "--instructor", self.instructor],
            "vital": [
                *(*CONSENSO, "run", PLANT_FILE, "--log-format", "json", "--modbus", "127.0.0.1:0"),
                *("--opcua", self.opcua.far, "--mqtt", self.mqtt.near, "--state-dir", self.state),
                *("--security-dir", self.folder / "security", "--journal-limit", "8MB"),
                *(f"--module={module}={cable.near}" for module, cable in self.field.items()),
            ],
        }[name]
        # The user's own settings may name real equipment.
        variables = {n: v for n, v in os.environ.items() if not n.upper().startswith("CONSENSO_")}
        variables |= {"CONSENSO_PASSWORD": PASSWORD, "CONSENSO_ROLES": ROLES}
        with open(self.folder / f"{name}.log", "a") as log:
            self.children[name] = child = await asyncio.create_subprocess_exec(
                *map(str, [*command, "--json"]),
                env=variables | {PARENT_VARIABLE: str(os.getpid())},
                stdout=subprocess.PIPE,
                stderr=log,
                start_new_session=True,
            )
        ready = json.loads(await asyncio.wait_for(child.stdout.readline(), 120) or '{"error": 1}')
        assert "error" not in ready, f"{name} did not start: {ready}"
        if name == "sim":
            await self._wire(ready["modules"])

    async def _wire(self, modules):
        cables = {}
        for module, address in modules.items():
            if address not in cables:
                cables[address] = self.field.get(module) or Cable()
                if cables[address].far is None:
                    await cables[address].lay()
                cables[address].far = parse_address(address)
            self.field[module] = cables[address]

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def _gateways(self):
        lines = (line for line in self.log("vital").splitlines() if "gateway is ready" in line)
        return [json.loads(line)["pid"] for line in lines]

    def pid(self, name):
        return self._gateways()[-1] if name == "gateway" else self.children[name].pid

    async def kill(self, name, number=signal.SIGKILL):
        """Returns once it is back. The gateway is the daemon's to restart."""
        pid = self.pid(name)
        os.kill(pid, number)
        if name != "gateway":
            await self.children[name].wait()
            await self.launch(name)
        await until(lambda: self.pid(name) != pid, f"a new {name}", 120)

    async def freeze(self, name, seconds):
        pid = self.pid(name)
        os.kill(pid, signal.SIGSTOP)
        try:
            await asyncio.sleep(seconds)
        finally:
            os.kill(pid, signal.SIGCONT)

    def died_unasked(self):
        return [name for name, child in self.children.items() if child.returncode is not None]

    async def stop(self):
        for child in reversed(self.children.values()):
            with contextlib.suppress(ProcessLookupError):
                child.terminate()
            await child.wait()
