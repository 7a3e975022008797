"""Which routes exclude each other, why, and until when."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.plant.layout import Heading, Layout
from consenso.plant.overlaps import ACE_2_M, ACE_4_M
from consenso.plant.route import Route
from consenso.plant.schema import SignalKind

_PRECEDENCE = ("BLK-1", "ACE-5", "RTE-1", "ACE-4", "RTE-3")


class Conflict(NamedTuple):
    other: Ref
    until: Ref
    """The section whose release by the other route ends the conflict."""
    rule: str
    reason: str
    cut_metres: float | None = None
    """How far beyond a starting signal one of the two trains cuts the other's run-out."""
    outlasted_by: Conflict | None = None
    """Another ground, that still holds when this one has ended."""

    @property
    def cuts_too_near(self) -> bool:
        return self.cut_metres is not None and self.cut_metres <= ACE_4_M


Ground = tuple[str, str, int, int, float | None]
"""One ground of a conflict: its rule and reason, the position in each of the two routes of the
section whose lock it lasts for, and any `cut_metres`."""


class _Party:
    """What each comparison needs of a route. A large station has a hundred thousand of them."""

    def __init__(self, layout: Layout, route: Route) -> None:
        self.route = route
        self.last = len(route.sections) - 1
        self.positions = {section: route.sections.index(section) for section in route.sections}
        self.overlap = set(route.overlap.sections)
        self.dwarfs = _dwarfs_facing_arrival(layout, route)
        self.locks = {
            element: self.position(locking_section(layout, route, element))
            for element in (*route.all_points, *route.flank_signals)
        }
        self._conflicts: dict[tuple[object, ...], Conflict] = {}

    def position(self, section: Ref) -> int:
        """The overlap is released with the last section."""
        return self.positions.get(section, self.last)

    def claims(self) -> list[Ref | Heading]:
        """Two routes can conflict only if they have one of these in common."""
        route = self.route
        claims: list[Ref | Heading] = [
            *route.sections,
            *route.overlap.sections,
            *route.run_out_metres,
            *route.all_points,
            *route.flank_signals,
            *self.dwarfs,
            route.origin,
            route.destination,
        ]
        return list(dict.fromkeys([*claims, *([route.line.track] if route.line else [])]))

    def conflict(self, grounds: list[Ground], ends: Sequence[int], cut: float | None) -> Conflict:
        """With this route. Sections release in order, so one lock speaks for all before."""
        rule, reason = grounds[0][:2]
        end, furthest = ends[0], max(ends)
        for at, ground in zip(ends, grounds, strict=True):
            if at > end and ground[1] == reason and ground[0] == rule:
                end = at
        last = grounds[ends.index(furthest)][:2] if furthest > end else None
        key = end, rule, reason, cut, furthest, last
        if (found := self._conflicts.get(key)) is None:
            ref, own = self.route.ref, self.route.sections
            later = Conflict(ref, own[furthest], *last) if last else None
            found = self._conflicts[key] = Conflict(ref, own[end], rule, reason, cut, later)
        return found


def derive_conflicts(
    layout: Layout, routes: Mapping[Ref, Route], authorised: set[frozenset[Ref]]
) -> dict[Ref, dict[Ref, Conflict]]:
    users: dict[Ref | Heading, list[_Party]] = defaultdict(list)
    found: dict[Ref, dict[Ref, Conflict]] = {ref: {} for ref in routes}
    for route in routes.values():
        one = _Party(layout, route)
        claims = one.claims()
        for other in dict.fromkeys(chain.from_iterable(users[claim] for claim in claims)):
            grounds = _grounds(one, other)
            if authorised and frozenset((route.ref, other.route.ref)) in authorised:
                far = all(cut is None or cut > ACE_4_M for *_, cut in grounds)
                grounds = [g for g in grounds if not (far and g[0] == "ACE-4")]
            if grounds:
                grounds.sort(key=_weight)
                _, _, ours, theirs, cuts = zip(*grounds, strict=True)
                cut = min([metres for metres in cuts if metres is not None], default=None)
                found[route.ref][other.route.ref] = other.conflict(grounds, theirs, cut)
                found[other.route.ref][route.ref] = one.conflict(grounds, ours, cut)
        for claim in claims:
            users[claim].append(one)
    return found


def _weight(ground: Ground) -> tuple[int, float]:
    return _PRECEDENCE.index(ground[0]), ground[4] or 0


def _grounds(one: _Party, other: _Party) -> list[Ground]:
    route, rival = one.route, other.route
    grounds: list[Ground] = []
    if route.line and rival.line and route.line.reversed == rival.line:
        reason = f"opposing departures onto {route.line.track}"
        ends = one.position(route.sections[-1]), other.position(rival.sections[-1])
        grounds.append(("BLK-1", reason, *ends, None))
    if common := [section for section in rival.sections if section in one.positions]:
        ends = max(map(one.positions.__getitem__, common)), max(map(other.position, common))
        grounds.append(("RTE-1", f"both run over section {common[0].id}", *ends, None))
    one_train = route.is_continued_by(rival) or rival.is_continued_by(route)
    grounds += _against(one, other, one_train)
    for rule, reason, theirs, ours, cut in _against(other, one, one_train):
        grounds.append((rule, reason, ours, theirs, cut))
    theirs_lie = rival.all_points
    for points, lie in route.all_points.items():
        if theirs_lie.get(points, lie) is not lie:
            rule = (
                "RTE-3" if points in route.flank_points or points in rival.flank_points else "RTE-1"
            )
            reason = f"they need points {points.id} in different positions"
            grounds.append((rule, reason, one.locks[points], other.locks[points], None))
    return grounds


def _against(one: _Party, other: _Party, one_train: bool) -> Iterator[Ground]:
    """What `other` does to the track that `one` keeps beyond and beside itself."""
    route, rival = one.route, other.route
    last = one.positions[route.sections[-1]]
    if rival.origin in route.flank_signals:
        reason = f"signal {rival.origin.id} guards the flank of {route.ref.id}"
        yield "RTE-3", reason, one.locks[rival.origin], 0, None
    if rival.destination in one.dwarfs and not rival.is_train:
        reason = (
            f"dwarf {rival.destination.id} faces {route.ref.id} "
            f"within {ACE_2_M:g} m beyond its starting signal"
        )
        yield "ACE-5", reason, last, other.position(rival.sections[-1]), None
    if route.is_continued_by(rival):
        return
    if one.overlap:
        for section in (*rival.sections, *(() if one_train else rival.overlap.sections)):
            if section in one.overlap:
                reason = f"section {section.id} is in the overlap of {route.ref.id}"
                yield "RTE-1", reason, last, other.position(section), None
    if route.run_out and rival.is_train:
        for section in (*rival.sections, *(() if one_train else rival.run_out_metres)):
            if (metres := route.run_out_metres.get(section)) is not None:
                reason = (
                    f"{rival.ref.id} cuts the receiving track of {route.ref.id} "
                    f"{metres:g} m beyond its starting signal"
                )
                yield "ACE-4", reason, last, other.position(section), metres


def _dwarfs_facing_arrival(layout: Layout, route: Route) -> list[Ref]:
    if route.run_out is None:
        return []
    found = []
    for run in route.run_out.runs:
        length = layout.tracks[run.heading.track].length
        for dwarf in layout.signals_facing(run.heading.reversed, {SignalKind.DWARF}):
            metres = route.run_out.metres_to(run.heading, length - dwarf.along)
            if metres is not None and metres <= ACE_2_M:
                found.append(dwarf.ref)
    return found


def locking_section(layout: Layout, route: Route, element: Ref) -> Ref:
    """The section whose lock also holds these points, or this flank signal."""
    flank = next((one for one in route.flanks if one.element == element), None)
    return flank.section if flank else layout.points[element].section
