"""A station that is switched out (ACE-7): its through routes carry trains with no operator.

A train that comes toward the station sets its routes, under the same guards as the operator's
command, and they are cancelled again if it does not come after all. Where one track is worked both
ways, the line beyond must be open to the train too, so that two trains cannot meet at the station.
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, TRUE, Expr, all_of, any_of
from consenso.logic.circuit import RelayRoom, guard_on
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.signals.signalling import Signalling
from consenso.plant.model import Plant
from consenso.plant.stations import Station


class SwitchOut:
    def __init__(self, room: RelayRoom, plant: Plant, station: Station) -> None:
        self._room, self._plant, self._station = room, plant, station
        self._key = room.circuit(Ref(station.name, Kind.KEYS, "SwitchOut"))
        self.out = self._key.relay("Active")

    def attended(self, unless: Expr = FALSE) -> Guard:
        return self._key.guard(~self.out | unless, "station-switched-out", rule="ACE-7")

    def take_commands(self, frame: Frame, levers: Sequence[tuple[Ref, Expr]]) -> None:
        key, routes, sections = self._key, frame.routes, frame.sections
        through = [ref for run in self._station.through_runs for ref in run]
        running = dict.fromkeys(
            section for ref in through for section in routes[ref].route.sections
        )
        guards = [key.guard(~self.out, "station-switched-out-already", rule="ACE-7")]
        guards += [
            guard_on(s, sections[s].settled, "section-not-clear", rule="ACE-7") for s in running
        ]
        for ref in self._station.routes:
            route = routes[ref]
            idle = ~route.locked | (route.proceed if ref in through else FALSE)
            guards.append(route.circuit.guard(idle, "route-bars-switching-out", rule="ACE-7"))
        guards += [guard_on(ref, ~on, "cabin-lever-reversed", rule="ACE-7") for ref, on in levers]
        guards += [
            points.circuit.guard(~points.key_freed, "points-key-freed", rule="ACE-7")
            for ref, points in frame.points.items()
            if points.by_hand and ref.area == self._station.name
        ]
        guards += [
            zone.not_possessed
            for zone in frame.zones.values()
            if any(route.route.ref in through for route in zone.barred)
        ]
        out = key.command("SwitchOut", "about-switch-out", guards, rule="ACE-7")
        is_out = key.guard(self.out, "station-switched-in-already", rule="ACE-7")
        in_ = key.command("SwitchIn", "about-switch-in", [is_out], rule="ACE-7")
        key.latch(self.out, out, reset=in_, rule="ACE-7")
        key.show("Active", self.out, "about-key-operated")

    def carry_trains(self, frame: Frame, signalling: Signalling) -> None:
        routes, sections, blocks = frame.routes, frame.sections, frame.blocks
        for refs in self._station.through_runs:
            run = [routes[ref] for ref in refs]
            due = self._due(run, blocks)
            for before, route in itertools.pairwise([None, *run]):
                assert route is not None
                if before:
                    due = self._follow(frame, before, route, due, signalling)
                ready = signalling.hold_while(route.route.origin, self.out)
                ready &= all_of(
                    sections[s].settled for s in self._plant.sections_needed(route.route)
                )
                if line := route.route.line:
                    blocks[line.track].ask_by_itself(line.direction, self.out, due)
                    ready &= blocks[line.track].open_to(line.direction)
                route.set_by_itself = route.circuit.rung(
                    "SetByItself", self.out & due & ready & ~route.requested, rule="ACE-7"
                )
                route.cancelled_by_itself = route.circuit.rung(
                    "CancelledByItself", self.out & ~due & route.standing, rule="ACE-7"
                )
        for ref in self._station.routes:
            route = routes[ref]
            route.set_guards.put_first(self.attended(unless=route.set_by_itself))
            route.cancel_guards.append(self.attended(unless=route.cancelled_by_itself))

    def _due(self, run: Sequence[RouteCircuit], blocks: Mapping[Ref, BlockCircuit]) -> Expr:
        """Up while a train is coming to the home signal."""
        first, line = run[0], run[-1].route.line
        beyond = blocks[line.track].open_to(line.direction) if line else TRUE
        if self._room.has_links:
            # The daemon of the station in rear hears only from this one.
            beyond = first.circuit.rung("OpenBeyond", beyond, rule="ACE-7")
        for block in blocks.values():
            for way, home in block.block.homes.items():
                if home == first.route.origin:
                    block.pass_on(way, self.out, self.attended(unless=beyond))
                    return first.circuit.rung("Due", block.brings_a_train(way), rule="ACE-7")
        approaching = any_of(section.detector.seen for section in first.approach)
        return first.circuit.rung("Due", approaching, rule="ACE-7")

    def _follow(
        self,
        frame: Frame,
        arrival: RouteCircuit,
        onward: RouteCircuit,
        due: Expr,
        signalling: Signalling,
    ) -> Expr:
        circuit, home = onward.circuit, signalling.heads[arrival.route.origin]
        none_unseen = (guard.holds for guard in frame.unseen.none_in(arrival.route.sections[-1]))
        gone = ~arrival.locked & arrival.sections[-1].settled & all_of(none_unseen)
        received = circuit.latch("Received", arrival.entered, reset=gone, rule="ACE-7")
        back = onward.entered & home.at_stop & ~arrival.standing
        normal = circuit.latch("HomeNormal", back, reset=~onward.locked, rule="ACE-7")
        onward.may_end = ~self.out | normal
        return circuit.rung("Due", due | received, rule="ACE-7")
