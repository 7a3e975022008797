"""The ways in which a person can have points moved."""

from __future__ import annotations

from consenso.assurance.proof.properties.watch import Witness
from consenso.base.names import Ref
from consenso.kernel.ladder import Expr, any_of
from consenso.plant.schema import Lie


def starts_to_move(watch: Witness, points: Ref) -> Expr:
    """The motor starts, or the key of hand points is let out."""
    if watch.layout.points[points].by_hand:
        return watch.rises(watch.output(points, "KeyRelease"))
    return any_of(watch.rises(watch.motor(points, lie)) for lie in Lie)


def has_sealed_key(watch: Witness, points: Ref) -> bool:
    machine = watch.layout.points[points]
    return not machine.by_hand and machine.section not in watch.layout.undetected


def forced(watch: Witness, points: Ref, lie: Lie) -> Expr:
    return watch.done(points, f"Force{lie.title()}", required=has_sealed_key(watch, points))


def by_maintainer(watch: Witness, points: Ref, lie: Lie) -> Expr:
    inside = any(points in zone.inside for zone in watch.plant.zones.values())
    required = inside and not watch.layout.points[points].by_hand
    return watch.done(points, f"Move{lie.title()}", required=required)


def thrown(watch: Witness, points: Ref, lie: Lie) -> Expr:
    """Singly, by anyone."""
    has_motor = not watch.layout.points[points].by_hand
    ordinary = watch.done(points, f"Throw{lie.title()}", required=has_motor)
    return ordinary | forced(watch, points, lie) | by_maintainer(watch, points, lie)
