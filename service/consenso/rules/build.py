"""Turns a plant into its program. The order of the steps here is the order of the scan."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from consenso.interface.circuit import RelayRoom
from consenso.interface.declarations import Guard, Logic
from consenso.ladder import FALSE, Expr
from consenso.names import Kind, Ref
from consenso.plant.layout import Crossing, Heading
from consenso.plant.model import Plant
from consenso.plant.schema import Direction, Lie
from consenso.rules.block import BlockCircuit
from consenso.rules.crossings.automatic import automatic_crossings
from consenso.rules.keys import Seal
from consenso.rules.line_train import remember_train
from consenso.rules.points import PointsCircuit
from consenso.rules.route_release import passed_sections
from consenso.rules.routes import RouteCircuit
from consenso.rules.sections import SectionCircuit
from consenso.rules.signals import SignalCircuit


def build_logic(plant: Plant) -> Logic:
    """The plant's rungs, with every terminal, indication, alarm and command."""
    build = _Build(plant)
    build.lock_routes()
    build.drive_points()
    for block in build.blocks.values():
        block.follow_routes()
        remember_train(build.room, block)
    build.clear_signals(build.work_crossings())
    return build.room.logic()


class _Build:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.layout = layout = plant.layout
        self.room = room = RelayRoom()
        for ref, module in plant.modules.items():
            live = room.module(ref, module.serves)
            room.circuit(ref).alarm("Lost", ~live, "No fresh data comes from it", rule="GEN-1")
        self.sections = {ref: SectionCircuit(room, ref, layout.practice) for ref in layout.sections}
        self.points = {
            ref: PointsCircuit(room, points, self.sections[points.section])
            for ref, points in layout.points.items()
        }
        self.routes = {
            ref: RouteCircuit(room, route, self.sections) for ref, route in plant.routes.items()
        }
        departures: dict[Heading | None, list[RouteCircuit]] = defaultdict(list)
        for one in self.routes.values():
            departures[one.route.line].append(one)
        self.blocks = {
            track: BlockCircuit(
                room, block, self.sections, {w: departures[Heading(track, w)] for w in Direction}
            )
            for track, block in plant.blocks.items()
        }

    def lock_routes(self) -> None:
        ending_at: dict[Ref, list[RouteCircuit]] = defaultdict(list)
        leaving: dict[Ref, list[RouteCircuit]] = defaultdict(list)
        by_station: dict[str, list[RouteCircuit]] = defaultdict(list)
        for one in self.routes.values():
            ending_at[one.route.destination].append(one)
            by_station[one.route.ref.area].append(one)
            for berth in one.route.approach[:1]:
                leaving[berth].append(one)
        practice = self.layout.practice
        for station, routes in by_station.items():
            key = self.room.circuit(Ref(station, Kind.KEYS, "Release"))
            seal = Seal(key)
            used: Expr = FALSE
            for one in routes:
                route = one.route
                # One use a scan, so that the counter misses none.
                key_free = key.guard(~used, "is in use for another route", rule="GEN-6")
                one.take_commands(
                    self._guards(one), ending_at[route.origin], seal, key_free, practice
                )
                used = one.circuit.rung("KeyUsed", used | one.release_started, rule="GEN-6")
                line = []
                if route.line:
                    line = self.blocks[route.line.track].line_sections(route.line.direction)
                exits = leaving[route.sections[-1]] if route.ends_in_berth else []
                one.hold(passed_sections(one, line, exits, practice))
            seal.count(used)
        self._gather_section_locks()

    def _guards(self, one: RouteCircuit) -> Iterator[Guard]:
        route = one.route
        for conflict in self.plant.conflicts[route.ref]:
            lock = self.routes[conflict.other].holds[conflict.until]
            yield Guard(~lock, conflict.rule, conflict.other, f"is locked: {conflict.reason}")
        if route.line:
            yield from self.blocks[route.line.track].can_take(route.line.direction)
        for ref, lie in route.all_points.items():
            yield from self.points[ref].can_serve(lie)
        # Commanding a locked route again only asks for the signal, so it must be able to clear.
        for section in self._track_of(one):
            yield section.circuit.guard(~one.locked | section.settled, "is not clear", rule="RTE-4")

    def _track_of(self, one: RouteCircuit) -> list[SectionCircuit]:
        return [self.sections[ref] for ref in self.plant.sections_needed(one.route)]

    def _gather_section_locks(self) -> None:
        held: dict[Ref, list[Expr]] = defaultdict(list)
        overlapped: dict[Ref, list[Expr]] = defaultdict(list)
        for one in self.routes.values():
            for ref, lock in one.holds.items():
                held[ref].append(lock)
            for ref in one.route.overlap.sections:
                overlapped[ref].append(one.locked)
        for ref, section in self.sections.items():
            section.gather_locks(held[ref], overlapped[ref])

    def drive_points(self) -> None:
        calls: dict[Ref, dict[Lie, list[Expr]]] = defaultdict(lambda: defaultdict(list))
        locks: dict[Ref, dict[Ref, Expr]] = defaultdict(dict)
        for one in self.routes.values():
            for ref, lie in one.route.all_points.items():
                calls[ref][lie].append(one.accepted)
                locks[ref][one.route.ref] = one.lock_on(self.layout.points[ref].section)
        for ref, points in self.points.items():
            points.drive(calls[ref], locks[ref], self.layout.practice)

    def work_crossings(self) -> dict[Ref, list[Guard]]:
        by_line: dict[str, list[Crossing]] = defaultdict(list)
        for crossing in self.layout.crossings.values():
            by_line[crossing.ref.area].append(crossing)
        consents: dict[Ref, list[Guard]] = {}
        for name, crossings in by_line.items():
            line = self.layout.lines[name]
            consents |= automatic_crossings(self.room, self.layout, line, crossings, self.blocks)
        return consents

    def clear_signals(self, crossing_consents: dict[Ref, list[Guard]]) -> None:
        signals = {ref: SignalCircuit(self.room, one) for ref, one in self.layout.signals.items()}
        for ref, one in self.routes.items():
            consents = crossing_consents.get(ref, [])
            if line := one.route.line:
                consents = [*self.blocks[line.track].consents(line.direction), *consents]
            signals[one.route.origin].add_route(one, self.points, self._track_of(one), consents)
        for signal in signals.values():
            signal.light()
