"""What the crossings of one line share, whatever their regime."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from consenso.kernel.declarations import Guard
from consenso.logic.rules.crossings.calling import Calls
from consenso.logic.rules.crossings.keeper import RequestLines
from consenso.logic.rules.crossings.protection import Protector
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.signals.signalling import Signalling
from consenso.plant.crossings.sides import Side
from consenso.plant.layout import Crossing
from consenso.plant.schema import Direction


@dataclass
class LineWorks:
    frame: Frame
    signalling: Signalling
    calls: Calls
    requests: RequestLines = field(default_factory=RequestLines)

    def sides(self, crossing: Crossing) -> tuple[Side, ...]:
        return self.frame.plant.sides[crossing.ref]

    def protectors(self, sides: Iterable[Side]) -> list[Protector]:
        return [Protector(self.frame, self.signalling, side) for side in sides if side.legal]

    def line_empty(self, crossing: Crossing, *, rule: str) -> list[Guard]:
        guards = []
        for block in map(self.frame.blocks.__getitem__, crossing.offsets):
            guards += block.is_clear("line-shows-train", rule=rule)
            guards += block.no_departure(list(Direction), rule=rule)
        return guards

    def no_train_lost(self, crossing: Crossing) -> list[Guard]:
        blocks = map(self.frame.blocks.__getitem__, crossing.offsets)
        return [guard for block in blocks for guard in block.accounted_for]
