"""The control table: each route with what it locks and what it excludes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from consenso.base.collector import collector_paused
from consenso.base.names import Ref
from consenso.plant.model import Plant
from consenso.plant.route import Route
from consenso.plant.schema import Lie

COLUMNS = (
    "route",
    "kind",
    "origin",
    "destination",
    "sections",
    "points",
    "speed",
    "overlap",
    "flank",
    "block",
    "crossings",
    "approach",
    "conflicts",
)


@collector_paused()
def control_table(plant: Plant) -> list[dict[str, Any]]:
    """The routes, as `consenso table --json` gives them."""
    return [_record(plant, route) for route in plant.offered_routes.values()]


def _record(plant: Plant, route: Route) -> dict[str, Any]:
    conflicts = plant.offered_conflicts(route)
    return {
        "id": str(route.ref),
        "kind": route.kind,
        "origin": str(route.origin),
        "destination": str(route.destination),
        "length_m": route.length,
        "sections": [str(ref) for ref in route.sections],
        "points": {str(ref): lie for ref, lie in route.points.items()},
        "speed_kmh": route.speed,
        "flank": {str(ref): lie for ref, lie in route.flank_points.items()},
        "flank_signals": [str(ref) for ref in route.flank_signals],
        "tcl": [str(ref) for ref in plant.tcl_points(route)],
        "overlap": {
            "sections": [str(ref) for ref in route.overlap.sections],
            "points": {str(ref): lie for ref, lie in route.overlap.points.items()},
            "length_m": route.overlap.length,
        },
        "block": route.line and {"id": str(route.line.track), "direction": route.line.direction},
        "crossings": [str(ref) for ref in plant.crossings_of[route.ref]],
        "approach": [str(ref) for ref in route.approach],
        "conflicts": [str(conflict.other) for conflict in conflicts],
        "conflict_reasons": {str(c.other): {"rule": c.rule, "reason": c.reason} for c in conflicts},
    }


def route_cells(plant: Plant, route: Route, within: str | None = None) -> dict[str, list[str]]:
    """The route in words, by column. Elements of the area `within` go by their bare ids."""

    def names(refs: Iterable[Ref]) -> list[str]:
        return [ref.id if ref.area == within else str(ref) for ref in refs]

    def lies(points: Mapping[Ref, Lie]) -> list[str]:
        return [f"{name} {lie}" for name, lie in zip(names(points), points.values(), strict=True)]

    excludable = plant.tcl_points(route)
    flank_points = [
        f"{text} (Tcl)" if ref in excludable else text
        for ref, text in zip(route.flank_points, lies(route.flank_points), strict=True)
    ]
    cells = (
        [str(route.ref)],
        [str(route.kind)],
        names([route.origin]),
        names([route.destination]),
        names(route.sections),
        lies(route.points),
        [] if route.speed is None else [f"{route.speed:g} km/h"],
        names(route.overlap.sections) + [f"points {lie}" for lie in lies(route.overlap.points)],
        flank_points + [f"{name} at stop" for name in names(route.flank_signals)],
        [f"{route.line.track} {route.line.direction}"] if route.line else [],
        names(plant.crossings_of[route.ref]),
        names(route.approach),
        [f"{names([c.other])[0]} ({c.rule}: {c.reason})" for c in plant.offered_conflicts(route)],
    )
    return dict(zip(COLUMNS, cells, strict=True))
