"""The programs that take turns on one simulated railway."""

from __future__ import annotations

import functools
from collections.abc import Sequence

from consenso.assurance.reloads.monitor import PropertyRungs
from consenso.assurance.sim.world import World
from consenso.base.names import Ref
from consenso.base.problems import UsageError
from consenso.controller.change.planning import plan_change
from consenso.logic.imaging import build_image
from consenso.plant.joins import joins_by_section
from consenso.plant.model import Plant
from consenso.protocol.change_plan import NEW, ChangePlan


class PlantVersion:
    """One plant file, with all that is worked out from it once for every run."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.image = build_image(plant)
        self.logic = logic = self.image.logic
        self.properties = PropertyRungs(plant, logic)
        self.indications = {(shown.element, shown.name): shown for shown in logic.indications()}
        self.plan_to = functools.cache(self._plan_to)
        self.slots_in = functools.cache(self._slots_in)

    def _plan_to(self, other: PlantVersion) -> ChangePlan:
        return plan_change(self.image, other.image)

    def newly_laid(self, earlier: PlantVersion) -> list[Ref]:
        """The elements that are new, and the sections that now join others than before."""
        ours, theirs = (joins_by_section(version.plant.layout) for version in (self, earlier))
        rejoined = [
            section
            for section in ours.keys() & theirs.keys()
            if {join.beyond for join in ours[section]} != {join.beyond for join in theirs[section]}
        ]
        return [*map(Ref.from_path, earlier.plan_to(self).added), *rejoined]

    def _slots_in(self, other: PlantVersion) -> dict[int, int]:
        """For each of our relays that the other has too, its slot there."""
        return {old: new for new, old in enumerate(self.plan_to(other).slots) if old != NEW}


def ground_first(plants: Sequence[Plant]) -> list[PlantVersion]:
    """The first has all the equipment of the others. Raises UsageError if none has."""
    versions = list(map(PlantVersion, plants))
    for ground in versions:
        if all(_fits(version, ground.plant) for version in versions):
            return [ground, *(version for version in versions if version is not ground)]
    raise UsageError(
        "these plants cannot share one simulated railway: one of them must have all the modules "
        "and equipment of the others, and the same crossings"
    )


def _fits(version: PlantVersion, ground: Plant) -> bool:
    world = World(ground.layout, ground.modules)
    wires = {terminal.wire for wiring in version.image.wirings for terminal in wiring.inputs}
    layout = version.plant.layout
    return (
        wires <= world.inputs.keys()
        and version.plant.modules.keys() <= ground.modules.keys()
        and layout.crossings.keys() == ground.layout.crossings.keys()
    )
