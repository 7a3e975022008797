"""Turns a validated plant file into a layout, reporting whatever does not fit together."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from consenso.base.files.values import parse_id
from consenso.base.names import Kind, Ref
from consenso.base.problems import Mistake
from consenso.plant.crossings.placing import place_crossings
from consenso.plant.derailers import with_derailers
from consenso.plant.headshunts import supplied_markers
from consenso.plant.joints import Joints
from consenso.plant.layout import (
    Heading,
    Layout,
    Line,
    Stretch,
    Track,
)
from consenso.plant.line_sidings import place_sidings
from consenso.plant.placing import place_signals
from consenso.plant.schema import (
    LineTrackEntry,
    StationTrackEntry,
    TrackEntry,
    Traffic,
)
from consenso.plant.source import Source


def survey(source: Source) -> Layout:
    return _Survey(source).layout()


class _Survey:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._file = source.file
        self._entries: dict[Ref, TrackEntry] = {
            Ref(name, Kind.TRACKS, id_): entry
            for name, area in source.areas()
            for id_, entry in area.tracks.items()
        }
        self._tracks = {ref: self._track(ref, entry) for ref, entry in self._entries.items()}

    def layout(self) -> Layout:
        for name in self._file.stations.keys() & self._file.lines.keys():
            message = "a station and a line have this name"
            self._source.document.report(("lines", name), name, message, "Rename one.")
            self._source.document.raise_problems()
        problems = self._source.document.problems
        problems_before = len(problems)
        joints = Joints(self._source, self._tracks)
        whole = self._source.tracks_are_whole and len(problems) == problems_before
        sections = (part.section for track in self._tracks.values() for part in track.stretches)
        layout = Layout(
            practice=self._file.practice,
            stations=tuple(self._file.stations),
            lines={name: self._line(name) for name in self._file.lines},
            tracks=self._tracks,
            passages=joints.passages,
            boundaries=frozenset(joints.boundaries),
            sections=tuple(dict.fromkeys(sections)),
            undetected=self._sections_listed("no_track_circuit"),
            imbalance_detectors=self._sections_listed("imbalance_detectors"),
            points=joints.points,
            junctions=joints.junctions,
            signals=place_signals(self._source, self._tracks),
            crossings={},
            axle_counters=self._sections_listed("axle_counters"),
            axle_counts=self._sections_listed("axle_counts"),
        )
        if whole and len(joints.passages) == 2 * len(self._tracks):
            self._report_split_sections(layout)
            markers = supplied_markers(self._source, layout)
            layout = replace(layout, signals={**layout.signals, **markers})
            layout = with_derailers(self._source, layout)
        layout = replace(layout, sidings=place_sidings(self._source, layout))
        return replace(layout, crossings=place_crossings(self._source, layout, whole))

    def _track(self, ref: Ref, entry: TrackEntry) -> Track:
        stretches: list[Stretch] = []
        start = 0.0
        for id_, length in entry.sections:
            try:
                parse_id(id_)
            except Mistake as mistake:
                self._source.report(ref, mistake.message, mistake.mend, "sections")
            section = Ref(ref.area, Kind.SECTIONS, id_)
            if stretches and stretches[-1].section == section:
                message = f"section '{id_}' is given twice in a row"
                self._source.report(ref, message, "Rename one, or add up the lengths.", "sections")
            end = round(start + length, 6)
            stretches.append(Stretch(section, start, end))
            start = end
        traffic = entry.traffic if isinstance(entry, LineTrackEntry) else Traffic.BOTH
        track = Track(ref, tuple(stretches), entry.speed or self._file.speed, traffic, entry.km)
        if isinstance(entry, StationTrackEntry):
            track = replace(track, through=entry.through, trap=entry.trap)
            return replace(track, siding=entry.siding or entry.headshunt, headshunt=entry.headshunt)
        return track

    def _sections_listed(self, key: str) -> frozenset[Ref]:
        found = []
        for ref, entry in self._entries.items():
            own = [stretch.section for stretch in self._tracks[ref].stretches]
            found += [
                self._source.find(name, Kind.SECTIONS, own, ref, key)
                for name in getattr(entry, key)
            ]
        return frozenset(filter(None, found))

    def _line(self, name: str) -> Line:
        entry = self._file.lines[name]
        tracks = tuple(Ref(name, Kind.TRACKS, id_) for id_ in entry.tracks)
        return Line(
            name,
            tracks,
            entry.control,
            entry.remote_controlled,
            entry.block,
            entry.short,
            entry.traction,
            entry.run_by,
        )

    def _report_split_sections(self, layout: Layout) -> None:
        """An id used for two pieces of track that do not touch is nearly always a slip."""
        pieces: dict[Ref, list[tuple[Ref, int]]] = defaultdict(list)
        touching: dict[tuple[Ref, int], list[tuple[Ref, int]]] = defaultdict(list)
        for track in layout.tracks.values():
            for index, stretch in enumerate(track.stretches):
                pieces[stretch.section].append((track.ref, index))

        def last_piece(end: Heading) -> tuple[Ref, int]:
            count = len(layout.tracks[end.track].stretches)
            return end.track, count - 1 if end.direction == "up" else 0

        for end, passages in layout.passages.items():
            touching[last_piece(end)] += [last_piece(way.onto.reversed) for way in passages]
        for junction in layout.junctions.values():
            for end in junction.legs:
                touching[last_piece(end)] += map(last_piece, junction.legs)
        for section, (first, *others) in pieces.items():
            apart, reached = set(others), [first]
            while reached:
                found = apart.intersection(touching[reached.pop()])
                apart -= found
                reached += found
            if apart:
                message = f"section '{section.id}' is also on track {first[0].id}, not joined to it"
                self._source.report(min(apart)[0], message, "Give it another id.", "sections")
