"""Derives every train route from the track graph, with its overlap and its approach."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from consenso.names import Kind, Ref
from consenso.plant.layout import Heading, Layout, Signal
from consenso.plant.schema import Lie, RouteEntry, SignalKind, Traffic
from consenso.plant.source import Source, qualify
from consenso.plant.walk import Path, path_of_length, paths_from, plain_path
from consenso.problems import suggest

MAX_ROUTES = 20_000
MAX_PATHS_FROM_A_SIGNAL = 1_000


@dataclass(frozen=True)
class Overlap:
    sections: tuple[Ref, ...]
    points: Mapping[Ref, Lie]
    length: float


@dataclass(frozen=True)
class Route:
    ref: Ref
    origin: Ref
    destination: Ref
    """A signal, or the last track of a route that ends at a line, a boundary or a buffer stop."""
    sections: tuple[Ref, ...]
    points: Mapping[Ref, Lie]
    length: float
    overlap: Overlap
    approach: tuple[Ref, ...]
    """The plain track in rear of the origin, nearest section first."""
    line: Heading | None
    """The line track that a departure leads onto."""
    ends_in_berth: bool
    """Whether trains stop in the last section, rather than run out of it."""

    @property
    def all_points(self) -> dict[Ref, Lie]:
        return {**self.points, **self.overlap.points}


def derive_routes(source: Source, layout: Layout) -> dict[Ref, Route]:
    entries = route_entries(source)
    problems_before = len(source.document.problems)
    routes: dict[Ref, Route] = {}
    for signal in layout.signals.values():
        approach = _approach(layout, signal)
        for id_, destination, path in _named_paths(source, layout, signal):
            ref = Ref(signal.ref.area, Kind.ROUTES, id_)
            if ref in routes:
                message = f"a route from it and one from {routes[ref].origin.id} are both '{id_}'"
                source.report(signal.ref, message, "Rename a signal or the track at its end.")
            passages = layout.passages[path.heading]
            routes[ref] = Route(
                ref,
                signal.ref,
                destination,
                _beyond(layout, signal, path),
                dict(path.lies),
                path.length,
                _overlap(source, layout, ref, path, entries.get(ref, RouteEntry())),
                approach,
                line=passages[0].onto if passages and not path.signal else None,
                ends_in_berth=bool(path.signal) or layout.is_buffer_stop(path.heading),
            )
        if len(routes) > MAX_ROUTES:
            source.report(signal.ref, f"there are over {MAX_ROUTES:,} routes", "Split the plant.")
            source.document.raise_problems()
    if len(source.document.problems) == problems_before:
        _report_unknown_routes(source, entries, routes)
    return {ref: r for ref, r in routes.items() if ref not in entries or not entries[ref].disabled}


def route_entries(source: Source) -> dict[Ref, RouteEntry]:
    return {
        Ref(name, Kind.ROUTES, id_): entry
        for name, station in source.file.stations.items()
        for id_, entry in station.routes.items()
    }


def _report_unknown_routes(
    source: Source, entries: Mapping[Ref, RouteEntry], routes: Mapping[Ref, Route]
) -> None:
    for ref, entry in entries.items():
        if ref not in routes:
            mend = suggest(ref.id, (other.id for other in routes if other.area == ref.area))
            source.report(ref, "the track gives no such route", mend)
        for key, names in (("conflicts", entry.conflicts), ("compatible", entry.compatible)):
            for name in names:
                source.find(name, Kind.ROUTES, routes, ref, key)


def _named_paths(source: Source, layout: Layout, signal: Signal) -> Iterator[tuple[str, Ref, Path]]:
    by_destination: dict[Ref, list[Path]] = defaultdict(list)
    for path in _usable_paths(source, layout, signal):
        by_destination[path.signal.ref if path.signal else path.heading.track].append(path)
    for destination, paths in by_destination.items():
        paths.sort(key=lambda path: (len(_reversed_points(path)), path.length))
        goal = destination.id
        if destination.area != signal.ref.area:
            goal = f"{destination.area}-{goal}"
        yield f"{signal.ref.id}-{goal}", destination, paths[0]
        for path in paths[1:]:
            via = "-".join(_reversed_points(path))
            yield f"{signal.ref.id}-{goal}-via-{via}", destination, path


def _reversed_points(path: Path) -> list[str]:
    return [points.id for points, lie in path.lies if lie is Lie.REVERSE]


def _usable_paths(source: Source, layout: Layout, signal: Signal) -> Iterator[Path]:
    found = paths_from(layout, signal)
    paths = list(itertools.islice(found, MAX_PATHS_FROM_A_SIGNAL + 1))
    if len(paths) > MAX_PATHS_FROM_A_SIGNAL:
        message = f"over {MAX_PATHS_FROM_A_SIGNAL:,} paths lead from it to the next signals"
        source.report(signal.ref, message, "Add signals between.")
        return
    berth = layout.berth(signal)
    for path in paths:
        sections = _beyond(layout, signal, path)
        shared = [ref.id for ref, _ in path.lies if layout.points[ref].section == berth]
        if shared or not sections:
            ahead = f"points {shared[0]}" if shared else "the end of its route"
            mend = "Start a new section just beyond the signal, or mend its 'at' or 'direction'."
            source.report(signal.ref, f"no section begins between it and {ahead}", mend, "at")
        elif len(set(sections)) == len(sections) and not _against_traffic(layout, path):
            yield path


def _against_traffic(layout: Layout, path: Path) -> bool:
    passages = layout.passages[path.heading]
    if path.signal or not passages:
        return False
    onto = passages[0].onto
    return layout.tracks[onto.track].traffic not in (Traffic.BOTH, Traffic(onto.direction))


def _beyond(layout: Layout, signal: Signal, path: Path) -> tuple[Ref, ...]:
    """The path's sections, less the one in which a train waits at the signal."""
    return path.sections[1:] if path.sections[:1] == (layout.berth(signal),) else path.sections


def _overlap(source: Source, layout: Layout, ref: Ref, path: Path, entry: RouteEntry) -> Overlap:
    signal = path.signal
    wanted = {qualify(id_, Kind.POINTS, ref.area): lie for id_, lie in entry.overlap_points.items()}
    overlap = Overlap((), {}, 0.0)
    if signal is not None:
        usual = layout.practice.overlap if signal.kind is SignalKind.STARTING else 0.0
        metres = usual if entry.overlap is None else entry.overlap
        # The route's own points are given, so that on a loop the overlap stops short of them.
        start = Path(signal.heading, signal.along, lies=path.lies)
        run = path_of_length(layout, start, metres, wanted)
        points = dict(run.lies[len(path.lies) :])
        # Points at the very end of the distance bring their section with them.
        covered = (*run.sections, *(layout.points[one].section for one in points))
        beyond = (s for s in covered if s not in path.sections and s != layout.berth(signal))
        overlap = Overlap(tuple(dict.fromkeys(beyond)), points, run.length)
    for points_ref, lie in wanted.items():
        if overlap.points.get(points_ref) is not lie:
            message = f"its overlap cannot run over points {points_ref.id} {lie}"
            mend = "Only facing points within the overlap can be chosen."
            source.report(ref, message, mend, "overlap_points")
    return overlap


def _approach(layout: Layout, signal: Signal) -> tuple[Ref, ...]:
    track = layout.tracks[signal.heading.track]
    start = Path(signal.heading.reversed, track.length - signal.along)
    path = plain_path(layout, start, layout.practice.approach)
    berth = layout.berth(signal)
    # A train on the points in rear may be bound elsewhere: the route that leads here speaks for it.
    on_points = {
        layout.points[ref].section
        for passage in layout.passages[path.heading]
        for ref, _ in passage.lies
    }
    rear = (section for section in path.sections if section not in on_points)
    return tuple(dict.fromkeys([berth, *rear])) if berth else ()
