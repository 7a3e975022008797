"""Places on the track, in metres. railML has several ways to give each, and requires none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from consenso.engineering.importers.network import MAX_TRACK_M, ImportedSpan, Network, Spot
from consenso.engineering.importers.railml.document import (
    RailmlDocument,
    id_of,
    is_false,
    number,
    refs,
)
from consenso.engineering.importers.railml.lengths import Lengths
from consenso.engineering.importers.railml.mileage import Mileage, Posts

_EDGES = ("Begin", "End")
_SLACK_M = 1.0
"""How far past an end of its element a place may lie, for the file's rounding."""


class MeasuredStretch(NamedTuple):
    span: ImportedSpan
    is_exact: bool
    """False if the file is vague: the span then holds the stretch, and may be longer."""


class Measures:
    """Fills in the network's tracks, one for each of the elements."""

    def __init__(self, document: RailmlDocument, elements: Mapping[str, Element], network: Network):
        self._document, self._notes = document, network.notes
        self._mileage = Mileage(document, network.notes)
        lengths = Lengths(document, elements, self._mileage, network.notes)
        self._posted = lengths.posted
        self._lengths = network.tracks = lengths.metres
        for id_, length in self._lengths.items():
            if not 0 <= length <= MAX_TRACK_M:
                network.mistakes.append(f"netElement {id_} cannot be {length:g} m long")
        self._known: dict[str, set[tuple[float, float]]] = defaultdict(set)
        for location in document.all("spotLocation"):
            fraction, stated = number(location, "intrinsicCoord"), self._stated(location)
            if fraction is not None and len(stated) == 1 and 0 < fraction < 1:
                self._known[location.get("netElementRef", "")].add((fraction, stated[0]))

    def spots(self, element: Element) -> list[tuple[Spot, str]]:
        """Where it stands on the track, each place with its `applicationDirection`."""
        found = []
        for location in element.iterfind("spotLocation"):
            if (id_ := location.get("netElementRef", "")) not in self._lengths:
                continue
            places, fraction = self._stated(location), number(location, "intrinsicCoord")
            if fraction is not None and len(places) > 1:
                guide = self._between(id_, fraction)
                places = [min(places, key=lambda at: abs(at - guide))]
            elif fraction is not None and (not places or self._scale(id_) is None):
                places = [number(location, "pos") or self._between(id_, fraction)]
            elif len(places) > 1:
                message = "things at a kilometre post which occurs twice are at the first"
                self._notes.assume(message, id_of(element))
            if places:
                found.append((Spot(id_, places[0]), location.get("applicationDirection", "")))
        return list(dict.fromkeys(found))

    def spans(self, element: Element) -> list[ImportedSpan]:
        parts = element.iterfind("*/associatedNetElement")
        on_track = (part for part in parts if part.get("netElementRef") in self._lengths)
        return [stretch.span for part in on_track for stretch in self.stretches(part)]

    def extent(self, element: Element) -> tuple[ImportedSpan, ...]:
        """Its own locations on the track, or else the track that its coarser elements hold."""
        spots = (
            ImportedSpan(spot.track, spot.metres, spot.metres) for spot, _ in self.spots(element)
        )
        coarse = refs(element, ".//*[@netElementRef]", "netElementRef")
        return (*self.spans(element), *spots) or tuple(self._tracks_within(coarse))

    def stretches(self, part: Element) -> list[MeasuredStretch]:
        """What an `associatedNetElement` covers."""
        id_ = part.get("netElementRef", "")
        given = [edge for edge in _EDGES if _has_edge(part, edge)]
        if id_ not in self._lengths:
            fractions = {number(part, f"intrinsicCoord{edge}") for edge in _EDGES}
            is_whole = not given or fractions == {0, 1}
            return [MeasuredStretch(span, is_whole) for span in self._tracks_within([id_])]
        whole = ImportedSpan(id_, 0, self._lengths[id_])
        # With one edge given against the element's orientation, either side of it may be meant.
        if len(given) == 1 and is_false(part, "keepsOrientation"):
            return [MeasuredStretch(whole, is_exact=False)]
        begin = self._edge(part, "Begin") if "Begin" in given else whole.start
        end = self._edge(part, "End") if "End" in given else whole.end
        if begin is None or end is None:
            return [MeasuredStretch(whole, is_exact=False)]
        return [MeasuredStretch(ImportedSpan(id_, min(begin, end), max(begin, end)), is_exact=True)]

    def _tracks_within(self, ids: list[str]) -> Iterator[ImportedSpan]:
        pending, seen = list(ids), set(ids)
        while pending:
            if (id_ := pending.pop()) in self._lengths:
                yield ImportedSpan(id_, 0, self._lengths[id_])
            elif (coarse := self._document.by_id(id_)) is not None:
                parts = [part for part in refs(coarse, "*/elementPart") if part not in seen]
                seen.update(parts)
                pending += parts

    def _edge(self, part: Element, edge: str) -> float | None:
        id_ = part.get("netElementRef", "")
        if (fraction := number(part, f"intrinsicCoord{edge}")) is not None:
            return self._between(id_, fraction)
        if (metres := number(part, f"pos{edge}")) is not None:
            return max(0, min(metres, self._lengths[id_]))
        places = self._by_post(id_, self._mileage.posts(part, f"linearCoordinate{edge}"))
        return places[0] if len(places) == 1 else None

    def _stated(self, location: Element) -> list[float]:
        """A location in metres: its `pos`, or else each place that has its kilometre post."""
        if (id_ := location.get("netElementRef", "")) not in self._lengths:
            return []
        if (metres := number(location, "pos")) is not None:
            return [metres]
        return self._by_post(id_, self._mileage.posts(location))

    def _by_post(self, id_: str, posts: Posts) -> list[float]:
        length = self._lengths[id_]
        for system, (start, end) in self._posted[id_].items():
            own = posts.get(system, [])
            if start is not None and end is not None and start != end:
                runs = [at - start if start < end else start - at for at in own]
            elif start is not None:
                runs = [abs(at - start) for at in own]
            else:
                runs = [length - abs(at - end) for at in own if end is not None]
            if places := [run for run in runs if -_SLACK_M <= run <= length + _SLACK_M]:
                return [max(0, min(round(run, 6), length)) for run in places]
        return []

    def _scale(self, id_: str) -> list[tuple[float, float]] | None:
        """The element's known places as (fraction, metres). None if the two orders disagree."""
        scale = [(0.0, 0.0), *sorted(self._known[id_]), (1.0, self._lengths[id_])]
        return scale if all(a[1] <= b[1] for a, b in pairwise(scale)) else None

    def _between(self, id_: str, fraction: float) -> float:
        # In a schematic drawing fractions are not to scale, but they do keep things in order.
        for (a, a_metres), (b, b_metres) in pairwise(self._scale(id_) or ()):
            if a <= fraction <= b and a < b:
                return a_metres + (b_metres - a_metres) * (fraction - a) / (b - a)
        return fraction * self._lengths[id_]


def _has_edge(part: Element, edge: str) -> bool:
    """Whether the part gives that edge. railML's names for an edge all end in Begin or End."""
    names = [*(key for key, value in part.attrib.items() if value), *(child.tag for child in part)]
    return any(name.endswith(edge) for name in names)
