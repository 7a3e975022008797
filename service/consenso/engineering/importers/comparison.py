"""Sets the routes that we derive beside those that the source declares."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum

from consenso.base.names import Kind, Ref
from consenso.engineering.importers.chains import OpenEnd
from consenso.engineering.importers.draft import Draft
from consenso.engineering.importers.network import DeclaredRoute, Waypoint, WaypointKind
from consenso.plant.keywords import Lie, SignalKind
from consenso.plant.layout import Heading
from consenso.plant.model import Plant
from consenso.plant.route import Route
from consenso.plant.walk import next_signal_on_plain_track

Lies = Mapping[Ref, Lie]

_MOST_ROUTES_TRIED = 1_000


class DifferenceKind(StrEnum):
    NO_SIGNAL = "no_signal"
    """Declared, but it starts at no signal that has routes."""
    MISSING = "missing"
    DIFFERENT = "different"
    EXTRA = "extra"


@dataclass(frozen=True)
class RouteDifference:
    kind: DifferenceKind
    declared: str | None
    derived: tuple[str, ...]
    reason: str


@dataclass(frozen=True)
class RouteComparison:
    declared: int
    derived: int
    matches: dict[str, str]
    """Our route for each declared one that has the same origin, points and end."""
    differences: list[RouteDifference]


def compare_routes(draft: Draft, plant: Plant) -> RouteComparison:
    return _Comparer(draft, plant).compare()


class _Comparer:
    def __init__(self, draft: Draft, plant: Plant) -> None:
        self._draft, self._plant = draft, plant
        self._signals = {placed.post: ref for ref, placed in draft.signals.items()}
        self._from: dict[Ref, list[Route]] = defaultdict(list)
        for route in plant.routes.values():
            self._from[route.origin].append(route)
        self._open_ends = {
            Heading(Ref(part.area, Kind.TRACKS, part.id), way): end.id
            for chain, parts in draft.areas.parts.items()
            for part in parts
            for way, end in chain.ends.items()
            if isinstance(end, OpenEnd) and end.id and part.reaches_end(way)
        }
        self._ends = {ref: self._end_of(route) for ref, route in plant.routes.items()}

    def compare(self) -> RouteComparison:
        declared, matches, differences = self._draft.declared.routes, {}, []
        for route in declared:
            if isinstance(found := self._find(route), RouteDifference):
                differences.append(found)
            else:
                matches[route.id] = str(found.ref)
        accounted = {
            *matches.values(),
            *(id_ for difference in differences for id_ in difference.derived),
        }
        origins = {self._signals.get(post) for post in self._draft.declared.origins.values()}
        all_to_signals = all(route.exit.kind is WaypointKind.SIGNAL for route in declared)
        for ref, ours in self._plant.routes.items() if declared else ():
            if str(ref) in accounted:
                continue
            if not ours.is_train:
                reason = "a shunting route, which the file does not declare"
            elif all_to_signals and self._ends[ref][0] is None:
                reason = "it runs to the end of the track, and the file's routes all end at signals"
            elif ours.origin not in origins:
                reason = "the file declares no route from its signal"
            else:
                reason = "the track allows it, and the file leaves it out"
            differences.append(RouteDifference(DifferenceKind.EXTRA, None, (str(ref),), reason))
        return RouteComparison(len(declared), len(self._plant.routes), matches, differences)

    def _find(self, declared: DeclaredRoute) -> Route | RouteDifference:
        def differs(kind: DifferenceKind, reason: str, *ours: Route) -> RouteDifference:
            return RouteDifference(
                kind, declared.id, tuple(str(route.ref) for route in ours), reason
            )

        post = self._draft.declared.origins.get(declared)
        if post is None or post not in self._signals:
            if declared.entry.kind is WaypointKind.SIGNAL:
                return differs(DifferenceKind.MISSING, "its signal was dropped")
            return differs(
                DifferenceKind.NO_SIGNAL,
                f"it starts at a {declared.entry.kind}, where no signal stands",
            )
        origin, lies = self._signals[post], self._lies(declared)
        if (kind := self._plant.layout.signals[origin].kind) in (
            SignalKind.BLOCK,
            SignalKind.DISTANT,
        ):
            return differs(DifferenceKind.NO_SIGNAL, f"a {kind} signal clears without a route")
        if run := next(self._runs(origin, lies, declared.exit), None):
            if len(run) == 1:
                return run[0]
            passed = ", ".join(route.origin.id for route in run[1:])
            return differs(DifferenceKind.DIFFERENT, f"here a new route starts at {passed}", *run)
        if alike := [route for route in self._from[origin] if lies.items() <= route.points.items()]:
            reason = f"the same signal and points lead elsewhere than to {declared.exit}"
            return differs(DifferenceKind.DIFFERENT, reason, *alike)
        return differs(
            DifferenceKind.MISSING,
            "its points lead to no end that takes trains: the way is broken, comes round to a "
            "section twice, or ends in a stub",
        )

    def _runs(self, origin: Ref, lies: Lies, goal: Waypoint) -> Iterator[list[Route]]:
        """Routes in a row that lead to the goal over those points, the fewest first."""
        runs = [[first] for first in self._from[origin]]
        for number, run in enumerate(runs):
            ours = {points: lie for route in run for points, lie in route.points.items()}
            if any(lies.get(points, lie) is not lie for points, lie in ours.items()):
                continue
            signal, waypoints = self._ends[run[-1].ref]
            if goal in waypoints and lies.items() <= ours.items():
                yield run
            elif signal and number < _MOST_ROUTES_TRIED and all(signal != r.origin for r in run):
                runs += ([*run, onward] for onward in self._from[signal])

    def _lies(self, declared: DeclaredRoute) -> Lies:
        lies = {}
        for junction, leg in filter(None, map(self._draft.chains.legs.get, declared.legs)):
            ref = self._draft.junctions[junction]
            if ref.kind is Kind.SLIPS:
                machine = Ref(ref.area, Kind.POINTS, ref.id + leg[0])
                lies[machine] = Lie.NORMAL if leg[1] == "1" else Lie.REVERSE
            elif ref.kind is Kind.POINTS and leg != "toe":
                lies[ref] = Lie(leg)
        return lies

    def _end_of(self, route: Route) -> tuple[Ref | None, set[Waypoint]]:
        """The next signal with routes, across any line, and what the source may call that end."""
        layout, path = self._plant.layout, route.path
        signals = []
        if route.line:
            signals += layout.signals_facing(route.line)
            path = next_signal_on_plain_track(layout, route.line)
        waypoints = set()
        for signal in filter(None, [*signals, path.signal]):
            post = self._draft.signals[signal.ref].post
            waypoints.add(Waypoint(WaypointKind.SIGNAL, post.id))
            if detector := self._draft.declared.detectors.get(post):
                waypoints.add(Waypoint(WaypointKind.DETECTOR, detector))
        if not path.signal and (end := self._open_ends.get(path.heading)):
            waypoints.add(Waypoint(WaypointKind.END, end))
        return path.signal.ref if path.signal else None, waypoints
