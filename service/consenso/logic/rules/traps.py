"""EQP-2: no route leads into a trap, and trap points go back once a move has done with them."""

from __future__ import annotations

from consenso.base.names import Ref
from consenso.kernel.ladder import FALSE, Expr, all_of, any_of
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.points import Restoring
from consenso.plant.conflicts import locking_section


def guard_traps(frame: Frame) -> None:
    """A route into a trap keeps its names and addresses for old clients, and is always refused."""
    for route in frame.routes.values():
        if route.route.ref not in frame.plant.offered_routes:
            refusal = route.circuit.guard(FALSE, "route-into-trap", rule="EQP-2")
            route.first_guards.append(refusal)
    for ref, trap in frame.plant.traps.items():
        points = frame.points[ref]
        # Nobody looks at points that move by themselves, so a lost shunt must not deceive them.
        empty = all_of(guard.holds for guard in frame.unseen.none_in(points.section))
        points.restoring = Restoring(trap.lie, _held_open(frame, ref), empty)


def _held_open(frame: Frame, points: Ref) -> Expr:
    plant = frame.plant
    open_ = plant.traps[points].lie.opposite
    return any_of(
        frame.routes[ref].lock_on(locking_section(plant.layout, route, points))
        for ref, route in plant.routes.items()
        if route.all_points.get(points) is open_
    )
