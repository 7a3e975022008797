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

from consenso.base.lifetime import PARENT_VARIABLE, end_child
from consenso_bench.errors import BenchError

PATIENCE_S = 180.0
USER = "bench"


@dataclass
class Bystander:
    pid: int
    result: Any = None
    """What its function returned, once it has been stopped."""


@dataclass(frozen=True)
class RunningDaemon:
    started_ns: int
    ready_ns: int
    opcua: str
    pids: dict[str, int]

    @property
    def vital_pids(self) -> list[int]:
        return [pid for name, pid in self.pids.items() if name != "gateway"]

    def seconds_until(self, moment_ns: int) -> float:
        return round((moment_ns - self.started_ns) / 1e9, 2)


def peak_mb(pid: int) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) * 1024 / 1e6


def cpu_s(pid: int) -> float:
    """Of all its threads, in the kernel too."""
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
        assert process.pid
        yield (running := Bystander(process.pid))
        stop.set()
        await wait_for(ours.poll)
        running.result = ours.recv()
    finally:
        process.kill()
        process.join()


@contextlib.asynccontextmanager
async def daemon(
    command: Sequence[str], password: str, folder: Path
) -> AsyncIterator[RunningDaemon]:
    """Runs a `consenso run` command on free ports, with its files in `folder`."""
    own = ["--opcua=127.0.0.1:0", "--modbus=127.0.0.1:0", f"--user={USER}", "--command-rate=1000"]
    own += [f"--state-dir={folder / 'state'}", f"--security-dir={folder / 'security'}", "--json"]
    # The user's own settings may name real equipment.
    variables = {
        name: value
        for name, value in os.environ.items()
        if not name.upper().startswith("CONSENSO_")
    }
    variables |= {"CONSENSO_PASSWORD": password, PARENT_VARIABLE: str(os.getpid())}
    started_ns = time.monotonic_ns()
    with (folder / "log").open("wb") as log:
        child = await asyncio.create_subprocess_exec(
            *command,
            *own,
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
