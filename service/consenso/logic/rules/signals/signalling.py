"""All of a plant's signals, in the order in which their rungs are written."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from consenso.base.names import Ref
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, TRUE, Expr
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.conditions import Condition
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.locking_at_stop import show_unproved
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.signals.call_on import CallOn
from consenso.logic.rules.signals.head import Head, SignalWay, possible_aspects
from consenso.logic.rules.signals.line_signal import clear_by_itself, follow_main_signal
from consenso.logic.rules.signals.route_signal import clear_for_route, explain_no_route
from consenso.logic.rules.signals.stopping import hold_at_stop, stop_key
from consenso.logic.rules.signals.summing import (
    starting_signals_at_stop,
    summing_relays,
    upper_head_at_stop,
)
from consenso.logic.sealing import Gathered
from consenso.plant.aspects import speed_class
from consenso.plant.layout import SELF_CLEARING_KINDS
from consenso.plant.model import Plant
from consenso.plant.schema import SignalKind
from consenso.plant.sighting import Ahead, ahead_of_route, ahead_of_signal


class Signalling:
    def __init__(
        self,
        room: RelayRoom,
        plant: Plant,
        routes: Mapping[Ref, RouteCircuit],
        blocks: Mapping[Ref, BlockCircuit],
        edition: Edition,
    ) -> None:
        self._edition = edition
        self._room, self._plant, self._routes, self._blocks = room, plant, routes, blocks
        self.routes_from: dict[Ref, list[RouteCircuit]] = defaultdict(list)
        for route in routes.values():
            self.routes_from[route.route.origin].append(route)
        self._ways = self._find_ways()
        self.heads = self._make_heads()
        self.line_guards = {ref: Gathered[Guard]("line_guards", ref) for ref in self.heads}
        """What crossings and stations ask of each signal that clears by itself."""
        self._stops = {ref: stop_key(self.heads[ref].circuit) for ref in self._route_signals()}
        self._call_ons = {
            ref: CallOn(room, head, self.routes_from[ref])
            for ref, head in self.heads.items()
            if head.signal.call_on
        }
        for route in routes.values():
            self._add_conditions(route)
        for ref, head in self.heads.items():
            if head.signal.bracket:
                upper_head_at_stop(head, self.routes_from[ref])

    def _route_signals(self) -> list[Ref]:
        without = {*SELF_CLEARING_KINDS, SignalKind.DISTANT}
        return [
            ref for ref, signal in self._plant.layout.signals.items() if signal.kind not in without
        ]

    def _find_ways(self) -> dict[Ref, SignalWay]:
        """By route, or by the signal itself where it has none."""
        layout, with_routes = self._plant.layout, set(self._route_signals())
        return {
            ref: SignalWay(
                speed_class(route.speed) if route.speed else None, ahead_of_route(layout, route)
            )
            for ref, route in self._plant.routes.items()
        } | {
            ref: SignalWay(None, ahead_of_signal(layout, signal))
            for ref, signal in layout.signals.items()
            if ref not in with_routes
        }

    def _make_heads(self) -> dict[Ref, Head]:
        signals = self._plant.layout.signals
        own: dict[Ref | None, list[SignalWay]] = defaultdict(list)
        for ref, way in self._ways.items():
            own[ref if ref in signals else self._plant.routes[ref].origin].append(way)
        markers = {ref for ref, signal in signals.items() if signal.kind is SignalKind.MARKER}
        speeds: dict[Ahead, list[int | None]] = {
            way.ahead: []
            if way.ahead.signal in markers
            else [w.speed for w in own[way.ahead.signal]]
            for way in self._ways.values()
        }
        return {
            ref: Head(self._room, signal, possible_aspects(signal, own[ref], speeds))
            for ref, signal in signals.items()
        }

    def _add_conditions(self, route: RouteCircuit) -> None:
        circuit = self.heads[route.route.origin].circuit
        live = circuit.guard(circuit.live, "signal-module-lost", rule="GEN-1")
        route.conditions.append(Condition(live))
        for ref in route.route.flank_signals:
            route.conditions.append(self.heads[ref].guarding_flank)
        onward = self.routes_from.get(route.route.destination, [])
        starting_signals_at_stop(
            self._plant, route, self.heads, onward, self._blocks, self._edition
        )

    def hold_while(self, signal: Ref, clears_by_itself: Expr) -> Expr:
        """For a station's signal that at times clears by itself: up unless it was put to stop."""
        return hold_at_stop(self.heads[signal].circuit, self._stops[signal], clears_by_itself).holds

    def clear_signals(self) -> None:
        room, practice = self._room, self._plant.layout.practice
        v = summing_relays(room, self._routes.values())
        distants = [h for h in self.heads.values() if h.signal.kind is SignalKind.DISTANT]
        others = [h for h in self.heads.values() if h.signal.kind is not SignalKind.DISTANT]
        for head in others:
            ref = head.signal.ref
            if ref in self._stops:
                self._clear_for_routes(head, self.routes_from[ref], v)
            else:
                block = self._blocks[head.signal.heading.track]
                ready = clear_by_itself(room, head, block, self.line_guards[ref])
                head.add_way(self._ways[ref], ready)
            head.command()
            head.detect()
        ahead = {w.ahead: self.heads[w.ahead.signal] for w in self._ways.values() if w.ahead.signal}
        for head in distants:
            way = self._ways[head.signal.ref]
            on_line = self._blocks.get(head.signal.heading.track)
            head.add_way(way, follow_main_signal(head, ahead.get(way.ahead), on_line))
            head.command()
        for head in self.heads.values():
            head.light(ahead, practice)

    def _clear_for_routes(
        self, head: Head, routes: Sequence[RouteCircuit], v: Mapping[Ref, Expr]
    ) -> None:
        ended: Expr = self._stops[head.signal.ref]
        lit: Expr = FALSE
        if call_on := self._call_ons.get(head.signal.ref):
            call_on.work(ended, self._plant.layout.practice)
            lit = call_on.lit
        for route in routes:
            clear_for_route(self._room, head, route, v.get(route.route.ref, TRUE), ended | lit)
            # A written order is as good as a signal that has cleared.
            shown = route.proceed | (lit & route.whole) | route.locking
            route.circuit.latch(route.shown, shown, reset=~route.locked, rule="RTE-6")
            head.add_way(self._ways[route.route.ref], route.proceed)
        explain_no_route(head, routes)
        show_unproved(head, routes)
