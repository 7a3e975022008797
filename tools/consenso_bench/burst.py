"""The worst scan when every route is asked for at once, on a machine fresh from an image."""

from __future__ import annotations

import gc
import time
from dataclasses import dataclass
from pathlib import Path

from consenso.assurance.scenario.bench import Bench
from consenso.kernel.image import read_image
from consenso.kernel.scan import Machine, ScanInput, ScanResult
from consenso.plant.model import Plant, load_plant
from consenso_bench.images import image_beside
from consenso_bench.offline import require_two_channels, set_routes

MACHINES = 3


@dataclass(frozen=True)
class Burst:
    routes_set: int
    worst_ms: list[float]
    """For each machine, in processor time, from the commands until the points have moved."""


class _TimedBench(Bench):
    worst_ns = 0

    def step(self, given: ScanInput) -> ScanResult:
        began = time.thread_time_ns()
        result = super().step(given)
        self.worst_ns = max(self.worst_ns, time.thread_time_ns() - began)
        return result


def measure_burst(path: Path, machines: int = MACHINES) -> Burst:
    require_two_channels()
    plant = load_plant(path)
    image = image_beside(path, plant).read_bytes()
    trials = [_trial(plant, image) for _ in range(machines)]
    return Burst(trials[0][0], [round(worst_ns / 1e6, 2) for _, worst_ns in trials])


def _trial(plant: Plant, image: bytes) -> tuple[int, int]:
    bench = _TimedBench(plant, read_image(image).logic)
    bench.come_to_rest()
    # An image is decoded as it is used, so a second reading has nothing ready from those scans.
    bench.logic = read_image(image).logic
    bench.connect(Machine(bench.logic, bench.machine.state(), two_channels=True))
    bench.worst_ns = 0
    # As the daemon does before its first scan.
    gc.freeze()
    return set_routes(bench), bench.worst_ns
