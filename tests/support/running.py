"""Real processes on free loopback ports."""

import asyncio
import contextlib
import functools
import inspect
import io
import itertools
import json
import os
import re
import select
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import aiomqtt
from asyncua import Client, ua

from consenso.assurance.sim.instructor import instruct
from consenso.base.addresses import Address
from consenso.base.files.values import parse_address
from consenso.base.lifetime import PARENT_VARIABLE
from consenso.cli.main import main
from consenso.gateway.access import passwords
from consenso.gateway.access.users import Account, editing_users
from support.plants import ROOT

PASSWORD = "test-password"
ROLES = "operator,keyholder,maintainer"
CONSENSO = (sys.executable, "-m", "consenso")
PATIENCE_S = 60
# Below the ports that the system hands out, so that no other connection takes one meanwhile.
# Each test process has a range of its own.
_WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:])
_FIRST_PORT = 20_000 + (os.getppid() + _WORKER) % 40 * 300
_PORTS = itertools.cycle(range(_FIRST_PORT, _FIRST_PORT + 300))


def free_address():
    for port in _PORTS:
        with contextlib.suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return Address("127.0.0.1", port)


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


def fetch(url, method="GET"):
    """The status and the text."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        reply = opener.open(urllib.request.Request(url, method=method), timeout=PATIENCE_S)
    except urllib.error.HTTPError as error:
        reply = error
    with reply:
        return reply.status, reply.read().decode()


def examples(page, language):
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def python_examples(page):
    """The names that the page's Python defines."""
    names = {}
    exec("\n".join(examples(page, "python")), names)
    return names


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

    def __init__(self, stack, folder, text, *flags, daemons_text=None, **variables):
        """`daemons_text` is the daemon's plant file, if the simulator has another."""
        self.folder = folder
        self.file = folder / "plant.yaml"
        self.file.write_text(text, encoding="utf-8")
        self.security, self.state = folder / "security", folder / "state"
        self.modbus = free_address()
        sim_flags = ["--free-ports", "--instructor", "127.0.0.1:0", "--push-to", self.modbus]
        self.sim = stack.enter_context(service(folder / "sim.log", "sim", self.file, *sim_flags))
        self.modules = {name: parse_address(at) for name, at in self.sim.ready["modules"].items()}
        flags = [*flags, *(f"--module={name}={at}" for name, at in self.modules.items())]
        flags += ["--opcua", "127.0.0.1:0", "--modbus", self.modbus, "--log-format", "json"]
        flags += ["--security-dir", self.security, "--state-dir", self.state]
        variables = {"CONSENSO_PASSWORD": PASSWORD, "CONSENSO_ROLES": ROLES, **variables}
        self._run = lambda: stack.enter_context(
            service(folder / "run.log", "run", self.file, *flags, **variables)
        )
        self.file.write_text(daemons_text or text, encoding="utf-8")
        self.start_daemon()

    def start_daemon(self):
        self.daemon = self._run()
        assert "opcua" in self.daemon.ready, self.daemon.log()
        self.url = self.daemon.ready["opcua"]

    def log(self):
        return [json.loads(line) for line in self.daemon.log().splitlines() if line[0] == "{"]

    async def instruct(self, **instruction):
        reply = await instruct(parse_address(self.sim.ready["instructor"]), instruction)
        assert reply["ok"], reply
        return reply

    def cli(self, *arguments, password=PASSWORD, **variables):
        variables = {"CONSENSO_SECURITY_DIR": str(self.security), **variables}
        return run_cli(*arguments, CONSENSO_OPCUA=self.url, CONSENSO_PASSWORD=password, **variables)

    @functools.cached_property
    def at(self):
        """Addresses on the daemon's own Modbus server, by table and name."""
        rows = json.loads(run_cli("io", self.file, "--server", "--json").stdout)["io"]
        return {(r["table"], f"{r['element']}/{r['member']}"): r["address"] for r in rows}

    @functools.cached_property
    def wiring(self):
        """Each terminal's address on its module."""
        rows = json.loads(run_cli("io", self.file, "--json").stdout)["io"]
        return {f"{r['element']}/{r['terminal']}": r["address"] for r in rows}

    async def restart_gateway(self):
        def pids():
            return [one["pid"] for one in self.log() if one["event"] == "gateway is ready"]

        before = await until(pids)
        os.kill(before[-1], signal.SIGKILL)
        await until(lambda: pids() != before, "a new gateway")


def run_cli(*arguments, stdin="", **variables):
    """Without the cost of a new process. It has a thread, since it runs its own event loop."""
    out, err, arguments = io.StringIO(), io.StringIO(), list(map(str, arguments))
    with (
        mock.patch.dict(os.environ, variables),
        mock.patch.multiple(sys, stdin=io.StringIO(stdin), stdout=out, stderr=err),
        ThreadPoolExecutor(1) as thread,
    ):
        status = thread.submit(main, arguments).result()
    return subprocess.CompletedProcess(arguments, status, out.getvalue(), err.getvalue())


def add_users(folder, **users):
    """Each as "role,role" or "role@station". Their hashes are cheap, to save time."""
    with mock.patch.object(passwords, "COST", (4, 1, 1)), editing_users(folder) as accounts:
        for name, rights in users.items():
            roles, *stations = rights.split("@")
            hashed = passwords.hash_password(PASSWORD)
            accounts[name] = Account(roles=roles, stations=stations, password_hash=hashed)


@contextlib.contextmanager
def railway(folder, text, *flags, **variables):
    with contextlib.ExitStack() as stack:
        yield Railway(stack, folder, text, *flags, **variables)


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
        """Of an alarm, whether it is active."""
        data = await self.node(path).read_data_value(raise_on_bad_status=False)
        is_object = data.StatusCode.name == "BadAttributeIdInvalid"
        return await self.data(f"{path}/ActiveState/Id") if is_object else data

    async def value(self, path):
        """An enumeration's value comes as its name."""
        variant = (await self.data(path)).Value
        if variant.VariantType != ua.VariantType.Int32:
            return variant.Value
        enumeration = self.get_node(await self.node(path).read_data_type())
        names = await (await enumeration.get_child("EnumStrings")).read_value()
        return names[variant.Value].Text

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

    async def hear(self, path=None, event_type=ua.ObjectIds.AlarmConditionType, **options):
        """A list that fills with the events of that notifier, or of the server."""
        heard = Heard()
        heard.subscription = await self.create_subscription(20, heard)
        source = self.node(path) if path else self.nodes.server
        heard.handle = await heard.subscription.subscribe_events(source, event_type, **options)
        return heard

    async def refresh(self, heard):
        method = ua.NodeId(ua.ObjectIds.ConditionType_ConditionRefresh)
        id_ = ua.Variant(heard.subscription.subscription_id, ua.VariantType.UInt32)
        await self.get_node(ua.ObjectIds.ConditionType).call_method(method, id_)


class Heard(list):
    """Values, or events as mappings of their fields."""

    def datachange_notification(self, _node, value, _data):
        self.append(value)

    def event_notification(self, event):
        self.append({n: v.Value for n, v in event.get_event_props_as_fields_dict().items()})

    def having(self, **fields):
        """A double underscore stands for a slash."""
        wanted = {name.replace("__", "/"): value for name, value in fields.items()}
        return [e for e in self if all(e.get(name) == value for name, value in wanted.items())]


@contextlib.asynccontextmanager
async def mqtt_listener(address):
    """Yields a list that fills with each message's topic and decoded payload, or None."""
    heard = []

    async def listen():
        with contextlib.suppress(aiomqtt.MqttError):
            async for message in client.messages:
                heard.append((message.topic.value, json.loads(message.payload or "null")))

    async with aiomqtt.Client(*address) as client:
        await client.subscribe("consenso/#", qos=1)
        listening = asyncio.create_task(listen())
        try:
            yield heard
        finally:
            listening.cancel()
