"""Points: detection, locking and the motor.

The motor starts only in the scan of the command that asks for it, so nothing moves later by
itself (GEN-5), except trap points as they go back. Once started it finishes the throw even if the
section becomes occupied, because points left half way are worse than either position.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.base.reasons import phrase
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, Expr, all_of, any_of
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.maintenance import under_maintenance
from consenso.logic.rules.sections import SectionCircuit
from consenso.logic.sealing import Gathered, Late
from consenso.plant.layout import Points
from consenso.plant.schema import Lie, Practice


class Restoring(NamedTuple):
    """How trap points go back (EQP-2)."""

    lie: Lie
    held_open: Expr
    """A route has them locked the other way."""
    empty: Expr


class PointsCircuit:
    restoring = Late[Restoring | None](None)

    def __init__(self, room: RelayRoom, points: Points, section: SectionCircuit) -> None:
        self.circuit = circuit = room.circuit(points.ref, Section=points.section)
        self.section = points.section
        self.live_with_section = all_of(dict.fromkeys([circuit.live, section.circuit.live]))
        self._section = section
        self._may_move = room.may_move
        self._restart = room.restart
        self.can_serve = functools.cache(self._can_serve)
        contact = {
            lie: circuit.input(f"Detected{lie.title()}", phrase("about-points-detected", lie=lie))
            for lie in Lie
        }
        self._motor = {
            lie: circuit.output(f"Motor{lie.title()}", phrase("about-points-motor", lie=lie))
            for lie in Lie
        }
        self._detected = {
            lie: circuit.rung(lie.title(), contact[lie] & ~contact[lie.opposite], rule="GEN-1")
            for lie in Lie
        }
        self.moving = any_of(self._motor.values())
        self._locked = circuit.relay("Locked")
        self.undetected = ~any_of(self._detected.values())
        unlocked = circuit.guard(~self._locked, "points-locked", rule="RTE-2")
        self.m45 = under_maintenance(circuit, [unlocked], rule="TCL-6")
        # Made once, as every route over the points asks for them.
        self._lying = {lie: self._detected[lie] & ~self.moving for lie in Lie}
        self._serves = {lie: self._lying[lie] & ~self.m45 for lie in Lie}
        self._lying_or_going = {lie: self._lying[lie] | self._motor[lie] for lie in Lie}
        self.unproved = self.undetected | self.m45
        self.throw_guards = Gathered[Guard]("throw_guards", points.ref)
        circuit.alarm(
            "ContradictoryDetection",
            contact[Lie.NORMAL] & contact[Lie.REVERSE],
            "alarm-points-contradictory",
            rule="GEN-1",
        )

    def __str__(self) -> str:
        return str(self.circuit.ref)

    def lying(self, lie: Lie) -> Expr:
        return self._lying[lie]

    def serves(self, lie: Lie) -> Expr:
        """Under maintenance, detection proves nothing."""
        return self._serves[lie]

    def in_service(self) -> Guard:
        return self.circuit.guard(~self.m45, "under-m45", rule="TCL-6")

    def lying_or_going(self, lie: Lie) -> Expr:
        return self._lying_or_going[lie]

    def _can_serve(self, lie: Lie, unless: Expr = FALSE) -> Sequence[Guard]:
        """The points lie that way already, or they may start to move."""
        there = self.lying_or_going(lie) | (unless & ~self.moving)
        guard = self.circuit.guard
        return [
            guard(self.circuit.live, "points-module-lost", rule="GEN-1"),
            guard(there | ~self._locked, "points-locked-elsewhere", rule="RTE-2", lie=lie),
            guard(there | ~self.moving, "points-moving", rule="RTE-2"),
            self._section.circuit.guard(
                there | self._section.settled,
                "section-bars-throw",
                rule="RTE-2",
                points=self.circuit.ref.id,
            ),
        ]

    def drive(
        self, calls: Mapping[Lie, Sequence[Expr]], locks: Mapping[Ref, Expr], practice: Practice
    ) -> None:
        """`calls` are the routes accepted in this scan, and `locks` those that hold the points."""
        circuit = self.circuit
        routed = {
            lie: circuit.rung(f"Called{lie.title()}", any_of(calls.get(lie, ())), rule="RTE-1")
            for lie in Lie
        }
        free = [
            *(
                circuit.guard(~on, "points-locked-by-route", rule="RTE-2", route=by)
                for by, on in locks.items()
            ),
            circuit.guard(~self._locked, "points-just-unlocked", rule="RTE-2"),
        ]
        thrown: dict[Lie, Expr] = dict.fromkeys(Lie, FALSE)
        for lie in Lie:
            unopposed = circuit.guard(~thrown[lie.opposite], "points-being-thrown", rule="RTE-2")
            thrown[lie] = circuit.command(
                f"Throw{lie.title()}",
                phrase("about-throw-points", lie=lie),
                [*self._may_move, *self.throw_guards, *free, unopposed, *self.can_serve(lie)],
                rule="RTE-2",
            )
        overdue = circuit.timer("Overdue", self.moving, practice.points_throw, rule="RTE-2")
        if trap := self.restoring:
            thrown[trap.lie] |= self._restore(trap, any_of(locks.values()), any_of(thrown.values()))
        for lie in Lie:
            asked = ((routed[lie] & ~self.m45) | thrown[lie]) & ~routed[lie.opposite]
            may_start = ~self._locked & self._section.settled & ~self._motor[lie.opposite]
            runs = ((self._motor[lie] & ~self._restart) | (asked & may_start)) & circuit.live
            circuit.rung(self._motor[lie], runs & ~self._detected[lie] & ~overdue, rule="RTE-2")
        circuit.rung(self._locked, any_of(locks.values()), rule="RTE-2")
        self._indicate(overdue)

    def _restore(self, trap: Restoring, locked: Expr, by_hand: Expr) -> Expr:
        """One try, as soon as they are free and clear. If they stay open, that is an alarm."""
        circuit = self.circuit
        owed = circuit.relay("RestoreOwed")
        free = ~locked & ~self._locked & self._section.settled & ~self.moving
        lapsed = by_hand | self._restart
        due = circuit.rung("RestoreDue", owed & free & ~lapsed, rule="EQP-2")
        circuit.rung(owed, trap.held_open | (owed & ~due & ~lapsed), rule="EQP-2")
        circuit.alarm(
            "TrapOpen",
            self.lying(trap.lie.opposite) & ~self._locked & ~owed,
            "alarm-trap-open",
            rule="EQP-2",
            edition=Edition.SECOND,
        )
        return due & trap.empty & ~self.m45 & all_of(guard.holds for guard in self._may_move)

    def _indicate(self, overdue: Expr) -> None:
        circuit = self.circuit
        detected = any_of(self._detected.values())
        arrived = circuit.rising("Arrived", detected, rule="RTE-2")
        failed = circuit.latch("Failed", overdue, reset=arrived, rule="RTE-2")
        position = {"Moving": self.moving} | {lie.title(): self._detected[lie] for lie in Lie}
        circuit.show_choice("Position", position, "Unknown", "about-points-position")
        circuit.show("Locked", self._locked, "about-points-locked")
        circuit.alarm("ThrowFailed", failed, "alarm-throw-failed", rule="RTE-2")
        circuit.alarm(
            "DetectionLost",
            ~detected & ~self.moving,
            "alarm-points-detection-lost",
            rule="GEN-1",
        )
