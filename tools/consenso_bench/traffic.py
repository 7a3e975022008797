"""Records what the scans of a plant are given while the dispatcher runs trains over it."""

from __future__ import annotations

import random
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from consenso.assurance.scenario.bench import PERIOD_NS, Bench
from consenso.assurance.stress.desk import VirtualDesk
from consenso.kernel.declarations import Logic
from consenso.kernel.ladder.program import State
from consenso.kernel.scan import ScanInput, ScanResult
from consenso.kernel.scan.verdicts import request_slots
from consenso.plant.model import Plant


class TrafficScan(NamedTuple):
    now_ns: int
    levels: Mapping[int, bool]
    """The inputs that moved. A command is an input that is up for one scan."""


@dataclass(frozen=True)
class RecordedTraffic:
    start: State
    scans: list[TrafficScan]
    """One for every period, whether or not anything happened in it."""
    end: State
    trains: int
    """How many were running at the end."""


def record_traffic(plant: Plant, logic: Logic, warm_up_s: float, seconds: float) -> RecordedTraffic:
    """The plant fills with trains during the warm-up, which is not recorded."""
    desk = VirtualDesk(plant, logic, random.Random(1))
    _run_trains(desk, warm_up_s)
    bench = desk.bench
    start, first = bench.machine.state(), bench.scans + 1
    given = _listen(bench)
    _run_trains(desk, seconds)
    scans, pulses = [], list[int]()
    for now_ns in range(first * PERIOD_NS, (bench.scans + 1) * PERIOD_NS, PERIOD_NS):
        scan, ended = given.get(now_ns, ScanInput(now_ns)), dict.fromkeys(pulses, False)
        pulses = request_slots(scan.requests)
        scans.append(TrafficScan(now_ns, {**ended, **scan.inputs, **dict.fromkeys(pulses, True)}))
    return RecordedTraffic(start, scans, bench.machine.state(), len(desk.trains))


def _run_trains(desk: VirtualDesk, seconds: float) -> None:
    end = desk.bench.time + seconds
    while desk.bench.time < end:
        desk.look()
        desk.dispatch()
        desk.bench.run(1)


def _listen(bench: Bench) -> dict[int, ScanInput]:
    given, step = dict[int, ScanInput](), bench.step

    def note_and_step(scan: ScanInput) -> ScanResult:
        given[scan.now_ns] = scan
        return step(scan)

    bench.step = note_and_step  # type: ignore[method-assign, assignment]
    return given
