"""The instructor's drawer: its way to the simulator, and what it offers."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Protocol

from consenso.assurance.sim.equipment import FAULTS_BY_KIND, KEEPER_FAULTS, Fault
from consenso.assurance.sim.instructions import TrainOrder
from consenso.assurance.sim.keeper_orders import Act
from consenso.base.addresses import Address
from consenso.base.names import Kind
from consenso.plant.crossings.schema import Working
from consenso.plant.keywords import SignalKind
from consenso.plant.layout import Crossing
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
    equipment = [*layout.crossings, *layout.sections, *layout.points, *layout.signals]
    faults = {ref: FAULTS_BY_KIND[ref.kind] for ref in [*equipment, *plant.modules]}
    faults |= {ref: _crossing_faults(crossing) for ref, crossing in layout.crossings.items()}
    for ref in (ref for ref in faults if ref.kind is Kind.SECTIONS):
        unfitted = () if ref in layout.imbalance_detectors else (Fault.IMBALANCE,)
        faults[ref] = tuple(fault for fault in faults[ref] if fault not in unfitted)
    return {
        "entrances": sorted({end.track.path for end in layout.boundaries}),
        "signals": [r.path for r, s in layout.signals.items() if s.kind is not SignalKind.DISTANT],
        "faults": {ref.path: own for ref, own in faults.items() if ref not in layout.undetected},
        "keepers": {
            ref.path: [track.id for track in crossing.offsets]
            for ref, crossing in layout.crossings.items()
            if _has_keeper(crossing)
        },
        "acts": list(Act),
        "orders": list(TrainOrder),
    }


def _has_keeper(crossing: Crossing) -> bool:
    driven = crossing.working in (Working.AUTOMATIC, Working.HALF_BARRIERS)
    return not driven or crossing.options.manual_working or crossing.options.attendance_panel


def _crossing_faults(crossing: Crossing) -> tuple[Fault, ...]:
    unfitted = [
        *(() if _has_keeper(crossing) else KEEPER_FAULTS),
        *(() if crossing.treadles else (Fault.TREADLE_STUCK, Fault.TREADLE_DEAD)),
        *(() if crossing.options.tv else (Fault.NO_PICTURE,)),
    ]
    return tuple(fault for fault in FAULTS_BY_KIND[Kind.CROSSINGS] if fault not in unfitted)
