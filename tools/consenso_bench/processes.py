"""Starts the processes of a live benchmark, and leaves none behind."""

from __future__ import annotations

import asyncio
import contextlib
import json
import multiprocessing
import os
import signal
import time
from collections.abc import AsyncIterator, Callable, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from consenso.base.lifetime import PARENT_VARIABLE, end_child, own_command

PATIENCE_S = 180.0
USER = "bench"


class BenchError(Exception):
    """A measurement could not be made."""


@dataclass
class Bystander:
    result: Any = None
    """What its function returned, once it has been stopped."""


@dataclass(frozen=True)
class RunningDaemon:
    started_ns: int
    ready_ns: int
    opcua: str
    pids: dict[str, int]


def peak_mb(pid: int) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) * 1024 / 1e6


def cpu_s(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def _send_result(back: Connection, job: Callable[..., object], *arguments: object) -> None:
    # Whoever started it ends it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    back.send(job(*arguments))


@contextlib.asynccontextmanager
async def bystander(job: Callable[..., object], *arguments: object) -> AsyncIterator[Bystander]:
    """The job also gets two events: one to set when it is ready, and one at which to return."""
    context = multiprocessing.get_context("spawn")
    ready, stop = context.Event(), context.Event()
    ours, theirs = context.Pipe(duplex=False)
    everything = (theirs, job, *arguments, ready, stop)
    process = context.Process(target=_send_result, args=everything, daemon=True)
    process.start()

    async def wait_for(done: Callable[[], bool]) -> None:
        async with asyncio.timeout(PATIENCE_S):
            while not done():
                if not process.is_alive() and not done():
                    raise BenchError(f"{job.__name__} ended with status {process.exitcode}")
                await asyncio.sleep(0.05)

    try:
        await wait_for(ready.is_set)
        yield (running := Bystander())
        stop.set()
        await wait_for(ours.poll)
        running.result = ours.recv()
    finally:
        process.kill()
        process.join()


@contextlib.asynccontextmanager
async def daemon(
    plant: Path, flags: Sequence[str], password: str, folder: Path
) -> AsyncIterator[RunningDaemon]:
    """When it has ended, `folder` holds the times of its scans."""
    own = ["--opcua=127.0.0.1:0", "--modbus=127.0.0.1:0", f"--user={USER}", "--command-rate=1000"]
    own += [f"--state-dir={folder / 'state'}", f"--security-dir={folder / 'security'}", "--json"]
    # The user's own settings may name real equipment.
    variables = {k: v for k, v in os.environ.items() if not k.upper().startswith("CONSENSO_")}
    variables |= {"CONSENSO_PASSWORD": password, PARENT_VARIABLE: str(os.getpid())}
    arguments = (str(folder / "times"), "run", str(plant), *own, *flags)
    started_ns = time.monotonic_ns()
    with (folder / "log").open("wb") as log:
        child = await asyncio.create_subprocess_exec(
            *own_command("consenso_bench.timed_daemon", *arguments),
            env=variables,
            stdin=asyncio.subprocess.DEVNULL,
            stdout=asyncio.subprocess.PIPE,
            stderr=log,
        )
    try:
        assert child.stdout is not None
        async with asyncio.timeout(PATIENCE_S):
            ready = json.loads(await child.stdout.readline() or "{}")
        if "opcua" not in ready:
            raise BenchError(f"the daemon did not start: {(folder / 'log').read_text()[-2000:]}")
        yield RunningDaemon(started_ns, time.monotonic_ns(), ready["opcua"], ready["pids"])
    finally:
        await end_child(child, patience=20)
