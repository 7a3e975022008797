"""Both channels against the same rungs compiled as C, on traffic recorded from the simulator."""

from __future__ import annotations

import gc
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Protocol

from consenso.kernel.channels.by_change import ByChange
from consenso.kernel.ladder.program import Program
from consenso.logic.rules.build import build_logic
from consenso.plant.model import load_plant
from consenso_bench.compiled_c import CompiledRungs, compiler_version
from consenso_bench.errors import BenchError
from consenso_bench.offline import require_two_channels
from consenso_bench.samples import Spread, spread
from consenso_bench.traffic import RecordedTraffic, TrafficScan, record_traffic

WARM_UP_S = 300
TRAFFIC_S = 200
SCANS_IN_A_TURN = 200


class Evaluator(Protocol):
    @property
    def relays(self) -> bytearray | memoryview: ...

    def latch(self, levels: Mapping[int, bool], /) -> object: ...

    def scan(self, now_ns: int, /) -> object: ...


@dataclass(frozen=True)
class ScanCost:
    """In processor time, with the latching of the inputs."""

    mean_ms: float
    busy_mean_ms: float
    """Of only those scans in which a relay moved."""
    spread: Spread


@dataclass(frozen=True)
class AgainstC:
    compiler: str
    trains: int
    scans: int
    """After each, the three agreed on every relay."""
    busy_scans: int
    c: ScanCost
    channel_a: ScanCost
    channel_b: ScanCost


def measure_against_c(
    path: Path, warm_up_s: float = WARM_UP_S, seconds: float = TRAFFIC_S
) -> AgainstC:
    compiler = compiler_version()
    require_two_channels()
    plant = load_plant(path)
    logic = build_logic(plant)
    gc.freeze()
    program, traffic = logic.program, record_traffic(plant, logic, warm_up_s, seconds)
    busy = compare(_evaluators(program, traffic), traffic)
    costs = [
        ScanCost(_mean_ms(times), _mean_ms([times[scan] for scan in busy]), spread(times))
        for times in _time_by_turns(_evaluators(program, traffic), traffic.scans)
    ]
    return AgainstC(compiler, traffic.trains, len(traffic.scans), len(busy), *costs)


def compare(evaluators: Sequence[Evaluator], traffic: RecordedTraffic) -> list[int]:
    """The scans in which a relay moved. Any difference is an error, since a time is then void."""
    busy, before = [], bytes(traffic.start.relays)
    for number, (now_ns, levels) in enumerate(traffic.scans):
        for evaluator in evaluators:
            evaluator.latch(levels)
            evaluator.scan(now_ns)
        after, *others = (bytes(evaluator.relays) for evaluator in evaluators)
        if any(relays != after for relays in others):
            raise BenchError(f"the compiled C and the channels differ after scan {number}")
        if after != before:
            busy.append(number)
        before = after
    if before != traffic.end.relays:
        raise BenchError("the recorded traffic does not end as the simulation did")
    if not busy:
        raise BenchError("no relay moved in the recorded traffic")
    return busy


def _evaluators(program: Program, traffic: RecordedTraffic) -> list[Evaluator]:
    from consenso.kernel.channels.every_rung import EveryRung

    tables, start = program.tables, traffic.start
    channel_a = ByChange(tables, program.reader_index, start)
    return [CompiledRungs(tables, start), channel_a, EveryRung(tables, start)]


def _time_by_turns(
    evaluators: Sequence[Evaluator], scans: Sequence[TrafficScan]
) -> list[list[int]]:
    """By turns, so that whatever else the machine does slows them all alike."""
    clock, found = time.thread_time_ns, [list[int]() for _ in evaluators]
    for first in range(0, len(scans), SCANS_IN_A_TURN):
        for evaluator, times in zip(evaluators, found, strict=True):
            for now_ns, levels in scans[first : first + SCANS_IN_A_TURN]:
                began = clock()
                evaluator.latch(levels)
                evaluator.scan(now_ns)
                times.append(clock() - began)
    return found


def _mean_ms(nanoseconds: Sequence[int]) -> float:
    return round(fmean(nanoseconds) / 1e6, 5)
