"""The signals that protect one side of a crossing: starting signals, or one signal of the line."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from consenso.base.names import Ref
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, TRUE, Expr, any_of
from consenso.logic.rules.conditions import Condition, ForCallOn
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.signals.signalling import Signalling
from consenso.plant.crossings.sides import Side
from consenso.plant.keywords import SignalKind


class Protector:
    def __init__(self, frame: Frame, signalling: Signalling, side: Side) -> None:
        self.side = side
        self.block = frame.blocks[side.heading.track]
        self.routes = [frame.routes[route.ref] for route in side.departures]
        self.head = signalling.heads[side.signal.ref] if side.signal else None
        self._line_guards = signalling.line_guards
        self.shows_proceed = any_of(route.proceed for route in self.routes)
        self.passed = any_of(route.just_entered for route in self.routes)
        """Up for a scan as a train passes the signal."""
        self.wanted = any_of(route.standing for route in self.routes)
        """A train needs the signal."""
        if side.signal and self.head:
            way = side.heading.direction
            order = self.block.sections_toward(way)
            berth = frame.plant.layout.berth(side.signal)
            beyond = next(n for n, section in enumerate(order, 1) if section.circuit.ref == berth)
            approach = [section for section in order[:beyond] if section.circuit.ref in side.zone]
            departing = FALSE if side.command_point else self.block.departure_set[way]
            self.shows_proceed, self.passed = self.head.proceed, order[beyond].dropped
            near = departing | self.block.failures.shows_train(
                approach, way, side.signal.ref, self.passed
            )
            self.wanted = self.block.direction[way] & near
            # A block signal has its own section, which holds all this and more.
            if side.signal.kind is not SignalKind.BLOCK:
                self._line_guards[side.signal.ref] += [
                    section.circuit.guard(section.settled, "section-not-clear", rule="PLA-4")
                    for section in order[beyond:]
                    if section.circuit.ref in side.zone
                ]
        else:
            self.passed |= self.block.entry[side.heading.direction]

    def require(
        self,
        guards: Iterable[Guard],
        waived: Mapping[Ref, Expr] | None = None,
        awaited: Expr = TRUE,
    ) -> None:
        """`waived` takes them out of a departure's conditions."""
        for guard in guards:
            if self.head:
                self._line_guards[self.head.signal.ref].append(guard)
            for route in self.routes:
                excluded = (waived or {}).get(route.route.ref, FALSE)
                self.require_of(route.route.ref, guard.holding(guard.holds | excluded), awaited)

    def require_of(self, ref: Ref, guard: Guard, awaited: Expr = TRUE) -> None:
        """Of one departure, or of the line's signal."""
        for route in self.routes:
            if route.route.ref == ref:
                route.conditions.append(Condition(guard, awaited, ForCallOn.ON_SIGHT))
        if self.head and self.head.signal.ref == ref:
            self._line_guards[ref].append(guard)
