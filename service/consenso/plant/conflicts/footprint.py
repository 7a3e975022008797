"""All that comparing a route with others needs of it, worked out once.

A *position* is an index into the route's sections. A *mask* is a set of elements, one bit each.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.base.reasons import Phrase, phrase
from consenso.plant.conflicts.conflict import locking_section
from consenso.plant.layout import Layout
from consenso.plant.overlaps import ACE_2_M
from consenso.plant.route import Route
from consenso.plant.schema import Lie, SignalKind

Charge = tuple[str, Phrase]
"""The rule that two routes would break together, and how."""


class ElementNumbers(dict[Ref, int]):
    """Numbers each element when it is first seen. Numbers are quicker to look up than names."""

    def __missing__(self, element: Ref) -> int:
        number = self[element] = len(self)
        return number

    def mask(self, elements: Iterable[Ref]) -> int:
        return sum({1 << self[element] for element in elements})


class RunOutSection(NamedTuple):
    metres: float
    """From the starting signal to the section."""
    section: int
    metres_parameter: tuple[str, str]


class Footprint:
    def __init__(self, layout: Layout, route: Route, numbers: ElementNumbers) -> None:
        self.route, self._numbers = route, numbers
        self.is_train = route.is_train
        self.origin, self.destination = numbers[route.origin], numbers[route.destination]
        self.line, self.opposing_line = route.line, route.line and route.line.reversed
        self.dwarfs = [numbers[dwarf] for dwarf in _dwarfs_facing_arrival(layout, route)]

        self.sections = [numbers[section] for section in route.sections]
        self.overlap = [numbers[section] for section in route.overlap.sections]
        self.section_mask = numbers.mask(route.sections)
        self.overlap_mask = numbers.mask(route.overlap.sections)
        self.run_out_mask = numbers.mask(route.run_out_metres)
        self.reach_mask = self.section_mask | self.overlap_mask | self.run_out_mask
        self.run_out = sorted(
            RunOutSection(metres, numbers[section], ("metres", f"{metres:g}"))
            for section, metres in route.run_out_metres.items()
        )

        lies = route.all_points.items()
        self.normal_mask = numbers.mask(points for points, lie in lies if lie is Lie.NORMAL)
        self.reverse_mask = numbers.mask(points for points, lie in lies if lie is Lie.REVERSE)
        self.flank_mask = numbers.mask(route.flank_points)

        self.positions = {section: self.sections.index(section) for section in self.sections}
        self.end = self.positions[self.sections[-1]]
        self.beyond = len(self.sections) - 1
        """The position of all that lies past the route, which is released with its last section."""
        self.locks = {
            numbers[element]: self.position(numbers[locking_section(layout, route, element)])
            for element in (*route.all_points, *route.flank_signals)
        }
        """For points and flank signals, the position of the section whose lock holds them."""

        self._points = [(numbers[points], _points_differ(points.id)) for points in route.all_points]
        self.in_overlap = {
            numbers[section]: ("RTE-1", self._about("conflict-in-overlap", section=section.id))
            for section in route.overlap.sections
        }
        self.flank_signals = {
            numbers[signal]: ("RTE-3", self._about("conflict-flank-signal", signal=signal.id))
            for signal in route.flank_signals
        }
        self.as_route, self.as_rival = ("route", route.ref.id), ("rival", route.ref.id)
        # Many rivals meet a route in the same way, so each answer is kept.
        self.shared = functools.cache(self._shared)
        self.points_among = functools.cache(self._points_among)

    def position(self, section: int) -> int:
        return self.positions.get(section, self.beyond)

    def claims(self) -> set[int]:
        """Two routes can conflict only if they have one of these elements in common."""
        run_out = (part.section for part in self.run_out)
        line = [self._numbers[self.line.track]] if self.line else []
        ends = self.origin, self.destination
        return {*self.sections, *self.overlap, *run_out, *self.locks, *self.dwarfs, *ends, *line}

    def _shared(self, mask: int) -> tuple[Charge, int]:
        """The charge that names the first of those sections, and the position of the last."""
        found = [at for section, at in self.positions.items() if mask >> section & 1]
        return _shared_section(self.route.sections[found[0]].id), found[-1]

    def _points_among(self, mask: int, rule: str) -> list[tuple[int, Charge, int]]:
        """For each of those points, in this route's order: its number, charge and position."""
        return [
            (points, (rule, why), self.locks[points])
            for points, why in self._points
            if mask >> points & 1
        ]

    def _about(self, code: str, **parameters: str) -> Phrase:
        return Phrase(code, (*parameters.items(), ("route", self.route.ref.id)))


@functools.lru_cache(maxsize=1024)
def _shared_section(section: str) -> Charge:
    return "RTE-1", phrase("conflict-shared-section", section=section)


@functools.lru_cache(maxsize=1024)
def _points_differ(points: str) -> Phrase:
    return phrase("conflict-points-differ", points=points)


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
