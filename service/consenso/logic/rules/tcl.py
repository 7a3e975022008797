"""Key Tcl (circular of 20 June 1988): takes the detection of one set of points out of every
route that needs them as flank.

The operator's declaration covers the train routes that stand when it is made, or else the next one
to be set. Each further train route that relies on the key needs it renewed.
"""

from __future__ import annotations

from collections.abc import Sequence

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Argument, Duty
from consenso.kernel.ladder import FALSE, Expr, Relay, any_of
from consenso.logic.circuit import Circuit, RelayRoom
from consenso.logic.rules.conditions import Condition
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.keys import Seal
from consenso.logic.rules.points import PointsCircuit
from consenso.logic.rules.routes import RouteCircuit


def flank_exclusion(
    room: RelayRoom,
    points: PointsCircuit,
    flanked: Sequence[RouteCircuit],
    run_over: Sequence[RouteCircuit],
    edition: Edition,
) -> None:
    ref = points.circuit.ref
    key = room.circuit(Ref(ref.area, Kind.KEYS, f"Tcl-{ref.id}"), Points=ref)
    active = key.relay("Active")
    declared_now = _commands(key, points, active, run_over)
    declared = key.relay("Declared")
    # The key covers missing detection, and not a lost module: the points' own or their section's.
    live = points.live_with_section if edition >= Edition.SECOND else points.circuit.live
    taken = [_serve(route, points, key, active, declared | declared_now, live) for route in flanked]
    key.rung(declared, (declared_now | declared) & active & ~any_of(taken), rule="TCL-6")
    for route in run_over:
        unused = key.guard(~active, "key-bars-routes-over-points", rule="TCL-4", points=ref.id)
        route.set_guards.append(unused)
        route.conditions.append(Condition(unused))

    lacking = any_of(
        route.standing & ~points.serves(route.route.flank_points[ref]) for route in flanked
    )
    flashing = key.rung("Lacking", lacking & ~points.moving, rule="TCL-2")
    key.show_choice("Lamp", {"Red": active, "FlashingWhite": flashing}, "White", "about-key-lamp")
    key.show("Active", active, "about-key-operated")
    key.show("Declared", declared, "about-tcl-declared")


def _precautions(key: Circuit) -> tuple[Argument, ...]:
    return (
        key.declaration("ShuntingStopped", "about-shunting-stopped"),
        key.declaration("VehiclesSecured", "about-vehicles-secured"),
    )


def _commands(
    key: Circuit, points: PointsCircuit, active: Relay, run_over: Sequence[RouteCircuit]
) -> Expr:
    """Up for a scan in which the precautions are declared."""
    seal = Seal(key)
    not_run_over = [
        route.circuit.guard(
            ~route.lock_on(points.section), "route-locked-over-points", rule="TCL-4"
        )
        for route in run_over
    ]
    operated = seal.command(
        key,
        "Tcl",
        "about-tcl",
        [key.guard(~active, "key-already-operated", rule="TCL-1"), *not_run_over],
        rule="TCL-6",
        declarations=_precautions(key),
    )
    seal.count(operated)
    is_active = key.guard(active, "key-not-operated", rule="TCL-3")
    again = _precautions(key)
    renewed = key.command(
        "RenewTcl",
        "about-renew-tcl",
        [is_active, *key.declared(again, rule="TCL-6")],
        rule="TCL-6",
        arguments=again,
        duty=Duty.SEALED,
    )
    unneeded = (key.declaration("NoMovementNeedsFlank", "about-no-movement-needs-flank"),)
    removed = key.command(
        "RemoveTcl",
        "about-remove-tcl",
        [is_active, *key.declared(unneeded, rule="TCL-6")],
        rule="TCL-3",
        arguments=unneeded,
        duty=Duty.SEALED,
    )
    key.latch(active, operated, reset=removed, rule="TCL-3")
    return operated | renewed


def _serve(
    route: RouteCircuit,
    points: PointsCircuit,
    key: Circuit,
    active: Expr,
    declared: Expr,
    live: Expr,
) -> Expr:
    """Gives the route this flank's guards and condition. Up when it takes the declaration."""
    circuit, ref = route.circuit, points.circuit.ref
    lie = route.route.flank_points[ref]
    missing = points.unproved | (points.trailed & points.lying(lie))
    covered: Expr = active
    takes: Expr = FALSE
    if route.route.is_train:
        covered = held = circuit.relay(f"Covered.{ref}")
        takes = circuit.rung(f"Takes.{ref}", declared & route.standing & ~covered, rule="TCL-6")
        circuit.rung(held, active & (takes | (covered & route.reusable)), rule="TCL-6")
        renewed = ~(active & missing) | declared | covered
        route.set_guards.append(key.guard(renewed, "key-needs-renewing", rule="TCL-6"))
    route.set_guards.append(
        points.circuit.guard(~points.m45 | active, "points-need-tcl-first", rule="TCL-6")
    )
    # As under form M45, the key must come before a route that has trailed points as flank.
    route.set_guards += points.can_serve(lie, unless=missing & (active | ~points.trailed))
    route.signal_guards += points.for_signal(lie, unless=active)

    # Points detected the wrong way lack no detection: they are known not to protect.
    excluded = circuit.rung(f"Excluded.{ref}", covered & missing & live, rule="TCL-1")
    guard = points.circuit.guard(
        points.serves(lie) | (excluded & ~points.moving),
        "points-not-guarding-flank",
        rule="RTE-3",
        lie=lie,
    )
    on_its_way = points.lying_or_going(lie) | (missing & points.circuit.live)
    route.conditions.append(Condition(guard, awaited=on_its_way))
    return takes
