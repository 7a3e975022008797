"""Zones that can be handed to the maintainer (DEG-7).

The plant file lists a zone's tracks. Points with every leg among them are inside it. Points with
only some are its boundary, and must have a position that joins no track of the zone to any other.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from consenso.base.names import Kind, Ref
from consenso.plant.keywords import Lie
from consenso.plant.layout import Junction, Layout
from consenso.plant.route import Route
from consenso.plant.source import Source


@dataclass(frozen=True)
class Zone:
    ref: Ref
    tracks: tuple[Ref, ...]
    sections: tuple[Ref, ...]
    """Those that lie wholly in it."""
    inside: tuple[Ref, ...]
    """The points and derailers that the maintainer may throw."""
    boundary: Mapping[Ref, Lie]
    """Points and derailers, with the position that shuts it off."""

    def bars(self, route: Route) -> bool:
        """Whether the route runs in the zone or relies on it, so that only one can be had."""
        if route.alternatives:
            return any(map(self.bars, route.alternatives))
        lies = route.all_points
        return (
            any(run.heading.track in self.tracks for run in route.path.runs)
            or any(s in self.sections for s in (*route.sections, *route.overlap.sections))
            or any(points in lies for points in self.inside)
            or any(lies.get(points, lie) is not lie for points, lie in self.boundary.items())
        )


def derive_zones(source: Source, layout: Layout) -> dict[Ref, Zone]:
    zones: dict[Ref, Zone] = {}
    for name, station in source.file.stations.items():
        own = [track for track in layout.tracks if track.area == name] if station.zones else []
        for id_, entry in station.zones.items():
            ref = Ref(name, Kind.ZONES, id_)
            named = [source.find(track, Kind.TRACKS, own, ref, "tracks") for track in entry.tracks]
            if all(named):
                zone = _zone(source, layout, ref, tuple(dict.fromkeys(filter(None, named))))
                _report_clashes(source, zone, zones.values())
                zones[ref] = zone
    return zones


def _zone(source: Source, layout: Layout, ref: Ref, tracks: tuple[Ref, ...]) -> Zone:
    inside: list[Ref] = []
    boundary: dict[Ref, Lie] = {}
    for junction in layout.junctions.values():
        outside = [leg.track.id for leg in junction.legs if leg.track not in tracks]
        if not outside:
            inside += (p for leg in junction.legs for w in layout.passages[leg] for p, _ in w.lies)
        elif len(outside) < len(junction.legs):
            if (lies := _shutting_off(layout, junction, tracks)) is None:
                message = f"{junction.ref.id} cannot be locked so as to turn movements away from it"
                mend = f"Add {' and '.join(outside)}, or end the zone at one leg of motor points."
                source.report(ref, message, mend, "tracks")
            boundary |= lies or {}
    for derailer in layout.derailers.values():
        if derailer.heading.track in tracks and derailer.ref not in inside:
            boundary[derailer.ref] = Lie.NORMAL
    covering = ((t.ref, part.section) for t in layout.tracks.values() for part in t.stretches)
    shared = {section for track, section in covering if track not in tracks}
    own = (part.section for track in tracks for part in layout.tracks[track].stretches)
    sections = tuple(section for section in dict.fromkeys(own) if section not in shared)
    return Zone(ref, tracks, sections, tuple(dict.fromkeys(inside)), boundary)


def _shutting_off(
    layout: Layout, junction: Junction, tracks: Collection[Ref]
) -> dict[Ref, Lie] | None:
    """The fewest machines to lock, so that no passage leads in or out."""
    across = [
        layout.junction_lies(way)
        for leg in junction.legs
        for way in layout.passages[leg]
        if (leg.track in tracks) != (way.onto.track in tracks)
    ]
    # A key lock holds hand points normal only.
    choices = dict.fromkeys(
        (points, lie.opposite)
        for lies in across
        for points, lie in lies
        if lie is Lie.REVERSE or not layout.points[points].by_hand
    )
    for count in (1, 2):
        for chosen in map(dict, itertools.combinations(choices, count)):
            if all(any(chosen.get(p) is lie.opposite for p, lie in lies) for lies in across):
                return chosen or None
    return None


def _report_clashes(source: Source, zone: Zone, others: Collection[Zone]) -> None:
    for other in others:
        if shared := [track for track in zone.tracks if track in other.tracks]:
            message = f"track {shared[0].id} is in zone {other.ref.id} too"
            source.report(zone.ref, message, "List each track in one zone.", "tracks")
