"""The simulator's equipment, in place of what a changed plant has and a recording lacks."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from consenso.assurance.scenario.bench import PERIOD_NS, PERIOD_S
from consenso.assurance.sim.world import World
from consenso.kernel.image import Image
from consenso.logic.imaging import plant_of


class StandIn:
    """Its track is empty, and its points, signals and barriers do as they are told."""

    def __init__(self, image: Image) -> None:
        plant, elements = plant_of(image), image.logic.elements.values()
        self._world = World(plant.layout, plant.all_modules)
        self._module_live = {live.slot for live in image.logic.module_live.values()}
        self._inputs = {wire.relay.slot: wire.wire for each in elements for wire in each.inputs}
        self._outputs = {wire.relay.slot: wire.wire for each in elements for wire in each.outputs}
        self._levels: dict[int, bool] = {}
        """Of the inputs that it stands in for."""
        self.now_ns = 0

    def take_up(self, slots: Collection[int], coils: Sequence[int]) -> dict[int, bool]:
        """Stands in for those inputs from now on, and gives their levels."""
        self.drive({slot: coils[slot] == 1 for slot in self._outputs})
        self._levels = self._read([slot for slot in slots if slot in self._inputs])
        return self._levels | dict.fromkeys(self._module_live.intersection(slots), True)

    def drive(self, outputs: Mapping[int, bool]) -> None:
        self._world.power((self._outputs[slot], level) for slot, level in outputs.items())

    def run_to(self, until_ns: int) -> dict[int, bool]:
        """It stops early if any of its inputs move, and gives those."""
        left = max(until_ns - self.now_ns, 0) // PERIOD_NS
        self.now_ns += left * PERIOD_NS
        while self._levels and left and (left := left - self._world.coast(PERIOD_S, left)):
            self._world.step(PERIOD_S)
            left -= 1
            before, self._levels = self._levels, self._read(self._levels)
            if moved := dict(self._levels.items() - before.items()):
                self.now_ns -= left * PERIOD_NS
                return moved
        return {}

    def _read(self, slots: Collection[int]) -> dict[int, bool]:
        return {slot: self._world.inputs[self._inputs[slot]] for slot in slots}
