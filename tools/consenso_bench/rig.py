"""A real daemon, with the modules, the broker and the clients that it is measured through."""

from __future__ import annotations

import contextlib
import gc
import os
import secrets
import socket
import time
from collections.abc import AsyncIterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from consenso.apps.client.connecting import Target
from consenso.base.addresses import Address
from consenso.base.files.values import parse_address
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.plant.model import Plant
from consenso_bench.bystanders import run_broker
from consenso_bench.field import Field
from consenso_bench.listening import listen
from consenso_bench.probes import Delays, Probes, choose_routes
from consenso_bench.processes import USER, RunningDaemon, bystander, cpu_s, daemon

SETTLING_S = 2.0
"""Until the track circuits have settled, and MQTT has published every element."""


@dataclass(frozen=True)
class Observation:
    start_ns: int
    end_ns: int
    delays: Delays
    cycles: int
    """The periods that passed, or the reads of a module if the daemon made fewer."""
    cpu_s: dict[str, float]
    """Of the vital processes together, the gateway, and each instrument."""

    @property
    def vital_ms_a_cycle(self) -> float:
        return round(self.cpu_s["vital"] * 1000 / self.cycles, 2)

    @property
    def cores(self) -> dict[str, float]:
        seconds = (self.end_ns - self.start_ns) / 1e9
        return {name: round(used / seconds, 3) for name, used in self.cpu_s.items()}


@dataclass(frozen=True)
class Rig:
    daemon: RunningDaemon
    field: Field
    probes: Probes
    period_s: float
    instruments: Mapping[str, int]
    """Their process ids."""

    async def observe(self, seconds: float, **other_pids: int) -> Observation:
        """Breaks wires for that long. All is taken from outside, so it serves for any version."""
        groups = {"vital": self.daemon.vital_pids, "gateway": [self.daemon.pids["gateway"]]}
        groups |= {name: [pid] for name, pid in {**self.instruments, **other_pids}.items()}

        def used() -> dict[str, float]:
            return {name: sum(map(cpu_s, pids)) for name, pids in groups.items()}

        start_ns, used_before, polls_before = time.monotonic_ns(), used(), self.field.polls()
        delays = await self.probes.measure(seconds, self.period_s)
        end_ns, used_after, polls_after = time.monotonic_ns(), used(), self.field.polls()
        polls = max(map(int.__sub__, polls_after, polls_before))
        cycles = min(polls, round((end_ns - start_ns) / 1e9 / self.period_s))
        spent = {name: used_after[name] - used_before[name] for name in groups}
        return Observation(start_ns, end_ns, delays, cycles, spent)


@contextlib.asynccontextmanager
async def rig(
    command: Sequence[str],
    plant: Plant,
    wirings: Sequence[ModuleWiring],
    period_s: float,
    folder: Path,
) -> AsyncIterator[Rig]:
    """`command` is a `consenso run` with its file. The daemon's own files go in `folder`."""
    field, routes = Field(plant, wirings), choose_routes(plant)
    # A collection in this process would be timed as a delay of the daemon's.
    gc.collect()
    gc.freeze()
    password, address = secrets.token_hex(8), _free_address()
    async with (
        bystander(run_broker, address) as broker,
        field.serve() as (modules, rack_pid),
        daemon(
            [*command, *modules, f"--mqtt={address}", f"--period={period_s}s"], password, folder
        ) as running,
    ):
        target = Target(parse_address(running.opcua), USER, password, folder / "security")
        signals = [route.origin for route in routes]
        async with listen(plant.name, signals, target, address) as desk:
            probes = Probes(routes, field, desk)
            await probes.measure(SETTLING_S, period_s)
            instruments = {"modules": rack_pid, "broker": broker.pid, "probes": os.getpid()}
            yield Rig(running, field, probes, period_s, instruments)


def _free_address() -> Address:
    with socket.create_server(("127.0.0.1", 0)) as held:
        return Address(*held.getsockname())
