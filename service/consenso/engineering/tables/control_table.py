"""The control table: each route with what it locks and what it excludes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from consenso.base.collector import collector_paused
from consenso.base.names import Ref
from consenso.plant.model import Plant
from consenso.plant.route import Route
from consenso.plant.schema import Lie
from consenso.plant.swings import OverlapWay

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
    } | {key: value for key, value in _equipment(plant, route).items() if value}


def _equipment(plant: Plant, route: Route) -> dict[str, list[Any]]:
    """What most routes have none of. A record has each of these keys only where it applies."""
    layout, ways = plant.layout, plant.swings.get(route.ref, ())
    used = dict.fromkeys(ref for each in route.with_each_overlap for ref in each.all_points)
    return {
        "derailers": [str(ref) for ref in used if ref in layout.derailers],
        "keys_in": [str(ref) for ref in (*_by_hand(plant, used), *_sidings(plant, route))],
        "undetected_points": [str(ref) for ref in used if not layout.points[ref].detected],
        "zones": [str(ref) for ref in _zones(plant, route)],
        "overlaps": [
            {
                "sections": [str(ref) for ref in way.route.overlap.sections],
                "points": {str(ref): lie for ref, lie in way.route.overlap.points.items()},
                "length_m": way.route.overlap.length,
                "flank": {str(ref): lie for ref, lie in _own_flank(way).items()},
                "flank_signals": [str(ref) for ref in way.flank_signals],
                "conflicts": [str(ref) for ref in _rivals(plant, way)],
            }
            for way in ways
        ],
    }


def _by_hand(plant: Plant, points: Iterable[Ref]) -> list[Ref]:
    return [ref for ref in points if plant.layout.points[ref].by_hand]


def _sidings(plant: Plant, route: Route) -> list[Ref]:
    track = route.line and route.line.track
    return [ref for ref, siding in plant.layout.sidings.items() if siding.heading.track == track]


def _zones(plant: Plant, route: Route) -> list[Ref]:
    return [ref for ref, zone in plant.zones.items() if zone.bars(route)]


def _own_flank(way: OverlapWay) -> dict[Ref, Lie]:
    return {ref: lie for ref, lie in way.points.items() if ref in way.route.flank_points}


def _rivals(plant: Plant, way: OverlapWay) -> list[Ref]:
    others = dict.fromkeys(clash.conflict.other for clash in way.clashes)
    return [ref for ref in others if ref in plant.offered_routes]


def route_cells(plant: Plant, route: Route, within: str | None = None) -> dict[str, list[str]]:
    """The route in words, by column. Elements of the area `within` go by their bare ids."""

    def names(refs: Iterable[Ref]) -> list[str]:
        return [ref.id if ref.area == within else str(ref) for ref in refs]

    def lies(points: Mapping[Ref, Lie]) -> list[str]:
        return [
            f"{name} {lie}{_notes(plant, ref)}"
            for name, (ref, lie) in zip(names(points), points.items(), strict=True)
        ]

    def swing(number: int, way: OverlapWay) -> list[str]:
        own = {ref: lie for ref, lie in way.points.items() if ref not in way.route.flank_points}
        first, *rest = (
            *(f"points {lie}" for lie in lies(own)),
            *names(way.sections),
            *(f"flank {lie}" for lie in lies(_own_flank(way))),
            *(f"{name} at stop" for name in names(way.flank_signals)),
            *(f"excludes {name}" for name in names(_rivals(plant, way))),
        )
        return [f"{'or' if number else 'either'} {first}", *rest]

    overlap = names(route.overlap.sections) + [f"points {x}" for x in lies(route.overlap.points)]
    for number, way in enumerate(plant.swings.get(route.ref, ())):
        overlap += swing(number, way)
    block = [f"{route.line.track} {route.line.direction}"] if route.line else []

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
        names(route.sections) + [f"zone {name} free" for name in names(_zones(plant, route))],
        lies(route.points),
        [] if route.speed is None else [f"{route.speed:g} km/h"],
        overlap,
        flank_points + [f"{name} at stop" for name in names(route.flank_signals)],
        block + [f"key of {name} in" for name in names(_sidings(plant, route))],
        names(plant.crossings_of[route.ref]),
        names(route.approach),
        [f"{names([c.other])[0]} ({c.rule}: {c.reason})" for c in plant.offered_conflicts(route)],
    )
    return dict(zip(COLUMNS, cells, strict=True))


def _notes(plant: Plant, ref: Ref) -> str:
    points = plant.layout.points[ref]
    notes = {
        "derailer": ref in plant.layout.derailers,
        "key in": points.by_hand,
        "not detected": not points.detected,
    }
    own = ", ".join(note for note, applies in notes.items() if applies)
    return own and f" ({own})"
