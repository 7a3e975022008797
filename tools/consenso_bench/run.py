"""Takes the measurements that were asked for, each in a fresh process."""

from __future__ import annotations

import asyncio
import compileall
import multiprocessing
import os
import platform
import re
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

import consenso
from consenso_bench.against_pyrung import AgainstPyrung, measure_against_pyrung
from consenso_bench.large_station import generate_large_station
from consenso_bench.live import Live, measure_live
from consenso_bench.offline import Offline, measure_offline
from consenso_bench.plants import generate_plant
from consenso_bench.proving import Proving, measure_proof

Result = TypeVar("Result")

PARTS = ("offline", "station", "pyrung", "live", "proof")
SIZES = (60, 600, 3000)
TARGET_ROUTES = 600
"""The size that the targets are set for. Larger plants are spared the slowest measurements."""
FAST_PERIOD_S, USUAL_PERIOD_S = 0.01, 0.05


@dataclass
class Results:
    """Each part by the number of routes that was asked for."""

    machine: str
    offline: dict[int, Offline] = field(default_factory=dict)
    station: Offline | None = None
    pyrung: dict[int, AgainstPyrung] = field(default_factory=dict)
    live: dict[int, list[Live]] = field(default_factory=dict)
    proof: dict[int, Proving] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)

    def take(self, what: str, job: Callable[..., Result], *arguments: object) -> Result | None:
        """One that fails costs no other."""
        print(f"{what} ...", end=" ", file=sys.stderr, flush=True)
        began = time.monotonic()
        try:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                return pool.submit(job, *arguments).result()
        except Exception as error:
            self.failures.append(f"{what}: {_cause(error)}")
            print("failed after", end=" ", file=sys.stderr)
            return None
        finally:
            print(f"{time.monotonic() - began:.0f} s", file=sys.stderr)


def run(parts: Collection[str], sizes: Sequence[int], seconds: float) -> Results:
    """After Ctrl-C it gives what it has."""
    # As pip does. Otherwise each start could be timed with the compiling of our own modules.
    compileall.compile_dir(Path(consenso.__file__).parent, quiet=2)
    results = Results(_machine())
    try:
        _measure(results, parts, sizes, seconds)
    except KeyboardInterrupt:
        results.failures.append("the rest: the run was interrupted")
    return results


def _measure(
    results: Results, parts: Collection[str], sizes: Sequence[int], seconds: float
) -> None:
    with tempfile.TemporaryDirectory(prefix="consenso-bench-") as folder:
        path = Path(folder, "plant.yaml")
        for size in sizes:
            path.write_text(generate_plant(size))
            _measure_size(results, parts, size, path, seconds)
        if "station" in parts:
            path.write_text(generate_large_station())
            results.station = results.take("one large station", measure_offline, path)


def _measure_size(
    results: Results, parts: Collection[str], size: int, path: Path, seconds: float
) -> None:
    take, where, is_larger = results.take, f"at {size} routes", size > TARGET_ROUTES
    if "offline" in parts and (offline := take(f"offline {where}", measure_offline, path)):
        results.offline[size] = offline
    if "pyrung" in parts and not is_larger:
        rival = take(f"pyrung {where}", measure_against_pyrung, path)
        results.pyrung |= {size: rival} if rival else {}
    if "live" in parts:
        window = seconds if size == TARGET_ROUTES else seconds / 3
        for period in (USUAL_PERIOD_S,) if is_larger else (FAST_PERIOD_S, USUAL_PERIOD_S):
            what = f"live {where} and {period * 1000:g} ms"
            if live := take(what, _live, path, period, window):
                results.live.setdefault(size, []).append(live)
    if "proof" in parts and not is_larger:
        proof = take(f"proof {where}", measure_proof, path)
        results.proof |= {size: proof} if proof else {}


def _live(path: Path, period_s: float, seconds: float) -> Live:
    return asyncio.run(measure_live(path, period_s, seconds, with_load=period_s == FAST_PERIOD_S))


def _cause(error: BaseException) -> str:
    if isinstance(error, BaseExceptionGroup):
        return _cause(error.exceptions[0])
    if isinstance(error, TimeoutError):
        return "the daemon or a client did not answer in time. Is the machine busy?"
    return f"{type(error).__name__}: {error}"


def _machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    is_tuned = "--enable-optimizations" in (sysconfig.get_config_var("CONFIG_ARGS") or "")
    return (
        f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else platform.machine()}, "
        f"{platform.system()}, {platform.python_implementation()} {platform.python_version()} "
        f"built {'with' if is_tuned else 'without'} profile-guided optimisation. "
        f"The load average before the run was {os.getloadavg()[0]:.1f}."
    )
