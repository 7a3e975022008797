"""The length of each net element. railML has several ways to give it, and requires none."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise, product
from typing import NamedTuple
from xml.etree.ElementTree import Element

from consenso.engineering.importers.notes import Notes
from consenso.engineering.importers.railml.document import RailmlDocument, id_of, number
from consenso.engineering.importers.railml.mileage import Mileage, Posts

UNKNOWN_LENGTH_M = 100.0
_METRES_IN_A_DEGREE = 111_195


class PostedEnds(NamedTuple):
    """Where an element begins and ends in a positioning system, as far as the file says."""

    start: float | None
    end: float | None

    @property
    def length(self) -> float:
        if self.start is None or self.end is None:
            return 0
        return round(abs(self.end - self.start), 6)


class Lengths:
    def __init__(
        self,
        document: RailmlDocument,
        elements: Mapping[str, Element],
        mileage: Mileage,
        notes: Notes,
    ) -> None:
        self._elements, self._mileage, self._notes = elements, mileage, notes
        self.posted = {id_: self._posted_ends(element) for id_, element in elements.items()}
        """The kilometre posts at each element's ends, by positioning system."""
        self._drawn = {id_: _drawn_length(element) for id_, element in elements.items()}
        self._found = {id_: length for id_ in elements if (length := self._own_length(id_))}
        for track in document.all("track"):
            self._share_out(track)
        self.metres = {id_: self._found.get(id_) or self._guess(id_) for id_ in elements}

    def _posted_ends(self, element: Element) -> dict[str, PostedEnds]:
        starts: Posts = {}
        ends: Posts = {}
        for point in element.iterfind("*/intrinsicCoordinate"):
            if (fraction := number(point, "intrinsicCoord")) in (0, 1):
                (ends if fraction else starts).update(self._mileage.posts(point))
        stated, found = number(element, "length") or 0, {}
        for system in starts | ends:
            first: Sequence[float | None] = starts.get(system, ()) or (None,)
            last: Sequence[float | None] = ends.get(system, ()) or (None,)
            choices = [PostedEnds(*pair) for pair in product(first, last)]
            found[system] = min(choices, key=lambda choice: abs(choice.length - stated))
            if len(choices) > 1 and not (stated and _agree(found[system].length, stated)):
                message = "track that ends at a kilometre post which occurs twice is the shorter"
                self._notes.assume(message, id_of(element))
        return found

    def _own_length(self, id_: str) -> float:
        by_posts = [ends.length for ends in self.posted[id_].values() if ends.length]
        length = number(self._elements[id_], "length") or max(by_posts, default=0)
        for other in (other for other in by_posts if not _agree(other, length)):
            self._note_other_length("that kilometre posts give", id_, other, length)
        return length

    def _share_out(self, track: Element) -> None:
        stated = track.find("length[@type='physical']")
        stated = track.find("length") if stated is None else stated
        if stated is None or not (total := number(stated, "value")):
            return
        shares = self._shares(track)
        known = sum(self._found.get(id_, 0) * share for id_, share in shares.items())
        scale = {id_: self._drawn[id_] or 1 for id_ in shares if id_ not in self._found}
        if not scale or total <= known:
            if known and not _agree(known, total):
                self._note_other_length("of tracks", id_of(track), total, known)
            return
        covered = sum(own * shares[id_] for id_, own in scale.items())
        self._found |= {id_: (total - known) * own / covered for id_, own in scale.items()}
        if len(scale) > 1:
            self._notes.assume("elements share their track's length as drawn", *scale)
        if (kind := stated.get("type", "physical")) != "physical":
            self._notes.assume(f"a track's length of type '{kind}' is physical", id_of(track))

    def _shares(self, track: Element) -> dict[str, float]:
        """The fraction of each element that the track covers."""
        shares = {}
        for part in track.iterfind("linearLocation/associatedNetElement"):
            if (id_ := part.get("netElementRef", "")) not in self._elements:
                continue
            begin, end = number(part, "intrinsicCoordBegin"), number(part, "intrinsicCoordEnd")
            first, last = number(part, "posBegin"), number(part, "posEnd")
            share = 1.0
            if first is not None and last is not None and self._found.get(id_):
                share = abs(last - first) / self._found[id_]
            elif begin is not None and end is not None:
                share = abs(end - begin)
            if share > 0:
                shares[id_] = share
        return shares

    def _guess(self, id_: str) -> float:
        drawn = self._drawn[id_]
        guess = "as long as its coordinates say" if drawn else f"{UNKNOWN_LENGTH_M:g} m"
        self._notes.assume(f"track with no length is {guess}", id_)
        return drawn or UNKNOWN_LENGTH_M

    def _note_other_length(self, which: str, id_: str, other: float, taken: float) -> None:
        message = f"lengths {which}, where the elements have another"
        self._notes.drop(message, f"{id_} ({other:.0f} m against {taken:.0f} m)")


def _agree(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=0.001, abs_tol=1)


def _drawn_length(element: Element) -> float:
    points = {}
    for point in element.iterfind("*/intrinsicCoordinate"):
        coordinate = point.find("geometricCoordinate")
        x, y = number(coordinate, "x"), number(coordinate, "y")
        if x is not None and y is not None:
            points[number(point, "intrinsicCoord") or 0.0] = (x, y)
    line = [points[fraction] for fraction in sorted(points)]
    length = sum(math.dist(a, b) for a, b in pairwise(line))
    # No track is under a metre long, so such coordinates are longitude and latitude.
    if 0 < length < 1 and all(abs(x) <= 180 and abs(y) <= 90 for x, y in line):
        narrowing = math.cos(math.radians(line[0][1]))
        flat = [(x * narrowing, y) for x, y in line]
        return _METRES_IN_A_DEGREE * sum(math.dist(a, b) for a, b in pairwise(flat))
    return length
