"""How long the whole proof of a plant takes."""

from __future__ import annotations

import os
import time
from dataclasses import dataclass
from pathlib import Path

from consenso.assurance.proof.model import Model
from consenso.assurance.proof.prover import Status, prove
from consenso.logic.rules.build import build_logic
from consenso.plant.model import load_plant
from consenso_bench.processes import peak_mb


@dataclass(frozen=True)
class Proving:
    properties: int
    proved: int
    seconds: float
    peak_mb: float


def measure_proof(path: Path) -> Proving:
    began = time.monotonic()
    plant = load_plant(path)
    model = Model(plant, build_logic(plant))
    results = prove(model, model.properties)
    proved = sum(result.status is Status.PROVED for result in results)
    seconds = round(time.monotonic() - began, 1)
    return Proving(len(results), proved, seconds, round(peak_mb(os.getpid())))
