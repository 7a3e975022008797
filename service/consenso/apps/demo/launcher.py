"""Starts the demo's processes on free loopback ports, and leaves none behind."""

from __future__ import annotations

import asyncio
import contextlib
import json
import os
import secrets
import socket
import tempfile
from collections.abc import AsyncIterator, Callable
from pathlib import Path
from typing import Any

from consenso.apps.client.connecting import Target
from consenso.apps.demo.broker import embedded_broker
from consenso.apps.demo.panel import SwitchedDispatcher, demo_panel
from consenso.apps.demo.traffic import run_traffic
from consenso.apps.panel.instructor import Simulator
from consenso.apps.panel.tickets import PanelLogin
from consenso.base.addresses import Address
from consenso.base.files.values import parse_address
from consenso.base.lifetime import PARENT_VARIABLE, end_child, first_to_end, own_command
from consenso.base.problems import UsageError
from consenso.gateway.access.passwords import hash_password
from consenso.gateway.access.users import Account, editing_users
from consenso.plant.model import Plant
from consenso.protocol.roles import Role

USER = "operator"
DISPATCHER = "demo-dispatcher"
ANY_PORT = "127.0.0.1:0"


def example_plant() -> Path:
    """A wheel carries a copy of the example. A checkout has the original."""
    packaged = Path(__file__).with_name("line.yaml")
    return packaged if packaged.exists() else Path(__file__).parents[4] / "config" / "line.yaml"


async def run_demo(
    path: Path, plant: Plant, manual: bool, on_ready: Callable[[dict[str, Any]], None]
) -> None:
    password = secrets.token_hex(8)
    mqtt, modbus = _free_addresses(2)
    file = str(path.resolve())
    async with contextlib.AsyncExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="consenso-demo-")))
        await stack.enter_async_context(embedded_broker(mqtt))
        sim_flags = ["--free-ports", "--instructor", ANY_PORT, "--push-to", str(modbus)]
        sim, field = await stack.enter_async_context(_child(["sim", file, *sim_flags], {}))
        run_flags = ["--opcua", ANY_PORT, "--modbus", str(modbus), "--mqtt", str(mqtt)]
        run_flags += [f"--module={name}={address}" for name, address in field["modules"].items()]
        run_flags += ["--metrics", ANY_PORT, "--security-dir", str(folder)]
        run_flags += ["--state-dir", str(folder / "state")]
        run_flags += ["--user", USER, "--role", ",".join(Role), "--log-level", "warning"]
        own_password = _add_dispatcher(folder)
        daemon, served = await stack.enter_async_context(
            _child(["run", file, *run_flags], {"CONSENSO_PASSWORD": password})
        )
        opcua = Target(parse_address(served["opcua"]), DISPATCHER, own_password, folder)
        instructor = parse_address(field["instructor"])
        dispatcher = SwitchedDispatcher(plant, manual)
        panel = await stack.enter_async_context(
            demo_panel(opcua, Simulator(instructor, dispatcher), PanelLogin(USER, password))
        )
        on_ready(
            {
                **served,
                **panel,
                "instructor": field["instructor"],
                "user": USER,
                "password": password,
                "pids": {"sim": sim.pid, **served["pids"]},
            }
        )
        await first_to_end(
            run_traffic(dispatcher, opcua, instructor),
            _fail_on_exit(sim, "the simulator"),
            _fail_on_exit(daemon, "the daemon"),
        )


def _add_dispatcher(folder: Path) -> str:
    """Adds a user for the dispatcher, and returns its password.

    The event log can then tell the dispatcher's commands from the visitor's.
    """
    password = secrets.token_hex(16)
    with editing_users(folder) as users:
        roles = [Role.OPERATOR, Role.DISPATCHER]
        users[DISPATCHER] = Account(roles=roles, password_hash=hash_password(password))
    return password


def _free_addresses(count: int) -> list[Address]:
    """Finds free ports, for servers whose address must be known before they start."""
    with contextlib.ExitStack() as stack:
        held = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [Address(*listener.getsockname()) for listener in held]


@contextlib.asynccontextmanager
async def _child(
    arguments: list[str], variables: dict[str, str]
) -> AsyncIterator[tuple[asyncio.subprocess.Process, dict[str, Any]]]:
    """Runs a `consenso` command, and gives the line that it prints when it is ready."""
    # The user's own settings may name real equipment, which the demo must never touch.
    inherited = {
        name: v for name, v in os.environ.items() if not name.upper().startswith("CONSENSO_")
    }
    child = await asyncio.create_subprocess_exec(
        *own_command("consenso", *arguments, "--json"),
        env={**inherited, **variables, PARENT_VARIABLE: str(os.getpid())},
        stdin=asyncio.subprocess.DEVNULL,
        stdout=asyncio.subprocess.PIPE,
        limit=2**24,
        start_new_session=True,
    )
    try:
        assert child.stdout is not None
        if not (line := await child.stdout.readline()):
            raise UsageError(f"'consenso {arguments[0]}' did not start")
        yield child, json.loads(line)
    finally:
        await end_child(child, patience=8)


async def _fail_on_exit(child: asyncio.subprocess.Process, name: str) -> None:
    raise UsageError(f"{name} ended with status {await child.wait()}, so the demo stops")
