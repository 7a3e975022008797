"""Starts the demo's parts on free loopback ports, and ends them together."""

from __future__ import annotations

import asyncio
import contextlib
import secrets
import tempfile
from collections.abc import Callable, Coroutine
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from consenso.apps.client.connecting import Target
from consenso.apps.demo.broker import embedded_broker
from consenso.apps.demo.children import ANY_PORT, fail_on_exit, free_addresses, started
from consenso.apps.demo.dispatching import DemoCtc
from consenso.apps.demo.narration import Narrator
from consenso.apps.demo.panel import demo_panel
from consenso.apps.demo.standby import DemoPair, demo_pair
from consenso.apps.demo.yard import Yard
from consenso.apps.panel.instructor import Simulator
from consenso.apps.panel.tickets import PanelLogin
from consenso.apps.panel.visit import Panel
from consenso.assurance.local_etcd import find_etcd
from consenso.base.addresses import Address
from consenso.base.files.values import parse_address
from consenso.base.lifetime import first_to_end
from consenso.gateway.access.passwords import hash_password
from consenso.gateway.access.users import Account, editing_users
from consenso.gateway.settings import Settings
from consenso.plant.model import Plant
from consenso.protocol.roles import Role

USER = "operator"
DISPATCHER = "demo-dispatcher"


def example_plant() -> Path:
    """A wheel carries a copy of the example. A checkout has the original."""
    packaged = Path(__file__).with_name("line.yaml")
    return packaged if packaged.exists() else Path(__file__).parents[4] / "config" / "line.yaml"


async def run_demo(
    path: Path,
    plant: Plant,
    on_ready: Callable[[dict[str, Any]], None],
    *,
    manual: bool,
    standby: bool,
) -> None:
    if standby:
        find_etcd()
    login = PanelLogin(USER, secrets.token_hex(8))
    mqtt, *modbus = free_addresses(3 if standby else 2)
    file = str(path.resolve())
    async with contextlib.AsyncExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="consenso-demo-")))
        await stack.enter_async_context(embedded_broker(mqtt))
        sim_flags = ["--free-ports", "--instructor", ANY_PORT]
        sim_flags += [f"--push-to={daemon}" for daemon in modbus]
        sim = await stack.enter_async_context(started(["sim", file, *sim_flags], {}))
        run_flags = ["--opcua", ANY_PORT, "--mqtt", str(mqtt)]
        run_flags += [f"--module={name}={at}" for name, at in sim.ready["modules"].items()]
        run_flags += ["--metrics", ANY_PORT, "--security-dir", str(folder)]
        run_flags += ["--state-dir", str(folder / "state"), "--log-level", "warning"]
        run_flags += [f"--ctc={station}" for station in plant.stations]
        own_password = _add_users(folder, login)
        daemon = await _start_daemon(stack, ["run", file, *run_flags], folder, modbus)
        *others, address = daemon.addresses
        opcua = Target(address, DISPATCHER, own_password, folder, others=tuple(others))
        instructor = parse_address(sim.ready["instructor"])
        narrator = Narrator(opcua)
        yard = Yard(instructor, narrator, manual)
        # Made from these alone, so that none of the user's own settings counts.
        own: dict[str, Any] = {"security_dir": folder, "state_dir": folder, "mqtt": mqtt}
        ctc = DemoCtc(plant, Settings.model_construct(opcua=parse_address(ANY_PORT), **own), yard)

        async def show() -> None:
            ctc_target = replace(opcua, address=parse_address(await ctc.address), others=())
            panel = Panel([opcua], Simulator(instructor, yard), ctc_target)
            async with demo_panel(panel, login) as urls:
                on_ready(
                    {
                        **daemon.ready,
                        **urls,
                        "ctc": ctc_target.url,
                        "instructor": sim.ready["instructor"],
                        "user": login.user,
                        "password": login.password,
                        "pids": {"sim": sim.process.pid, **daemon.ready["pids"]},
                    }
                )
                await asyncio.Event().wait()

        await first_to_end(
            ctc.run([opcua]),
            narrator.run(),
            show(),
            fail_on_exit(sim, "the simulator"),
            daemon.run(),
        )


class _LoneDaemon(NamedTuple):
    ready: dict[str, Any]
    addresses: list[Address]
    run: Callable[[], Coroutine[Any, Any, None]]


async def _start_daemon(
    stack: contextlib.AsyncExitStack, arguments: list[str], folder: Path, modbus: list[Address]
) -> _LoneDaemon | DemoPair:
    """`modbus` has an address for each daemon."""
    if len(modbus) > 1:
        return await stack.enter_async_context(demo_pair(arguments, folder, modbus))
    child = await stack.enter_async_context(started([*arguments, f"--modbus={modbus[0]}"], {}))
    address = parse_address(child.ready["opcua"])
    return _LoneDaemon(child.ready, [address], lambda: fail_on_exit(child, "the daemon"))


def _add_users(folder: Path, visitor: PanelLogin) -> str:
    """Returns the CTC's password. It has a user of its own, so the events tell the two apart."""
    password = secrets.token_hex(16)
    with editing_users(folder) as users:
        users[DISPATCHER] = Account(roles=[Role.DISPATCHER], password_hash=hash_password(password))
        hashed = hash_password(visitor.password)
        users[visitor.user] = Account(roles=list(Role), password_hash=hashed)
    return password
