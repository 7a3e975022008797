"""A real daemon in real time: its start, its memory, its delays, and its scan under load."""

from __future__ import annotations

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from consenso.base.lifetime import own_command
from consenso.kernel.declarations import Logic
from consenso.kernel.image import read_image
from consenso.plant.model import load_plant
from consenso_bench.bystanders import run_clients, run_ticker
from consenso_bench.errors import BenchError
from consenso_bench.images import image_beside
from consenso_bench.offline import require_two_channels
from consenso_bench.processes import bystander, peak_mb
from consenso_bench.rig import Observation, rig
from consenso_bench.samples import Spread, lateness, spread
from consenso_bench.timed_controller import TickTimes, read_times


@dataclass(frozen=True)
class TimeWindow:
    """A stretch of time in which the probes ran."""

    to_output: Spread
    to_opcua: Spread
    to_mqtt: Spread
    lateness: Spread
    ticker_lateness: Spread
    cycle: Spread
    """From a tick's wake to the end of its work, with the wait for the modules."""
    cpu_ms_a_scan: float
    """All that the vital processes used for a cycle, with any scans between ticks."""
    unprovoked_stops: int
    cores: dict[str, float] = field(default_factory=dict)
    """How much of a core each process took."""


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
    require_two_channels()
    plant = load_plant(path)
    file = image_beside(path, plant)
    image, clients = read_image(file.read_bytes()), None
    paths = _value_paths(image.logic) if with_load else []
    with tempfile.TemporaryDirectory(prefix="consenso-bench-") as name:
        folder = Path(name)
        command = own_command("consenso_bench.timed_daemon", f"{folder}/times", "run", str(file))
        async with (
            bystander(run_ticker, period_s) as ticker,
            rig(command, plant, image.wirings, period_s, folder) as bed,
        ):
            running = bed.daemon
            seen = [await bed.observe(seconds, ticker=ticker.pid)]
            if with_load:
                async with bystander(run_clients, running.opcua, paths) as load:
                    seen.append(await bed.observe(seconds, ticker=ticker.pid, clients=load.pid))
                clients = load.result
            vital_mb = sum(map(peak_mb, running.vital_pids))
            gateway_mb = peak_mb(running.pids["gateway"])
        times = read_times(folder / "times")
    if times.channels != 2:
        raise BenchError("the daemon ran on one channel")
    windows = [_window(part, times, ticker.result, round(period_s * 1e9)) for part in seen]
    return Live(
        period_s * 1000,
        len(image.wirings),
        running.seconds_until(times.first_scan_ns),
        running.seconds_until(running.ready_ns),
        round(vital_mb, 1),
        round(gateway_mb, 1),
        windows[0],
        windows[1] if with_load else None,
        clients,
    )


def _value_paths(logic: Logic) -> list[str]:
    return [
        shown.element.member(f"{shown.name}/ActiveState/Id" if shown.is_alarm else shown.name)
        for shown in logic.indications()
    ]


def _window(
    seen: Observation, times: TickTimes, ticker: Sequence[int], period_ns: int
) -> TimeWindow:
    start, end = seen.start_ns, seen.end_ns
    scans = zip(times.wakes, times.ends, strict=True)
    return TimeWindow(
        spread(seen.delays.output),
        spread(seen.delays.opcua),
        spread(seen.delays.mqtt),
        spread(lateness([times.first_tick_ns, *times.wakes], period_ns, start, end)),
        spread(lateness(ticker, period_ns, start, end)),
        spread([done - woke for woke, done in scans if start <= woke < end]),
        seen.vital_ms_a_cycle,
        seen.delays.unprovoked,
        seen.cores,
    )
