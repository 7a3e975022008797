"""Kilometre posts as true distances. Posts jump where a line was rebuilt shorter or longer."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from consenso.engineering.importers.notes import Notes
from consenso.engineering.importers.railml.document import RailmlDocument, id_of, number

Posts = dict[str, list[float]]
"""By positioning system, true metres from its origin. A post that occurs twice has two."""

_UNITS = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("km", "kilometre", "kilometres", "kilometer", "kilometers"), 1000.0),
    **dict.fromkeys(("mi", "mile", "miles"), 1609.344),
}
_DIGITS = 6


class Jump(NamedTuple):
    """The posts on the two sides of one place, in their system's unit."""

    before: float
    after: float


class _System(NamedTuple):
    metres_in_unit: float
    sign: int
    """-1 if its posts fall from its start to its end."""
    jumps: Sequence[Jump]

    def distances(self, post: float) -> list[float]:
        found, skipped, first = [], [], -math.inf
        post, shift = self.sign * post, 0.0
        for before, after in self.jumps:
            before, after = self.sign * before, self.sign * after
            if first <= post <= before:
                found.append(post + shift)
            elif before < post < after:
                skipped.append(before + shift)
            first, shift = after, shift + before - after
        if first <= post:
            found.append(post + shift)
        # A post that a jump leaves out stands at the jump.
        return sorted({round(at * self.metres_in_unit, _DIGITS) for at in found or skipped})


class Mileage:
    def __init__(self, document: RailmlDocument, notes: Notes) -> None:
        self._document, self._notes = document, notes
        self._systems: dict[str, _System] = {}
        changes = self._mileage_changes()
        for system in document.all("linearPositioningSystem"):
            self._add(system, changes[id_of(system)])

    def posts(self, element: Element, tag: str = "linearCoordinate") -> Posts:
        posts = {}
        for coordinate in element.iterfind(tag):
            id_, post = coordinate.get("positioningSystemRef", ""), number(coordinate, "measure")
            if post is None:
                continue
            if id_ in self._systems:
                posts[id_] = self._systems[id_].distances(post)
            elif self._document.by_id(id_) is None:
                message = "kilometre posts of a positioning system that is not there"
                self._notes.drop(message, id_ or "one with no id")
        return posts

    def _add(self, system: Element, changes: Sequence[Jump]) -> None:
        id_, unit = id_of(system), system.get("units", "")
        if (metres := _UNITS.get(unit.lower())) is None:
            self._notes.drop(f"kilometre posts in the unknown unit '{unit}'", id_)
            return
        if (method := system.get("linearReferencingMethod", "absolute")) != "absolute":
            self._notes.assume(f"kilometre posts of method '{method}' are absolute", id_)
        start, end = number(system, "startMeasure"), number(system, "endMeasure")
        sign = -1 if start is not None and end is not None and end < start else 1
        jumps = list(self._anchor_jumps(system, sign))
        # A file may give a jump both ways, and as a mileage change on each track.
        if further := [jump for jump in dict.fromkeys(changes) if jump not in jumps]:
            jumps = sorted([*jumps, *further], key=lambda jump: sign * jump.before)
        for before, after in jumps:
            where = f"{id_} from {before:.10g} to {after:.10g}"
            self._notes.assume("lengths and positions allow for kilometre posts that jump", where)
        self._systems[id_] = _System(metres, sign, jumps)

    def _anchor_jumps(self, system: Element, sign: int) -> Iterator[Jump]:
        """An anchor has a post, and the true distance to the next anchor."""
        anchors = system.findall("anchor")
        for anchor, following in pairwise([*anchors, None]):
            post, onward = number(anchor, "measure"), number(anchor, "measureToNext")
            is_last = following is None
            after = number(system, "endMeasure") if is_last else number(following, "measure")
            reached = None if post is None or onward is None else post + sign * abs(onward)
            if reached is not None and after is not None and round(reached - after, _DIGITS) == 0:
                continue
            if not is_last and reached is not None and after is not None:
                yield Jump(round(reached, _DIGITS), after)
            # The last anchor of several has done its work by ending the jump before it.
            elif anchor is not None and (not is_last or onward or len(anchors) == 1):
                message = "anchors that do not show where the kilometre posts jump"
                self._notes.drop(message, id_of(anchor))

    def _mileage_changes(self) -> dict[str, list[Jump]]:
        jumps = defaultdict(list)
        for change in self._document.all("mileageChange"):
            spots = change.findall("spotLocation")
            sides = [self._document.by_id(change.get(side)) for side in ("from", "to")]
            named = [side for side in sides if side is not None]
            # railML 3.3 has no `from` and `to`, and the order of the two places tells.
            measures = [_measures(spot) for spot in (named if len(named) == 2 else spots)]
            shared = (
                [id_ for id_ in measures[0] if id_ in measures[1]] if len(measures) == 2 else []
            )
            for id_ in (id_ for id_ in shared if measures[0][id_] != measures[1][id_]):
                jumps[id_].append(Jump(measures[0][id_], measures[1][id_]))
            if not shared:
                message = "mileage changes that do not have two posts of one positioning system"
                self._notes.drop(message, id_of(change))
        return jumps


def _measures(spot: Element) -> dict[str, float]:
    return {
        coordinate.get("positioningSystemRef", ""): measure
        for coordinate in spot.iterfind("linearCoordinate")
        if (measure := number(coordinate, "measure")) is not None
    }
