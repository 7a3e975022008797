"""A real daemon in real time: its start, its memory, its delays, and its scan under load."""

from __future__ import annotations

import asyncio
import contextlib
import gc
import secrets
import socket
import tempfile
import time
from collections.abc import AsyncIterator
from dataclasses import dataclass
from pathlib import Path

import aiomqtt

from consenso.apps.client.connecting import Target
from consenso.apps.client.session import open_session
from consenso.base.addresses import Address
from consenso.base.files.values import parse_address
from consenso.gateway.mqtt_topics import topic
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.terminals import wire
from consenso.plant.model import Plant, load_plant
from consenso_bench.bystanders import run_broker, run_clients, run_ticker
from consenso_bench.field import Field
from consenso_bench.probes import PUBLISHING_INTERVAL_S, Delays, Probes, choose_routes
from consenso_bench.processes import USER, RunningDaemon, bystander, cpu_s, daemon, peak_mb
from consenso_bench.samples import Spread, lateness, spread
from consenso_bench.timed_daemon import read_times


@dataclass(frozen=True)
class TimeWindow:
    """A stretch of time in which the probes ran."""

    to_output: Spread
    to_opcua: Spread
    to_mqtt: Spread
    lateness: Spread
    ticker_lateness: Spread
    cycle: Spread
    """From a scan's wake to the end of its work, with the wait for the modules."""
    cpu_ms_a_scan: float
    """All that the vital process used, with the modules and the journal."""
    unprovoked_stops: int


@dataclass(frozen=True)
class Live:
    period_ms: float
    modules: int
    first_scan_s: float
    opcua_ready_s: float
    vital_mb: float
    gateway_mb: float
    quiet: TimeWindow
    loaded: TimeWindow | None
    clients: dict[str, int] | None


async def measure_live(path: Path, period_s: float, seconds: float, with_load: bool) -> Live:
    plant = load_plant(path)
    logic = build_logic(plant)
    field = Field(plant, wire(plant, logic))
    paths = [
        one.element.member(f"{one.name}/ActiveState/Id" if one.is_alarm else one.name)
        for one in logic.indications()
    ]
    # A collection in this process would be timed as a delay of the daemon's.
    gc.collect()
    gc.freeze()
    password, broker, clients = secrets.token_hex(8), _free_address(), None
    with tempfile.TemporaryDirectory(prefix="consenso-bench-") as name:
        folder, runs = Path(name), []
        async with contextlib.AsyncExitStack() as stack:
            enter = stack.enter_async_context
            await enter(bystander(run_broker, broker))
            ticker = await enter(bystander(run_ticker, period_s))
            flags = [*await enter(field.serve()), f"--mqtt={broker}", f"--period={period_s}s"]
            running = await enter(daemon(path, flags, password, folder))
            target = Target(parse_address(running.opcua), USER, password, folder / "security")
            probes = await enter(_probes(plant, field, target, broker))
            # Until the track circuits have settled, and MQTT has published every element.
            await probes.measure(min(seconds, 2), period_s)
            runs.append(await _timed(probes, running, seconds, period_s))
            if with_load:
                async with bystander(run_clients, running.opcua, paths) as load:
                    runs.append(await _timed(probes, running, seconds, period_s))
                clients = load.result
            memory = [round(peak_mb(running.pids[one]), 1) for one in ("vital", "gateway")]
        wakes, ends = read_times(folder / "times")
    windows = [_window(*run, wakes, ends, ticker.result, round(period_s * 1e9)) for run in runs]
    return Live(
        period_s * 1000,
        len(field.modules),
        _since_start(running, ends[0]),
        _since_start(running, running.ready_ns),
        memory[0],
        memory[1],
        windows[0],
        windows[1] if with_load else None,
        clients,
    )


@contextlib.asynccontextmanager
async def _probes(
    plant: Plant, field: Field, target: Target, broker: Address
) -> AsyncIterator[Probes]:
    routes = choose_routes(plant)
    members = [(route.origin, "AtStop") for route in routes]
    async with (
        open_session(target) as session,
        session.subscribe(members, events=None, interval_s=PUBLISHING_INTERVAL_S) as updates,
        aiomqtt.Client(*broker, timeout=60) as mqtt,
    ):
        for signal, _ in members:
            await mqtt.subscribe(topic(plant.name, signal.area, "signals", signal.id))
        probes = Probes(routes, field, session)
        with contextlib.ExitStack() as tasks:
            for job in (probes.follow_opcua(updates), probes.follow_mqtt(mqtt)):
                tasks.callback(asyncio.create_task(job).cancel)
            yield probes


async def _timed(
    probes: Probes, running: RunningDaemon, seconds: float, period_s: float
) -> tuple[int, Delays, int, float]:
    start, used = time.monotonic_ns(), cpu_s(running.pids["vital"])
    delays = await probes.measure(seconds, period_s)
    return start, delays, time.monotonic_ns(), cpu_s(running.pids["vital"]) - used


def _window(
    start: int,
    delays: Delays,
    end: int,
    used_s: float,
    wakes: list[int],
    ends: list[int],
    ticker: list[int],
    period_ns: int,
) -> TimeWindow:
    cycles = [done - woke for woke, done in zip(wakes, ends, strict=True) if start <= woke < end]
    return TimeWindow(
        spread(delays.output),
        spread(delays.opcua),
        spread(delays.mqtt),
        spread(lateness(wakes, period_ns, start, end)),
        spread(lateness(ticker, period_ns, start, end)),
        spread(cycles),
        round(used_s * 1000 / len(cycles), 2),
        delays.unprovoked,
    )


def _since_start(running: RunningDaemon, moment_ns: int) -> float:
    return round((moment_ns - running.started_ns) / 1e9, 2)


def _free_address() -> Address:
    with socket.create_server(("127.0.0.1", 0)) as held:
        return Address(*held.getsockname())
