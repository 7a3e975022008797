"""Which routes exclude each other, why, and until when."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from consenso.names import Kind, Ref
from consenso.plant.layout import Heading
from consenso.plant.routes import Route, route_entries
from consenso.plant.source import Source, qualify


@dataclass(frozen=True, slots=True)
class Conflict:
    other: Ref
    until: Ref
    """The section whose release by the other route ends the conflict."""
    rule: str
    reason: str


@dataclass(frozen=True)
class Waiver:
    """A conflict that the track gives and the plant file removes."""

    route: Ref
    conflict: Conflict
    justification: str


def derive_conflicts(
    source: Source, routes: Mapping[Ref, Route]
) -> tuple[dict[Ref, tuple[Conflict, ...]], list[Waiver]]:
    users: dict[Ref | Heading, list[Route]] = defaultdict(list)
    for route in routes.values():
        for section in (*route.sections, *route.overlap.sections):
            users[section].append(route)
        if route.line:
            users[route.line.reversed].append(route)
    found: dict[Ref, dict[Ref, Conflict]] = {}
    for ref, route in routes.items():
        wanted: list[Ref | Heading] = [*route.sections, *route.overlap.sections]
        if route.line:
            wanted.append(route.line)
        rivals = {other.ref: other for key in wanted for other in users[key] if other is not route}
        conflicts = (_conflict(route, other) for other in rivals.values())
        found[ref] = {conflict.other: conflict for conflict in conflicts if conflict}
    waivers = _apply_overrides(source, routes, found)
    return {ref: tuple(conflicts.values()) for ref, conflicts in found.items()}, waivers


def _conflict(route: Route, other: Route) -> Conflict | None:
    # Sections release in order, and the overlap with the last: one lock speaks for all before it.
    last = other.sections[-1]
    if route.line and route.line.reversed == other.line:
        return Conflict(other.ref, last, "BLK-1", f"opposing departures onto {route.line.track}")
    common = [section for section in other.sections if section in route.sections]
    leads_to_other = _continues(route, other)
    in_our_overlap = [
        section
        for section in other.sections
        if section in route.overlap.sections and not leads_to_other
    ]
    in_their_overlap = [
        section
        for section in other.overlap.sections
        if (section in route.sections and not _continues(other, route))
        or (section in route.overlap.sections and not (leads_to_other or _continues(other, route)))
    ]
    if not (common or in_our_overlap or in_their_overlap):
        return None
    until = last if in_their_overlap else max(common + in_our_overlap, key=other.sections.index)
    if common:
        reason = f"both run over section {common[0].id}"
    elif in_our_overlap:
        reason = f"section {in_our_overlap[0].id} is in the overlap of {route.ref.id}"
    else:
        reason = f"section {in_their_overlap[0].id} is in the overlap of {other.ref.id}"
    return Conflict(other.ref, until, "RTE-1", reason)


def _continues(first: Route, onward: Route) -> bool:
    """Whether one train can take both, with the first route's overlap along the onward one."""
    lies = onward.all_points
    return first.destination == onward.origin and all(
        lies.get(points, lie) is lie for points, lie in first.overlap.points.items()
    )


def _apply_overrides(
    source: Source, routes: Mapping[Ref, Route], found: dict[Ref, dict[Ref, Conflict]]
) -> list[Waiver]:
    def named(ref: Ref, names: list[str]) -> list[Ref]:
        others = (qualify(name, Kind.ROUTES, ref.area) for name in names)
        return [other for other in others if other in routes and other != ref]

    entries = {ref: entry for ref, entry in route_entries(source).items() if ref in routes}
    waivers = []
    for ref, entry in entries.items():
        if entry.compatible and not entry.reason:
            source.report(ref, "it removes a conflict without saying why", "Add 'reason: ...'.")
        for other in named(ref, entry.compatible):
            if other in found[ref] and found[ref][other].rule == "BLK-1":
                message = f"{other} departs onto the same line the other way, which BLK-1 forbids"
                source.report(ref, message, "Remove it from 'compatible'.", "compatible")
            elif conflict := found[ref].pop(other, None):
                del found[other][ref]
                waivers.append(Waiver(ref, conflict, entry.reason))
    for ref, entry in entries.items():
        reason = entry.reason or "listed in the plant file"
        for other in named(ref, entry.conflicts):
            if any({ref, other} == {w.route, w.conflict.other} for w in waivers):
                message = f"{other.id} is listed both as conflicting and as compatible"
                source.report(ref, message, "Keep one of the two.", "conflicts")
            found[ref][other] = Conflict(other, routes[other].sections[-1], "RTE-1", reason)
            found[other][ref] = Conflict(ref, routes[ref].sections[-1], "RTE-1", reason)
    return waivers
