"""Sidings on the open line (EQP-3). No route runs into one, so they are no part of the graph."""

from __future__ import annotations

from consenso.base.names import Kind, Ref
from consenso.plant.layout import Heading, Layout, LineSiding
from consenso.plant.placing import offset_on
from consenso.plant.source import Source


def place_sidings(source: Source, layout: Layout) -> dict[Ref, LineSiding]:
    sidings = {}
    for name, line in source.file.lines.items():
        for id_, entry in line.sidings.items():
            ref = Ref(name, Kind.SIDINGS, id_)
            own = source.find(entry.track, Kind.TRACKS, layout.lines[name].tracks, ref, "track")
            if own and (offset := offset_on(source, ref, layout.tracks[own], entry.at)) is not None:
                heading = Heading(own, entry.direction)
                along = layout.tracks[own].along(entry.direction, offset)
                section = layout.section_at(heading, along)
                sidings[ref] = LineSiding(ref, heading, along, section, entry.length)
    return sidings
