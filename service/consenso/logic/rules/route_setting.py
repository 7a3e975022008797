"""What every route asks before it is set, and what its points ask of its signal."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import chain

from consenso.base.names import Kind, Ref
from consenso.base.reasons import Reason
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, Expr, any_of
from consenso.logic.rules.conditions import Condition
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.keys import Seal
from consenso.logic.rules.route_release import TrainsLeaving, passed_sections
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.signals.summing import track_conditions
from consenso.plant.conflicts import Conflict, locking_section
from consenso.plant.schema import Lie

_REFUSALS = {
    "conflict-opposing-departures": "route-conflict-opposing-departures",
    "conflict-shared-section": "route-conflict-shared-section",
    "conflict-points-differ": "route-conflict-points-differ",
    "conflict-flank-signal": "route-conflict-flank-signal",
    "conflict-facing-dwarf": "route-conflict-facing-dwarf",
    "conflict-in-overlap": "route-conflict-in-overlap",
    "conflict-cuts-run-out": "route-conflict-cuts-run-out",
    "conflict-listed": "route-conflict-listed",
    "conflict-listed-because": "route-conflict-listed-because",
}
"""For each ground of a conflict, the code of the refusal that it leads to."""


def add_track_conditions(frame: Frame, one: RouteCircuit) -> None:
    route, plant = one.route, frame.plant
    track = [frame.sections[ref] for ref in plant.sections_needed(route)]
    one.conditions += track_conditions(route, track)
    for ref, lie in _points_without_tcl(frame, one):
        points = frame.points[ref]
        guard, serves = points.circuit.guard, points.serves(lie)
        if ref in route.points:
            detected = guard(serves, "points-not-detected", rule="RTE-1", lie=lie)
        elif ref in route.overlap.points:
            detected = guard(serves, "points-not-detected-in-overlap", rule="ACE-2", lie=lie)
        elif ref in plant.stations[route.ref.area].tcl:
            detected = guard(serves, "points-not-guarding-overlap", rule="TCL-5", lie=lie)
        else:
            detected = guard(serves, "points-not-guarding-flank", rule="RTE-3", lie=lie)
        one.conditions.append(Condition(detected, awaited=points.lying_or_going(lie)))


def _points_without_tcl(frame: Frame, one: RouteCircuit) -> list[tuple[Ref, Lie]]:
    keyed = frame.plant.tcl_points(one.route)
    return [(ref, lie) for ref, lie in one.route.all_points.items() if ref not in keyed]


def lock_routes(frame: Frame) -> None:
    layout, practice = frame.plant.layout, frame.plant.layout.practice
    ending_at: dict[Ref | None, list[RouteCircuit]] = defaultdict(list)
    leaving: dict[Ref | None, list[RouteCircuit]] = defaultdict(list)
    for one in frame.routes.values():
        ending_at[one.route.destination].append(one)
        leaving[layout.berth(layout.signals[one.route.origin])].append(one)
    # Many routes have the same conflict with another, and ask the same of the same points.
    against = functools.cache(functools.partial(_conflict_guards, frame))
    over = functools.cache(functools.partial(_points_guards, frame))
    trains_leaving = TrainsLeaving(frame.edition)
    for name, station in frame.plant.stations.items():
        if not station.routes:
            continue
        key = frame.room.circuit(Ref(name, Kind.KEYS, "Release"))
        seal = Seal(key)
        used: Expr = FALSE
        for one in map(frame.routes.__getitem__, station.routes):
            route = one.route
            # One use a scan, so that the counter misses none.
            key_free = key.guard(~used, "key-in-use", rule="GEN-6")
            one.take_commands(
                _guards(frame, one, against, over),
                ending_at[route.origin],
                seal,
                key_free,
                practice,
            )
            used = one.circuit.rung("KeyUsed", used | one.release_started, rule="GEN-6")
            line = []
            if route.line:
                line = frame.blocks[route.line.track].line_sections(route.line.direction)
            exits = leaving[route.sections[-1]] if route.ends_in_berth else []
            gone_on = any_of(map(trains_leaving.by, exits))
            one.hold(passed_sections(one, line, gone_on, practice))
        seal.count(used)
    trains_leaving.write()
    _gather_section_locks(frame)


def _conflict_guards(frame: Frame, conflict: Conflict) -> list[Guard]:
    locks = frame.routes[conflict.other].holds
    guards = []
    for ground in filter(None, (conflict, conflict.outlasted_by)):
        code, parameters = ground.why
        refusal = Reason(_REFUSALS[code], ground.rule, str(ground.other), parameters)
        guards.append(Guard(~locks[ground.until], ground.other, refusal))
    return guards


def _points_guards(frame: Frame, ref: Ref, lie: Lie) -> list[Guard]:
    return [frame.points[ref].in_service(), *frame.points[ref].can_serve(lie)]


def _guards(
    frame: Frame,
    one: RouteCircuit,
    against: Callable[[Conflict], list[Guard]],
    over: Callable[[Ref, Lie], list[Guard]],
) -> Iterator[Guard]:
    route = one.route
    yield from (*frame.room.may_move, *one.first_guards)
    yield from chain.from_iterable(map(against, frame.plant.conflicts[route.ref]))
    yield from one.set_guards
    if route.line:
        yield from frame.blocks[route.line.track].can_take(route.line.direction)
    for ref, lie in _points_without_tcl(frame, one):
        yield from over(ref, lie)
    # Commanding a locked route again only asks for the signal, so it must be able to clear.
    for section in map(frame.sections.__getitem__, frame.plant.sections_needed(route)):
        yield section.circuit.guard(
            ~one.locked | section.settled, "section-not-clear", rule="RTE-4"
        )


def _gather_section_locks(frame: Frame) -> None:
    held: dict[Ref, list[Expr]] = defaultdict(list)
    overlapped: dict[Ref, list[Expr]] = defaultdict(list)
    for one in frame.routes.values():
        for ref, lock in one.holds.items():
            held[ref].append(lock)
        for ref in one.route.overlap.sections:
            overlapped[ref].append(one.locked)
    for ref, section in frame.sections.items():
        section.gather_locks(held[ref], overlapped[ref])


def drive_points(frame: Frame) -> None:
    layout = frame.plant.layout
    calls: dict[Ref, dict[Lie, list[Expr]]] = defaultdict(lambda: defaultdict(list))
    locks: dict[Ref, dict[Ref, Expr]] = defaultdict(dict)
    for one in frame.routes.values():
        for ref, lie in one.route.all_points.items():
            calls[ref][lie].append(one.accepted)
            locks[ref][one.route.ref] = one.lock_on(locking_section(layout, one.route, ref))
    for ref, points in frame.points.items():
        points.drive(calls[ref], locks[ref], layout.practice)
