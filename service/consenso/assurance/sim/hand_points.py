"""Points and derailers that a shunter throws, once he has taken their key from its release."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from consenso.assurance.sim.equipment import Fault, PointMachine
from consenso.plant.schema import Lie


@dataclass
class HandWorkedPoints(PointMachine):
    key_out: bool = False
    lever: Lie = Lie.NORMAL

    def step(self, seconds: float) -> bool:
        return self.travel(self.toward(self.lever) * seconds / self.takes)

    def inputs(self) -> Iterator[tuple[str, bool]]:
        yield from super().inputs()
        yield "KeyIn", not self.key_out and Fault.NO_DETECTION not in self.faults
