"""The instructor's drawer: its way to the simulator, and what it offers."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Protocol

from consenso.assurance.sim.faults import faults_of
from consenso.assurance.sim.ground_staff import AT_HAND_POINTS, AT_MOTOR_POINTS
from consenso.assurance.sim.keeper import has_keeper
from consenso.assurance.sim.keeper_orders import Act
from consenso.assurance.sim.train_orders import WITH_A_PLACE, TrainOrder
from consenso.base.addresses import Address
from consenso.plant.keywords import SignalKind
from consenso.plant.model import Plant


class Dispatching(StrEnum):
    AUTOMATIC = "automatic"
    CLEARING = "clearing"
    """It brings the trains to a platform and takes them off, to make room for a drill."""
    MANUAL = "manual"


class DispatcherSwitch(Protocol):
    dispatching: Dispatching


@dataclass(frozen=True)
class Simulator:
    address: Address
    dispatcher: DispatcherSwitch | None = None


def instructor_choices(plant: Plant) -> dict[str, Any]:
    layout = plant.layout
    worked = [*layout.points, *layout.sidings]
    equipment = [*layout.crossings, *layout.sections, *worked, *layout.signals, *plant.modules]
    signals = [ref for ref, s in layout.signals.items() if s.kind is not SignalKind.DISTANT]
    motors = {ref for ref, points in layout.points.items() if not points.by_hand}
    return {
        "entrances": sorted({end.track.path for end in layout.boundaries}),
        "signals": [ref.path for ref in signals],
        "sidings": [ref.path for ref in layout.sidings],
        "sections": [ref.path for ref in layout.sections],
        "stops": [
            r.path for r in (*signals, *layout.junctions, *layout.derailers, *layout.sidings)
        ],
        "modules": [ref.path for ref in plant.modules],
        "faults": {ref.path: own for ref in equipment if (own := faults_of(layout, ref))},
        "keepers": {
            ref.path: [track.id for track in crossing.offsets]
            for ref, crossing in layout.crossings.items()
            if has_keeper(crossing)
        },
        "acts": list(Act),
        "shunter": {
            r.path: list(AT_MOTOR_POINTS if r in motors else AT_HAND_POINTS) for r in worked
        },
        "orders": list(TrainOrder),
        "orders_with_place": list(WITH_A_PLACE),
    }
