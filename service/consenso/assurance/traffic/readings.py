"""What the indications say of a move."""

from __future__ import annotations

from collections.abc import Iterable, Set

from consenso.assurance.traffic.errands import Indications
from consenso.assurance.traffic.paths import PlannedMove
from consenso.base.names import Ref
from consenso.plant.model import Plant


def is_free(plant: Plant, move: PlannedMove, shown: Indications) -> bool:
    rivals = [move.route.ref, *(c.other for c in plant.conflicts[move.route.ref])]
    if line := move.route.line:
        block = plant.blocks[line.track].ref
        ours = shown[block, "Direction"] == line.direction.title()
        if shown.get((block, "OutOfService")) or not (ours or shown[block, "Clear"]):
            return False
    return none_shows(move.sections, "Occupied", shown) and none_shows(rivals, "Locked", shown)


def is_excluded(plant: Plant, move: PlannedMove, shown: Indications) -> bool:
    """Whoever operates Ecs PLL declares the on-sight order, so the driver must be handed it."""
    if (line := move.route.line) is None:
        return False
    key = plant.blocks[line.track].ends[line.direction].key("EcsPLL")
    return shown.get((key, "Active")) is True


def is_spent(move: PlannedMove, used: Set[str], shown: Indications) -> bool:
    route = move.route
    at_stop = shown.get((route.ref, "LockedAtStop")) is True
    return at_stop and any(
        section.path in used for section in (*route.approach[:1], *move.sections)
    )


def none_shows(refs: Iterable[Ref], member: str, shown: Indications) -> bool:
    """Whether the member is known to be false on all of them."""
    return all(shown[ref, member] is False for ref in refs)
