"""Compares each route with the earlier ones that it touches, and makes their conflicts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial

from consenso.base.names import Ref
from consenso.plant.conflicts.conflict import Conflict
from consenso.plant.conflicts.footprint import Charge, Charges, ElementNumbers, Footprint
from consenso.plant.conflicts.grounds import Ground, find_grounds
from consenso.plant.layout import Layout
from consenso.plant.route import Route

_Summary = tuple[Charge, int, float | None, Charge | None, int]
"""The weightiest charge and its position, the nearest cut, and the last charge and its position."""

# A named tuple's own constructor is written in Python, and takes three times as long.
_conflict_of: Callable[[tuple[object, ...]], Conflict] = partial(tuple.__new__, Conflict)


class _ConflictsWith(dict[_Summary, Conflict]):
    """The conflicts that other routes have with one route. Those that are alike are one object."""

    def __init__(self, route: Route) -> None:
        self._ref, self._sections = route.ref, route.sections

    def __missing__(self, summary: _Summary) -> Conflict:
        first, end, cut, last, furthest = summary
        ref, sections = self._ref, self._sections
        later = None
        if last and furthest > end:
            later = _conflict_of((ref, sections[furthest], last.rule, last.why, None, None))
        conflict = _conflict_of((ref, sections[end], first.rule, first.why, cut, later))
        self[summary] = conflict
        return conflict


def derive_conflicts(
    layout: Layout, routes: Mapping[Ref, Route], authorised: set[frozenset[Ref]]
) -> dict[Ref, list[Conflict]]:
    """Each route's are in the order of `routes`."""
    numbers, charges = ElementNumbers(), Charges()
    footprints = [Footprint(layout, route, numbers, charges) for route in routes.values()]
    conflicts_with = [_ConflictsWith(route) for route in routes.values()]
    found: list[list[Conflict]] = [[] for _ in routes]
    users: dict[int, list[int]] = defaultdict(list)
    for index, (ref, footprint) in enumerate(zip(routes, footprints, strict=True)):
        claims = footprint.claims()
        partners = {other for pair in authorised if ref in pair for other in pair}
        for earlier in sorted(set().union(*(users[claim] for claim in claims))):
            rival = footprints[earlier]
            is_authorised = bool(partners) and rival.route.ref in partners
            grounds, cut = find_grounds(footprint, rival, is_authorised)
            if grounds:
                ours, theirs = _summaries(grounds, cut)
                found[index].append(conflicts_with[earlier][theirs])
                found[earlier].append(conflicts_with[index][ours])
        for claim in claims:
            users[claim].append(index)
    return dict(zip(routes, found, strict=True))


def _summaries(grounds: list[Ground], cut: float | None) -> tuple[_Summary, _Summary]:
    """For each of the two routes, how long the weightiest charge lasts, and what lasts longest."""
    weightiest, our_end, their_end = grounds[0]
    our_furthest, their_furthest = our_end, their_end
    our_last = their_last = None
    for charge, ours, theirs in grounds:
        if ours > our_end:
            if charge is weightiest:
                our_end = ours
            if ours > our_furthest:
                our_last, our_furthest = charge, ours
        if theirs > their_end:
            if charge is weightiest:
                their_end = theirs
            if theirs > their_furthest:
                their_last, their_furthest = charge, theirs
    return (
        (weightiest, our_end, cut, our_last, our_furthest),
        (weightiest, their_end, cut, their_last, their_furthest),
    )
