"""Joins the ends of the tracks into a graph."""

from __future__ import annotations

from collections.abc import Mapping

from consenso.base.names import Kind, Ref, fold
from consenso.base.problems import suggest
from consenso.plant.junctions import LEGS, Shape, declared_shapes
from consenso.plant.layout import Heading, Junction, Passage, Points, Track
from consenso.plant.schema import Direction
from consenso.plant.source import Source, qualify

_ENDS = {"from": Direction.DOWN, "to": Direction.UP}
_KEYS = {direction: key for key, direction in _ENDS.items()}


class Joints:
    def __init__(self, source: Source, tracks: Mapping[Ref, Track]) -> None:
        self.passages: dict[Heading, tuple[Passage, ...]] = {}
        self.boundaries: set[Heading] = set()
        self.points: dict[Ref, Points] = {}
        self._source = source
        self._tracks = tracks
        self.junctions: dict[Ref, Junction] = {}
        self._declared = declared_shapes(source)
        self._written: dict[Heading, str | None] = {
            Heading(Ref(name, Kind.TRACKS, id_), direction): text or None
            for name, area in source.areas()
            for id_, entry in area.tracks.items()
            for direction, text in ((Direction.DOWN, entry.start), (Direction.UP, entry.end))
        }
        self._legs: dict[tuple[Ref, str], Heading] = {}
        problems_before = len(source.document.problems)
        for end, text in self._written.items():
            if text is not None:
                self._connect(end, text)
        # One wrong name leaves ends loose, and reporting those too would only bury the cause.
        sound = source.tracks_are_whole and len(source.document.problems) == problems_before
        for ref, shape in self._declared.items():
            self._join_legs(ref, shape, report_gaps=sound)
        if sound:
            self._report_loose_ends()

    def _report(self, end: Heading, message: str, mend: str) -> None:
        self._source.report(end.track, message, mend, _KEYS[end.direction])

    def _connect(self, end: Heading, text: str) -> None:
        name, _, suffix = text.rpartition(".")
        key = _KEYS[end.direction]
        if fold(text) in ("buffer", "boundary"):
            self.passages[end] = ()
            if fold(text) == "boundary":
                self.boundaries.add(end)
        elif name and fold(suffix) in LEGS:
            if junction := self._find_junction(name, fold(suffix), end):
                self._attach(end, junction, fold(suffix))
        elif (track := qualify(text, Kind.TRACKS, end.track.area)) in self._tracks:
            self._link_to_track(end, track)
        elif name and fold(suffix) in _ENDS:
            if other := self._source.find(name, Kind.TRACKS, self._tracks, end.track, key):
                self._link(end, Heading(other, _ENDS[fold(suffix)]))
        elif not self._source.was_dropped(track):
            self._report(end, f"'{key}: {text}' names nothing", suggest(text, self._choices(end)))

    def _find_junction(self, name: str, leg: str, end: Heading) -> Ref | None:
        refs = [qualify(name, kind, end.track.area) for kind in LEGS[leg]]
        if found := next((ref for ref in refs if ref in self._declared), None):
            return found
        named = (qualify(name, kind, end.track.area) for kinds in LEGS.values() for kind in kinds)
        if other := next((ref for ref in named if ref in self._declared), None):
            legs = self._declared[other].legs
            self._report(end, f"{name} has no leg '{leg}'", f"Choose from: {', '.join(legs)}.")
        elif not any(map(self._source.was_dropped, refs)):
            what = "set of points" if Kind.POINTS in LEGS[leg] else "diamond or slip"
            fitting = (ref for ref in self._declared if ref.kind in LEGS[leg])
            ids = (ref.id for ref in fitting if ref.area == end.track.area)
            self._report(end, f"there is no {what} '{name}'", suggest(name, ids))
        return None

    def _choices(self, end: Heading) -> list[str]:
        area = end.track.area
        own = {ref.id: shape for ref, shape in self._declared.items() if ref.area == area}
        legs = [f"{id_}.{leg}" for id_, shape in own.items() for leg in shape.legs]
        tracks = [ref.id if ref.area == area else str(ref) for ref in self._tracks]
        return ["buffer", "boundary", *legs, *tracks]

    def _attach(self, end: Heading, points: Ref, leg: str) -> None:
        if points.area != end.track.area:
            message = f"{points} is in another area"
            self._report(end, message, f"Join this track to a track of {points.area}.")
        elif taken := self._legs.get((points, leg)):
            message = f"{points.id}.{leg} is already joined to track {taken.track}"
            self._report(end, message, "Each leg takes one track.")
        else:
            self._legs[points, leg] = end

    def _link_to_track(self, end: Heading, track: Ref) -> None:
        if end in self.passages:
            self._link(end, self.passages[end][0].onto.reversed, expected=track)
            return
        ends = [Heading(track, direction) for direction in Direction]
        free = [
            other
            for other in ends
            if other != end and other not in self.passages and self._may_join(other, end)
        ]
        if free:
            # Where both ends are free, `to` meets `from`, so that up stays up.
            self._link(end, min(free, key=lambda other: other.direction is end.direction))
        elif not self._source.lost_a_key(track):
            message = f"both ends of track {track} are joined to something else"
            self._report(end, message, "Leave out its 'from' or its 'to'.")

    def _may_join(self, end: Heading, other: Heading) -> bool:
        """Whether what is written at this end, if anything, names the other."""
        text = self._written[end]
        if text is None:
            return True
        name, _, suffix = text.rpartition(".")
        named = name if fold(suffix) == _KEYS[other.direction] else text
        return qualify(named, Kind.TRACKS, end.track.area) == other.track

    def _link(self, end: Heading, other: Heading, expected: Ref | None = None) -> None:
        there, back = (Passage(other.reversed),), (Passage(end.reversed),)
        if (
            other == end
            or expected not in (None, other.track)
            or not self._may_join(other, end)
            or self.passages.setdefault(end, there) != there
            or self.passages.setdefault(other, back) != back
        ):
            message = f"that end of track {other.track} is joined to something else"
            self._report(end, message, "An end joins one other end.")

    def _join_legs(self, ref: Ref, shape: Shape, report_gaps: bool) -> None:
        if missing := [leg for leg in shape.legs if (ref, leg) not in self._legs]:
            if report_gaps:
                mend = f"Give a track 'from: {ref.id}.{missing[0]}' or 'to: {ref.id}.{missing[0]}'."
                self._source.report(ref, f"no track joins its {' or '.join(missing)} leg", mend)
            return
        ends = {leg: self._legs[ref, leg] for leg in shape.legs}
        sections = {
            leg: self._tracks[end.track].run(end.direction)[-1].section for leg, end in ends.items()
        }
        if len(set(sections.values())) > 1:
            found = ", ".join(f"{leg} in {section.id}" for leg, section in sections.items())
            mend = "One section must cover every leg, as far as the fouling point."
            self._source.report(ref, f"its legs lie in different sections: {found}", mend)
        section = sections[shape.legs[0]]
        self.junctions[ref] = Junction(ref, section, tuple(ends.values()))
        for machine in shape.machines:
            self.points[machine] = Points(machine, section, shape.by_hand, shape.detected)
        for leg, other, lies, speed in shape.ways:
            for start, goal in ((ends[leg], ends[other]), (ends[other], ends[leg])):
                way = Passage(goal.reversed, lies, ref, speed)
                self.passages[start] = (*self.passages.get(start, ()), way)

    def _report_loose_ends(self) -> None:
        for end, text in self._written.items():
            if text is None and end not in self.passages:
                key = _KEYS[end.direction]
                mend = f"Add '{key}:' with buffer, boundary, a leg of points or another track."
                self._report(end, f"its '{key}' end is joined to nothing", mend)
