"""The kinds of failure that close the line until they are mended. docs/failures.md has the same."""

from __future__ import annotations

from enum import StrEnum

from consenso.assurance.sim.equipment import Fault
from consenso.base.names import Kind, Ref
from consenso.plant.model import Plant


class LineClosure(StrEnum):
    POINTS_CUT_OFF = "points-cut-off"
    POINTS_DAMAGED = "points-damaged"
    POINTS_UNSEEN = "points-unseen"

    @property
    def is_unsafe(self) -> bool:
        """No indication shows it, so no interlocking can keep a train from it."""
        return self is LineClosure.POINTS_UNSEEN


def closure_by(plant: Plant, element: Ref, fault: Fault) -> LineClosure | None:
    points = plant.layout.points
    if element.kind is Kind.MODULES:
        serves_points = not points.keys().isdisjoint(plant.modules[element].serves)
        return LineClosure.POINTS_CUT_OFF if serves_points else None
    if fault is Fault.TRAILED:
        return LineClosure.POINTS_DAMAGED
    if element in points and not points[element].detected:
        return LineClosure.POINTS_UNSEEN
    return None
