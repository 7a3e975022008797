"""Signals that clear for a route: home, starting and dwarf.

SetRoute asks for the signal. The request waits only for what is on its way, such as the points
moving and the barriers falling. Anything else that is wrong, then or later, drops it, and the
signal stays at stop until the route is commanded again (GEN-5, RTE-4).
"""

from __future__ import annotations

from collections.abc import Sequence

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Cause
from consenso.kernel.ladder import Expr, all_of, any_of
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.signals.head import Head


def clear_for_route(room: RelayRoom, head: Head, route: RouteCircuit, v: Expr, ended: Expr) -> None:
    """`v` is the summing relay, and `ended` the signal's own reasons to drop a request."""
    circuit, conditions = route.circuit, route.conditions
    direct = all_of(condition.guard.holds for condition in conditions if not condition.summed)
    may_clear = all_of(guard.holds for guard in room.may_clear)
    ready = circuit.rung("Ready", route.standing & v & direct, rule="RTE-1")
    worth_waiting = all_of(condition.guard.holds | condition.awaited for condition in conditions)
    asked = route.signalled | (route.requested & (ready | ~route.proceed) & ~route.locking)
    kept = route.standing & ~ended & ~room.restart & worth_waiting & (route.proceed | may_clear)
    circuit.rung(route.requested, asked & kept, rule="RTE-4")
    circuit.rung(route.proceed, route.requested & ready, rule="RTE-1")

    head.causes += [condition.guard.as_cause(route.standing) for condition in conditions]
    waiting = route.standing & ~route.proceed
    head.causes += [guard.as_cause(waiting) for guard in room.may_clear]
    if route.stop_lock:
        locked = route.standing & route.at_stop
        head.causes.append(circuit.cause(locked, "route-locked-at-stop", rule="DEG-2"))
    dropped = route.standing & ~route.requested & ~route.at_stop
    head.causes.append(circuit.cause(dropped, "route-needs-setting-again", rule="RTE-4"))


def explain_no_route(head: Head, routes: Sequence[RouteCircuit]) -> None:
    idle = ~any_of(route.standing for route in routes)
    for route in routes:
        cancelled = idle & route.locked & ~route.entered
        nothing_shows = all_of(section.clear for section in route.approach)
        head.causes += [
            route.circuit.cause(idle & route.entered, "route-entered", rule="RTE-4"),
            *(
                _held_by_unseen_train(
                    route, cancelled & nothing_shows & ~guard.holds, guard.element
                )
                for guard in route.no_unseen_train
            ),
            route.circuit.cause(cancelled, "route-cancelled-still-locked", rule="RTE-6"),
        ]
    unset = ~any_of(route.locked for route in routes)
    head.causes.append(head.circuit.cause(unset, "signal-no-route", rule="RTE-1"))


def _held_by_unseen_train(route: RouteCircuit, applies: Expr, place: Ref) -> Cause:
    cause = route.circuit.cause
    if place.kind is Kind.BLOCKS:
        return cause(applies, "route-cancelled-train-lost", rule="RTE-6", block=place)
    return cause(applies, "route-cancelled-train-unseen", rule="RTE-6", section=place)
