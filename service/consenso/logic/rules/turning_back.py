"""EQP-8: a shunting move that turns back leaves no lock behind.

The move has run part of its route, and is wholly behind a signal that faces the other way. What is
left of its route is freed once a route from that signal is commanded, and either

- the move has had time to stop, or is starting back, on plain track; or
- it has run back past that signal, and left all the rest clear.

Locks drop only in running order. So a move that stands on points keeps the locks beyond it too.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from consenso.base.names import Ref
from consenso.kernel.ladder import FALSE, Expr, Relay, all_of, any_of
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.routes import RouteCircuit
from consenso.plant.layout import ROUTE_KINDS, Layout
from consenso.plant.route import Route
from consenso.plant.schema import SignalKind

SLOW_SHUNTING = 15 / 3.6
"""Metres a second. A move that is slower than this over a whole section is taken to stand."""


class TurningBack:
    def __init__(self, frame: Frame) -> None:
        self._layout = layout = frame.plant.layout
        routes_from: dict[Ref, list[RouteCircuit]] = defaultdict(list)
        for route in frame.routes.values():
            routes_from[route.route.origin].append(route)
        self._ways_back: dict[RouteCircuit, dict[int, list[RouteCircuit]]] = {}
        """For each shunting route, by the position of the section in which its move may stand."""
        self._turned: dict[RouteCircuit, Relay] = {}
        for route in frame.routes.values():
            if route.route.is_train or frame.edition < Edition.THIRD:
                continue
            places: dict[int, list[RouteCircuit]] = defaultdict(list)
            for signal, position in _places_to_turn(layout, route.route):
                if routes_from[signal] and route.sections[position].is_detected:
                    places[position] += routes_from[signal]
            if places:
                self._ways_back[route] = places
                route.turned_back = self._turned[route] = route.circuit.relay("TurnedBack")

    def write(self, carries_a_train: Callable[[RouteCircuit], Expr]) -> None:
        """After every route's locks, so a route is freed in the next scan."""
        for route, places in self._ways_back.items():
            turned = any_of(
                self._turned_at(route, position, ways, carries_a_train)
                for position, ways in places.items()
            )
            route.circuit.rung(self._turned[route], turned, rule="EQP-8")

    def _turned_at(
        self,
        route: RouteCircuit,
        position: int,
        ways: Sequence[RouteCircuit],
        carries_a_train: Callable[[RouteCircuit], Expr],
    ) -> Expr:
        locks, here = list(route.holds.values()), route.sections[position]
        inside = ~locks[position - 1] if position else route.past_signal & route.entered
        beyond = route.sections[position + 1 : -1 if route.route.may_end_occupied else None]
        no_farther = route.circuit.rung(
            f"Within.{here.circuit.name}",
            locks[position] & inside & all_of(ahead.settled for ahead in beyond),
            rule="EQP-8",
        )
        ran_back = here.settled & any_of(way.whole & way.past_signal for way in ways)
        waits: Expr = FALSE
        if not _has_junction(self._layout, route.route, here.circuit.ref):
            stood = route.circuit.timer(
                f"Stood.{here.circuit.name}",
                no_farther & here.detector.seen,
                self._time_to_stop(route.route, here.circuit.ref),
                rule="EQP-8",
            )
            commanded = any_of(way.standing for way in ways)
            starts_back = any_of(carries_a_train(way) for way in ways if way.approach[:1] == [here])
            waits = (stood & commanded) | (no_farther & here.detector.seen & starts_back)
        return waits | (no_farther & ran_back)

    def _time_to_stop(self, route: Route, section: Ref) -> float:
        """A move that ran on would by then have shown in the next section."""
        path = route.path
        at = path.sections.index(section)
        metres = path.section_metres[at + 1] - path.section_metres[at]
        return max(self._layout.practice.shunting_release, metres / SLOW_SHUNTING)


def _places_to_turn(layout: Layout, route: Route) -> Iterator[tuple[Ref, int]]:
    """Each signal that faces back, with the sections from which plain track leads to it.

    The route's last section is left out, since RTE-5 frees a move that stands there.
    """
    before_last = route.sections[:-1]
    for run in route.path.runs:
        length = layout.tracks[run.heading.track].length
        for signal in layout.signals_facing(run.heading.reversed, {*ROUTE_KINDS, SignalKind.DWARF}):
            berth = layout.berth(signal)
            if berth in before_last and run.start <= length - signal.along <= run.end:
                for position in range(before_last.index(berth), len(before_last)):
                    yield signal.ref, position
                    if _has_junction(layout, route, before_last[position]):
                        break


def _has_junction(layout: Layout, route: Route, section: Ref) -> bool:
    """Then its lock holds points, or what guards their flank."""
    junctions = (step.passage.junction for step in route.path.steps if step.passage.junction)
    return any(layout.junctions[junction].section == section for junction in junctions)
