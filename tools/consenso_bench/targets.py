"""Holds the figures against the targets."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from consenso_bench.live import Live
from consenso_bench.probes import PUBLISHING_INTERVAL_S
from consenso_bench.run import TARGET_ROUTES, Results

TENFOLD_COST = 12
_SCALING = {
    "Load, time": "load_s",
    "Load, memory": "load_mb",
    "`table`, time": "table_s",
    "`table`, memory": "table_mb",
    "Scan, time": "scan_ms",
    "Scan, memory": "scan_mb",
}


@dataclass(frozen=True)
class SpeedTarget:
    name: str
    figure: float
    limit: float
    unit: str
    at_least: bool = False

    @property
    def met(self) -> bool:
        return self.figure >= self.limit if self.at_least else self.figure <= self.limit


def targets(results: Results) -> Iterator[SpeedTarget]:
    """Those for which this run has the figures."""
    if offline := results.offline.get(TARGET_ROUTES):
        yield SpeedTarget("Logic of one scan at rest, median", offline.scan_ms, 1, "ms")
        name = f"Logic of one scan with {offline.routes_set} routes set, median"
        yield SpeedTarget(name, offline.scan_busy.median_ms, 1, "ms")
    if rival := results.pyrung.get(TARGET_ROUTES):
        name = "Faster than pyrung's compiled runner"
        yield SpeedTarget(name, rival.runner.median_ms / rival.ours.median_ms, 30, "times", True)
    if runs := results.live.get(TARGET_ROUTES):
        yield from _live(runs)
    for small, large in pairwise(sorted(results.offline.values(), key=lambda one: one.routes)):
        limit = TENFOLD_COST ** math.log10(large.routes / small.routes)
        for name, key in _SCALING.items():
            if before := getattr(small, key):
                sizes = f"from {small.routes:,} to {large.routes:,} routes"
                yield SpeedTarget(f"{name}, {sizes}", getattr(large, key) / before, limit, "times")


def _live(runs: list[Live]) -> Iterator[SpeedTarget]:
    for run in runs:
        at = f"at {run.period_ms:g} ms"
        if loaded := run.loaded:
            name = f"Lateness {at} under OPC UA load, p99, against an empty ticker's"
            ratio = loaded.lateness.p99_ms / max(loaded.ticker_lateness.p99_ms, 0.001)
            yield SpeedTarget(name, ratio, 1.5, "times")
        name = f"Input to restrictive output {at}, p99"
        yield SpeedTarget(name, run.quiet.to_output.p99_ms, run.period_ms + 10, "ms")
    # Of each, the worst run counts.
    quiet, limit = [run.quiet for run in runs], 100 + PUBLISHING_INTERVAL_S * 1000
    name = "Input to OPC UA subscriber, p99"
    yield SpeedTarget(name, max(one.to_opcua.p99_ms for one in quiet), limit, "ms")
    name = "Input to MQTT subscriber, p99"
    yield SpeedTarget(name, max(one.to_mqtt.p99_ms for one in quiet), 100, "ms")
    yield SpeedTarget("First scan", max(run.first_scan_s for run in runs), 3, "s")
    yield SpeedTarget("OPC UA ready", max(run.opcua_ready_s for run in runs), 20, "s")
    memory = max(run.vital_mb + run.gateway_mb for run in runs)
    yield SpeedTarget("Memory of both processes together", memory, 600, "MB")
