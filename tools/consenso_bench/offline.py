"""What needs no sockets: loading, the control table, and the logic of one scan.

Each plant is measured in a process of its own, so that the memory is its alone.
"""

from __future__ import annotations

import json
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from consenso.assurance.scenario.bench import PERIOD_NS, Bench
from consenso.engineering.tables.control_table import control_table
from consenso.kernel.commands import Request
from consenso.kernel.scan import Machine, ScanInput, second_channel_trouble
from consenso.logic.rules.build import build_logic
from consenso.plant.checks import check_plant
from consenso.plant.model import Plant, load_plant
from consenso_bench.errors import NotMeasurable
from consenso_bench.processes import peak_mb
from consenso_bench.samples import Spread, spread

Result = TypeVar("Result")

SCANS = 500
REPEAT_FOR_S = 2.0
"""A step that takes less is repeated, and its best time counts."""


@dataclass(frozen=True)
class Offline:
    routes: int
    stations: int
    rungs: int
    routes_set: int
    load_s: float
    table_s: float
    """With the load and the design checks, as the command does them."""
    build_s: float
    compile_s: float
    """Making the tables, and both channels from them."""
    load_mb: float
    table_mb: float
    scan_mb: float
    """Each is the peak so far, beyond what the imports took."""
    scan_at_rest: Spread
    scan_busy: Spread

    @property
    def scan_ms(self) -> float:
        return self.scan_at_rest.median_ms


def measure_offline(path: Path, scans: int = SCANS, repeat_for_s: float = REPEAT_FOR_S) -> Offline:
    def grown() -> float:
        return round(peak_mb(os.getpid()) - before, 1)

    require_two_channels()
    before = peak_mb(os.getpid())
    plant, load_s = _timed(lambda: load_plant(path))
    load_mb = grown()
    _, table_s = _timed(lambda: _table(plant))
    table_mb = grown()
    logic, build_s = _timed(lambda: build_logic(plant))
    _, compile_s = _timed(lambda: Machine(logic, two_channels=True))
    scan_mb = grown()
    bench = Bench(plant, logic, two_channels=True)
    bench.come_to_rest()
    at_rest = time_scans(bench, scans)
    routes_set = set_routes(bench)
    busy = time_scans(bench, scans)
    for _ in range(min(10, int(repeat_for_s / (load_s + table_s)))):
        load_s = min(load_s, _timed(lambda: load_plant(path))[1])
        table_s = min(table_s, _timed(lambda: _table(plant))[1])
    sizes = len(plant.routes), len(plant.stations), len(logic.program.rungs), routes_set
    times = (round(seconds, 3) for seconds in (load_s, load_s + table_s, build_s, compile_s))
    load_s, table_s, build_s, compile_s = times
    return Offline(
        *sizes, load_s, table_s, build_s, compile_s, load_mb, table_mb, scan_mb, at_rest, busy
    )


def require_two_channels() -> None:
    if trouble := second_channel_trouble():
        raise NotMeasurable(f"the figures are for two channels, and {trouble}")


def set_routes(bench: Bench) -> int:
    """Asks for every route at once, and waits for the signals of those that are accepted."""
    commands = (bench.logic.elements[ref].commands["SetRoute"] for ref in bench.plant.routes)
    verdicts = bench.scan([*map(Request, commands)])
    bench.run(bench.plant.layout.practice.points_throw)
    return sum(verdict.accepted for verdict in verdicts)


def time_scans(bench: Bench, scans: int) -> Spread:
    """Straight on the machine, since the bench would skip a scan that can change nothing."""
    now, scan, clock = bench.scans * PERIOD_NS, bench.machine.step, time.thread_time_ns
    times = []
    for _ in range(scans):
        began = clock()
        scan(ScanInput(now))
        times.append(clock() - began)
    return spread(times)


def _table(plant: Plant) -> int:
    return len(check_plant(plant)) + len(json.dumps(control_table(plant)))


def _timed(step: Callable[[], Result]) -> tuple[Result, float]:
    began = time.process_time()
    return step(), time.process_time() - began
