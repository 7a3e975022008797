"""Conflicts that the plant file adds or removes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from consenso.base.names import Kind, Ref
from consenso.base.reasons import phrase
from consenso.plant.conflicts import Conflict, derive_conflicts
from consenso.plant.layout import Layout
from consenso.plant.route import Route
from consenso.plant.route_entries import authorised_pairs, route_entries
from consenso.plant.source import Source, qualify


@dataclass(frozen=True)
class Waiver:
    """A conflict that the track gives and the plant file removes."""

    route: Ref
    conflict: Conflict
    justification: str


class _Overridden(dict[Ref, dict[Ref, Conflict]]):
    """The conflicts of the few routes that the plant file names, by the other route."""

    def __init__(self, derived: Mapping[Ref, list[Conflict]]) -> None:
        self._derived = derived

    def __missing__(self, ref: Ref) -> dict[Ref, Conflict]:
        own = self[ref] = {conflict.other: conflict for conflict in self._derived[ref]}
        return own


def settle_conflicts(
    source: Source, layout: Layout, routes: Mapping[Ref, Route]
) -> tuple[dict[Ref, tuple[Conflict, ...]], tuple[Waiver, ...]]:
    def named(ref: Ref, names: list[str]) -> list[Ref]:
        others = (qualify(name, Kind.ROUTES, ref.area) for name in names)
        return [other for other in others if other in routes and other != ref]

    entries = {ref: entry for ref, entry in route_entries(source).items() if ref in routes}
    derived = derive_conflicts(layout, routes, authorised_pairs(entries))
    found = _Overridden(derived)
    waivers = []
    for ref, entry in entries.items():
        if (entry.compatible or entry.authorised) and not entry.reason:
            source.report(ref, "it removes a conflict without saying why", "Add 'reason: ...'.")
        for other in named(ref, entry.compatible):
            if other in found[ref] and found[ref][other].rule == "BLK-1":
                message = f"{other} departs onto the same line the other way, which BLK-1 forbids"
                source.report(ref, message, "Remove it from 'compatible'.", "compatible")
            elif conflict := found[ref].pop(other, None):
                del found[other][ref]
                waivers.append(Waiver(ref, conflict, entry.reason))
    for ref, entry in entries.items():
        why = phrase("conflict-listed")
        if entry.reason:
            why = phrase("conflict-listed-because", text=entry.reason)
        for other in named(ref, entry.conflicts):
            if any({ref, other} == {w.route, w.conflict.other} for w in waivers):
                message = f"{other.id} is listed both as conflicting and as compatible"
                source.report(ref, message, "Keep one of the two.", "conflicts")
            found[ref][other] = Conflict(other, routes[other].sections[-1], "RTE-1", why)
            found[other][ref] = Conflict(ref, routes[ref].sections[-1], "RTE-1", why)
    order = {ref: number for number, ref in enumerate(routes)}
    for ref, own in found.items():
        derived[ref] = sorted(own.values(), key=lambda conflict: order[conflict.other])
    return {ref: tuple(own) for ref, own in derived.items()}, tuple(waivers)
