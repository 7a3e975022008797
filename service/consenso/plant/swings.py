"""What each overlap of a route needs and excludes, beyond what they all do (EQP-9)."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.plant.conflicts import Conflict, derive_conflicts
from consenso.plant.keywords import Lie
from consenso.plant.layout import Layout
from consenso.plant.overrides import Waiver
from consenso.plant.route import Route


class Clash(NamedTuple):
    """A conflict that only some overlaps have, or that they make last longer."""

    conflict: Conflict
    overlap: int | None
    """Which of the other route's overlaps it is with, unless it is with that route as a whole."""
    their_last: Ref
    """The section whose release by the other route ends it."""
    our_last: Ref


@dataclass(frozen=True)
class OverlapWay:
    route: Route
    """As it is with this overlap."""
    sections: tuple[Ref, ...]
    points: Mapping[Ref, Lie]
    """In the overlap, or guarding its flank."""
    facing: tuple[Ref, ...]
    flank_signals: tuple[Ref, ...]
    clashes: tuple[Clash, ...]

    def gives_way_to(self, rival: Route, onto: OverlapWay) -> bool:
        """Whether one swing, onto that overlap, does all that the rival's route needs.

        Points that only this overlap holds stay locked until the swing is over, and a route cannot
        wait to throw them (GEN-5).
        """
        lies = rival.all_points
        return (
            not rival.alternatives
            and all(clash.conflict.other != rival.ref for clash in onto.clashes)
            and all(lies.get(p, lie) is lie or p in onto.points for p, lie in self.points.items())
        )


def derive_swings(
    layout: Layout,
    routes: Mapping[Ref, Route],
    conflicts: Mapping[Ref, Sequence[Conflict]],
    waivers: Sequence[Waiver],
    authorised: set[frozenset[Ref]],
) -> dict[Ref, tuple[OverlapWay, ...]]:
    waived = {frozenset((waiver.route, waiver.conflict.other)) for waiver in waivers}

    def way(route: Route, own: Route) -> OverlapWay:
        others = [r for r in routes.values() if frozenset((r.ref, route.ref)) not in waived]
        points = {p: lie for p, lie in own.all_points.items() if p not in route.all_points}
        forks = (step for step in own.overlap.steps if len(layout.passages[step.end]) > 1)
        return OverlapWay(
            own,
            tuple(s for s in own.overlap.sections if s not in route.overlap.sections),
            points,
            tuple(
                p for step in forks for p, _ in layout.junction_lies(step.passage) if p in points
            ),
            tuple(s for s in own.flank_signals if s not in route.flank_signals),
            tuple(_clashes(layout, own, others, conflicts, authorised)),
        )

    return {
        ref: tuple(way(route, own) for own in route.alternatives)
        for ref, route in routes.items()
        if route.alternatives
    }


def _clashes(
    layout: Layout,
    own: Route,
    others: Collection[Route],
    standing: Mapping[Ref, Sequence[Conflict]],
    authorised: set[frozenset[Ref]],
) -> Iterator[Clash]:
    for other in others:
        if other.ref == own.ref:
            continue
        known = [_ends(standing, own.ref, other.ref)]
        for number, rival in ((None, other), *enumerate(other.alternatives)):
            found = derive_conflicts(layout, {own.ref: own, other.ref: rival}, authorised)
            ends = _ends(found, own.ref, other.ref)
            if ends and not any(_outlasts(each, ends, other, own) for each in known):
                yield Clash(found[own.ref][0], number, *ends)
            if number is None:
                known.append(ends)


def _ends(
    conflicts: Mapping[Ref, Sequence[Conflict]], own: Ref, other: Ref
) -> tuple[Ref, Ref] | None:
    """The section of the other route at which their conflict ends, and that of this one."""
    ends = [
        (conflict.outlasted_by or conflict).until
        for first, second in ((own, other), (other, own))
        for conflict in conflicts[first]
        if conflict.other == second
    ]
    return (ends[0], ends[1]) if ends else None


def _outlasts(known: tuple[Ref, Ref] | None, ends: tuple[Ref, Ref], *routes: Route) -> bool:
    return known is not None and all(
        route.sections.index(old) >= route.sections.index(new)
        for route, old, new in zip(routes, known, ends, strict=True)
    )
