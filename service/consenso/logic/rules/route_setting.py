"""What every route asks before it is set, and what its points ask of its signal."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import chain

from consenso.base.names import Kind, Ref
from consenso.base.reasons import Reason
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, TRUE, Expr, any_of
from consenso.logic.rules.conditions import Condition, ForCallOn
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.keys import Seal
from consenso.logic.rules.locking_at_stop import StopLock
from consenso.logic.rules.points import PointsCircuit
from consenso.logic.rules.route_release import TrainsLeaving, passed_sections
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.signals.summing import section_clear, why_clear
from consenso.logic.rules.turning_back import TurningBack
from consenso.plant.conflicts import Conflict, locking_section
from consenso.plant.route import Route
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


def add_track_conditions(frame: Frame) -> None:
    # Many routes ask the same of the same section, or the same points.
    clear, detected = functools.cache(section_clear), functools.cache(_points_detected)
    for wired in frame.routes.values():
        route = wired.route
        if route.is_train and frame.edition >= Edition.THIRD:
            wired.stop_lock = StopLock(wired)
        for section in map(frame.sections.__getitem__, frame.plant.sections_needed(route)):
            purpose = why_clear(route, section.circuit.ref)
            wired.conditions.append(clear(section, *purpose, route.is_train))
            if route.line:
                for guard in section.supervised:
                    wired.conditions.append(Condition(guard, TRUE, ForCallOn.WAIVED))
        for ref, lie in _points_without_tcl(frame, wired):
            purpose = _why_detected(frame, route, ref)
            wired.conditions.append(detected(frame.points[ref], lie, *purpose))


def _why_detected(frame: Frame, route: Route, points: Ref) -> tuple[str, str]:
    """The code and the rule under which the route needs these points."""
    if points in route.points:
        return "points-not-detected", "RTE-1"
    if points in route.overlap.points:
        return "points-not-detected-in-overlap", "ACE-2"
    if points in frame.plant.stations[route.ref.area].tcl:
        return "points-not-guarding-overlap", "TCL-5"
    return "points-not-guarding-flank", "RTE-3"


def _points_detected(points: PointsCircuit, lie: Lie, code: str, rule: str) -> Condition:
    guard = points.circuit.guard(points.serves(lie), code, rule=rule, lie=lie)
    return Condition(guard, awaited=points.lying_or_going(lie))


def _points_without_tcl(frame: Frame, wired: RouteCircuit) -> list[tuple[Ref, Lie]]:
    keyed = frame.plant.tcl_points(wired.route)
    return [(ref, lie) for ref, lie in wired.route.all_points.items() if ref not in keyed]


def lock_routes(frame: Frame) -> None:
    layout, practice = frame.plant.layout, frame.plant.layout.practice
    ending_at: dict[Ref | None, list[RouteCircuit]] = defaultdict(list)
    leaving: dict[Ref | None, list[RouteCircuit]] = defaultdict(list)
    for wired in frame.routes.values():
        ending_at[wired.route.destination].append(wired)
        leaving[layout.berth(layout.signals[wired.route.origin])].append(wired)
    # Many routes have the same conflict with another, and ask the same of the same points.
    against = functools.cache(functools.partial(_conflict_guards, frame, {}))
    over = functools.cache(functools.partial(_points_guards, frame))
    trains_leaving, turning_back = TrainsLeaving(frame.edition), TurningBack(frame)
    for name, station in frame.plant.stations.items():
        if not station.routes:
            continue
        key = frame.room.circuit(Ref(name, Kind.KEYS, "Release"))
        seal = Seal(key)
        used: Expr = FALSE
        for wired in map(frame.routes.__getitem__, station.routes):
            route = wired.route
            # One use a scan, so that the counter misses none.
            key_free = key.guard(~used, "key-in-use", rule="GEN-6")
            _ask_of_the_track(frame, wired)
            wired.take_commands(
                _guards(frame, wired, against, over),
                ending_at[route.origin],
                seal,
                key_free,
                practice,
            )
            used |= wired.release_started | wired.declared_passed
            used = wired.circuit.rung("KeyUsed", used, rule="GEN-6")
            line = []
            if route.line:
                line = frame.blocks[route.line.track].line_sections(route.line.direction)
            exits = leaving[route.sections[-1]] if route.ends_in_berth else []
            gone_on = any_of(map(trains_leaving.by, exits))
            wired.hold(passed_sections(wired, line, gone_on, practice))
        seal.count(used)
    turning_back.write(trains_leaving.by)
    trains_leaving.write()
    _gather_section_locks(frame)


def _conflict_guards(
    frame: Frame, grounds: dict[Conflict, Guard], conflict: Conflict
) -> list[Guard]:
    """`grounds` keeps the guards of later grounds, which many conflicts have in common."""
    guards = [_ground_guard(frame, conflict)]
    if later := conflict.outlasted_by:
        if later not in grounds:
            grounds[later] = _ground_guard(frame, later)
        guards.append(grounds[later])
    return guards


def _ground_guard(frame: Frame, ground: Conflict) -> Guard:
    other, (code, parameters) = frame.routes[ground.other], ground.why
    refusal = Reason(_REFUSALS[code], ground.rule, other.circuit.name, parameters)
    return Guard(~other.holds[ground.until], ground.other, refusal)


def _points_guards(frame: Frame, ref: Ref, lie: Lie) -> list[Guard]:
    return [frame.points[ref].in_service(), *frame.points[ref].can_serve(lie)]


def _guards(
    frame: Frame,
    wired: RouteCircuit,
    against: Callable[[Conflict], list[Guard]],
    over: Callable[[Ref, Lie], list[Guard]],
) -> Iterator[Guard]:
    route = wired.route
    yield from (*frame.room.may_move, *wired.first_guards)
    yield from chain.from_iterable(map(against, frame.plant.conflicts[route.ref]))
    yield from wired.set_guards
    if route.line and not wired.stop_lock:
        yield from frame.blocks[route.line.track].can_take(route.line.direction)
    for ref, lie in _points_without_tcl(frame, wired):
        yield from over(ref, lie)


def _ask_of_the_track(frame: Frame, wired: RouteCircuit) -> None:
    """The guards in which SetRoute and LockRoute differ."""
    route = wired.route
    if route.line and wired.stop_lock:
        block = frame.blocks[route.line.track]
        wired.signal_guards += block.can_take(route.line.direction)
        # LockRoute's own guards are read first, and must not hide these plainer causes.
        opposed = block.no_departure([route.line.direction.opposite], rule="BLK-1")
        wired.lock_guards += [*frame.room.may_move, *wired.first_guards, *opposed]
        wired.lock_guards += block.can_take_at_stop(route.line.direction)
    # Commanding a locked route again only asks for the signal, so it must be able to clear.
    wired.signal_guards += (
        section.circuit.guard(~wired.locked | section.settled, "section-not-clear", rule="RTE-4")
        for section in map(frame.sections.__getitem__, frame.plant.sections_needed(route))
    )


def _gather_section_locks(frame: Frame) -> None:
    held: dict[Ref, list[Expr]] = defaultdict(list)
    overlapped: dict[Ref, list[Expr]] = defaultdict(list)
    for wired in frame.routes.values():
        for ref, lock in wired.holds.items():
            held[ref].append(lock)
        for ref in wired.route.overlap.sections:
            overlapped[ref].append(wired.locked)
        for ref, on in wired.in_overlap:
            overlapped[ref].append(on)
    for ref, section in frame.sections.items():
        section.gather_locks(held[ref], overlapped[ref])


def drive_points(frame: Frame) -> None:
    layout = frame.plant.layout
    calls: dict[Ref, dict[Lie, list[Expr]]] = defaultdict(lambda: defaultdict(list))
    locks: dict[Ref, dict[Ref, Expr]] = defaultdict(dict)
    for wired in frame.routes.values():
        for ref, lie in wired.route.all_points.items():
            calls[ref][lie].append(wired.signalled | wired.locking)
            locks[ref][wired.route.ref] = wired.lock_on(locking_section(layout, wired.route, ref))
    for ref, points in frame.points.items():
        points.drive(calls[ref], locks[ref], layout.practice)
