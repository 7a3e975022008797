"""Derailers (EQP-2).

    running line ---(points)--------------
                         `---[derailer]--- siding

A derailer lies on one leg of a junction, within that junction's section. So it is one more machine
of the junction: every passage by that leg needs it reverse, which is off the rail. Routes then
throw, lock and release it as they do points.
"""

from __future__ import annotations

from dataclasses import replace

from consenso.base.names import Kind, Ref
from consenso.plant.keywords import Lie, Worked
from consenso.plant.layout import Derailer, Heading, Layout, Passage, Points
from consenso.plant.placing import offset_on
from consenso.plant.schema import DerailerEntry
from consenso.plant.source import Source


def with_derailers(source: Source, layout: Layout) -> Layout:
    for name, station in source.file.stations.items():
        for id_, entry in station.derailers.items():
            ref = Ref(name, Kind.POINTS, id_)
            if ref in layout.points:
                source.report(ref, "a set of points has the same id", "Rename one.")
            elif derailer := _place(source, layout, ref, entry):
                layout = _fit(layout, derailer, entry)
    return layout


def _place(source: Source, layout: Layout, ref: Ref, entry: DerailerEntry) -> Derailer | None:
    own = [track for track in layout.tracks if track.area == ref.area]
    name = source.find(entry.track, Kind.TRACKS, own, ref, "track")
    if name is None or (offset := offset_on(source, ref, layout.tracks[name], entry.at)) is None:
        return None
    track = layout.tracks[name]
    places = [
        Derailer(ref, end, track.along(end.direction, offset), passages[0].junction)
        for end in layout.ends(name)
        if (passages := layout.passages[end])
        and passages[0].junction
        and track.along(end.direction, offset) >= track.run(end.direction)[-1].start
    ]
    if not places:
        mend = "Move it to a leg of the points that it guards, or lengthen their section to it."
        source.report(ref, "it lies in the section of no points on its track", mend, "at")
        return None
    derailer = max(places, key=lambda place: place.along)
    if other := layout.derailer_on(derailer.heading):
        source.report(ref, f"derailer {other.ref.id} already guards that leg", "Remove one.")
        return None
    for signal in layout.signals.values():
        along = signal.along if signal.heading == derailer.heading else track.length - signal.along
        if signal.heading.track == name and along > derailer.along:
            message = f"signal {signal.ref.id} stands between it and {derailer.junction.id}"
            source.report(ref, message, "Move it nearer to the points than the signal.", "at")
    return derailer


def _fit(layout: Layout, derailer: Derailer, entry: DerailerEntry) -> Layout:
    def guarded(end: Heading, way: Passage) -> Passage:
        if derailer.heading not in (end, way.onto.reversed):
            return way
        return way._replace(lies=(*way.lies, (derailer.ref, Lie.REVERSE)))

    junction = layout.junctions[derailer.junction]
    passages = {
        end: tuple(guarded(end, way) for way in layout.passages[end]) for end in junction.legs
    }
    machine = Points(derailer.ref, junction.section, entry.worked is Worked.HAND, entry.detected)
    return replace(
        layout,
        passages={**layout.passages, **passages},
        points={**layout.points, derailer.ref: machine},
        derailers={**layout.derailers, derailer.ref: derailer},
    )
