"""How each station is worked: its cabins, its Tcl keys, and its routes while switched out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from consenso.base.names import Kind, Ref
from consenso.base.problems import suggest
from consenso.plant.layout import Layout
from consenso.plant.route import Route
from consenso.plant.route_entries import why_no_route
from consenso.plant.source import Source, qualify

ThroughRun = tuple[Ref, ...]
"""The routes that carry a train from one end of a station to the other, in order."""


@dataclass(frozen=True)
class Station:
    name: str
    routes: tuple[Ref, ...]
    cabins: Mapping[Ref, str]
    """The cabin that works each direction, by the station's outermost track on that side."""
    tcl: tuple[Ref, ...]
    """The points that have the key."""
    through_runs: tuple[ThroughRun, ...]
    """Empty unless it can be switched out."""
    remote_controlled: bool


def derive_stations(
    source: Source, layout: Layout, routes: Mapping[Ref, Route]
) -> dict[str, Station]:
    by_station: dict[str, dict[Ref, Route]] = defaultdict(dict)
    for ref, route in routes.items():
        by_station[ref.area][ref] = route
    return {name: _station(source, layout, name, by_station[name]) for name in layout.stations}


def _station(source: Source, layout: Layout, name: str, routes: Mapping[Ref, Route]) -> Station:
    return Station(
        name,
        tuple(routes),
        _cabins(source, name, list(routes.values())),
        _tcl(source, name, list(routes.values())),
        _through_runs(source, layout, name, routes),
        source.file.stations[name].remote_controlled,
    )


def _report(source: Source, station: str, key: str, message: str, mend: str) -> None:
    source.document.report(("stations", station, key), station, message, mend)


def _cabins(source: Source, name: str, routes: Sequence[Route]) -> dict[Ref, str]:
    entry = source.file.stations[name]
    sides = list(dict.fromkeys(t for route in routes for t in (route.entrance, route.exit) if t))
    cabins: dict[Ref, str] = {}
    sound = True
    for cabin, tracks in entry.cabins.items():
        for id_ in tracks:
            track = qualify(id_, Kind.TRACKS, name)
            if track not in sides:
                sound = False
                message = f"no train comes into {name} or leaves it by a track '{id_}'"
                _report(source, name, "cabins", message, suggest(id_, (side.id for side in sides)))
            elif cabins.setdefault(track, cabin) != cabin:
                message = f"track {id_} is already worked by cabin {cabins[track]}"
                _report(source, name, "cabins", message, "List it once.")
    if entry.cabins and sound and (left := [side.id for side in sides if side not in cabins]):
        _report(source, name, "cabins", f"no cabin works {', '.join(left)}", "List each side.")
    return cabins


def tcl_candidates(routes: Sequence[Route]) -> list[Ref]:
    """TCL-5: flank points that guard only overlaps have no use for the key."""
    flanks = (flank for route in routes for flank in route.flanks)
    return list(dict.fromkeys(f.element for f in flanks if f.lie and not f.guards_overlap))


def _tcl(source: Source, name: str, routes: Sequence[Route]) -> tuple[Ref, ...]:
    wanted = source.file.stations[name].tcl
    candidates = tcl_candidates(routes)
    if isinstance(wanted, bool):
        return tuple(candidates) if wanted else ()
    refs = [qualify(id_, Kind.POINTS, name) for id_ in wanted]
    for ref in refs:
        if ref not in candidates:
            message = f"points '{ref.id}' guard no route's flank, other than an overlap's (TCL-5)"
            _report(
                source, name, "tcl", message, suggest(ref.id, (points.id for points in candidates))
            )
    return tuple(ref for ref in candidates if ref in refs)


def _through_runs(
    source: Source, layout: Layout, name: str, routes: Mapping[Ref, Route]
) -> tuple[ThroughRun, ...]:
    wanted = source.file.stations[name].switch_out
    if not wanted:
        return ()
    if wanted is True:
        usable = [route for route in routes.values() if route.is_train and route.speed is None]
    else:
        refs = [qualify(id_, Kind.ROUTES, name) for id_ in wanted]
        if unknown := [ref for ref in refs if ref not in routes]:
            _report(source, name, "switch_out", *why_no_route(layout, routes, unknown[0]))
            return ()
        usable = [routes[ref] for ref in dict.fromkeys(refs)]
    runs = [run for route in usable if route.entrance and (run := _run_from(route, usable))]
    used = [ref for run in runs for ref in run]
    origins = [routes[ref].origin for ref in used]
    left = [] if wanted is True else [route.ref.id for route in usable if route.ref not in used]
    if left or not runs or len(set(origins)) < len(origins):
        what = (
            f"route {left[0]} is part of no" if left else "these routes do not give each side one"
        )
        mend = "List, for each direction, an arrival on a through track and its departure."
        _report(source, name, "switch_out", f"{what} run right through the station", mend)
    return tuple(runs)


def _run_from(first: Route, usable: Sequence[Route]) -> ThroughRun | None:
    run = [first]
    while run[-1].exit is None:
        last = run[-1]
        onward = (r for r in usable if last.through and last.is_continued_by(r) and r not in run)
        if (route := next(onward, None)) is None:
            return None
        run.append(route)
    return tuple(route.ref for route in run)
