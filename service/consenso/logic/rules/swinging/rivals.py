"""Other routes and throws: each swings an overlap out of its way, or is refused by it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from consenso.base.names import Ref
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import Expr, all_of, any_of
from consenso.logic.rules.conditions import Condition
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.swinging.overlap import OverlapCircuit, SwingingOverlap
from consenso.plant.schema import Lie
from consenso.plant.swings import Clash


class Rivals:
    def __init__(
        self, frame: Frame, own: SwingingOverlap, all_: Mapping[Ref, SwingingOverlap]
    ) -> None:
        self._frame, self._own, self._all = frame, own, all_
        self._guard = own.route.circuit.guard
        self.needs = {overlap: list(self._needs(overlap)) for overlap in own.overlaps}
        self.free = {
            overlap: all_of(guard.holds for guard in guards)
            for overlap, guards in self.needs.items()
        }
        self._pushes: list[tuple[RouteCircuit, OverlapCircuit, OverlapCircuit]] = []
        self._throws: list[tuple[Expr, OverlapCircuit, OverlapCircuit]] = []

    def _needs(self, overlap: OverlapCircuit) -> Iterator[Guard]:
        for clash in overlap.way.clashes:
            rival = self._frame.routes[clash.conflict.other]
            locked: Expr = rival.holds[clash.their_last]
            if clash.overlap is not None:
                theirs = self._all[rival.route.ref]
                locked = theirs.overlaps[clash.overlap].held | theirs.undecided
            yield rival.circuit.guard(~locked, "route-bars-overlap", rule="EQP-9")
        for points, lie in overlap.points:
            yield from (points.in_service(), *points.can_serve(lie))
            ref = points.circuit.ref
            for other in self._all.values():
                if other is not self._own and any(ref in o.way.points for o in other.overlaps):
                    holds = points.lying_or_going(lie) | ~other.holding(ref)
                    yield points.circuit.guard(
                        holds, "points-locked-elsewhere", rule="RTE-2", lie=lie
                    )

    def wanted(self) -> dict[OverlapCircuit, Expr]:
        """Once every route has taken its commands."""
        asks = [*((rival.accepted, old, new) for rival, old, new in self._pushes), *self._throws]
        return {
            overlap: any_of(ask & old.taken for ask, old, new in asks if new is overlap)
            for overlap in self._own.overlaps
        }

    def guard_routes(self) -> None:
        own, routes = self._own, self._frame.routes
        for overlap in own.overlaps:
            for clash in overlap.way.clashes:
                if clash.overlap is None:
                    self._guard_route(routes[clash.conflict.other], overlap, clash)
        # The overlap is written below all routes, so a change of it in this scan does not show yet.
        pushed = any_of(old.taken & rival.whole for rival, old, _ in self._pushes)
        unsettled = own.undecided | (pushed & own.may_swing)
        settled = self._guard(~unsettled, "route-overlap-changing", rule="EQP-9")
        clashes = (clash for overlap in own.overlaps for clash in overlap.way.clashes)
        for ref in dict.fromkeys(clash.conflict.other for clash in clashes):
            routes[ref].set_guards.append(settled)

    def _guard_route(self, rival: RouteCircuit, overlap: OverlapCircuit, clash: Clash) -> None:
        own = self._own
        held = overlap.held
        if clash.our_last != own.route.route.sections[-1]:
            held &= own.route.holds[clash.our_last]
        onto = [new for new in own.overlaps if overlap.way.gives_way_to(rival.route, new.way)]
        if not onto:
            rival.set_guards.append(self._refusal(~held, rival, overlap))
            return
        rival.set_guards += self._swing_guards(held, onto)
        self._pushes += ((rival, overlap, new) for new in onto)
        given_up = self._guard(~held, "route-overlap-not-given-up", rule="EQP-9")
        arriving = overlap.leaving & any_of(new.taken & new.on_its_way for new in onto)
        rival.conditions.append(Condition(given_up, arriving))

    def _refusal(self, holds: Expr, rival: RouteCircuit, old: OverlapCircuit) -> Guard:
        """It names the throw that would make room, if there is one."""
        for new in self._own.overlaps:
            if all(
                c.conflict.other != rival.route.ref or c.overlap is not None
                for c in new.way.clashes
            ):
                for ref in new.way.facing:
                    if old.way.points.get(ref) is (lie := new.way.points[ref]).opposite:
                        code = "route-overlap-needs-throw"
                        return self._guard(holds, code, rule="EQP-9", points=ref.id, lie=lie)
        return self._guard(holds, "route-overlap-in-the-way", rule="EQP-9")

    def guard_throw(self, points: Ref, lie: Lie, thrown: Expr) -> Iterator[Guard]:
        """`thrown` is that the throw was accepted. The swing that it asks for moves the points."""
        own, circuit = self._own, self._frame.points[points].circuit
        onto = [new for new in own.overlaps if new.way.points.get(points) is lie]
        barring = [own.undecided]
        for old in own.overlaps:
            if onto and old.way.points.get(points) is lie.opposite:
                yield from self._swing_guards(old.held, onto)
                self._throws += ((thrown, old, new) for new in onto)
            elif points in old.way.points:
                barring.append(old.held)
        route = own.route.route.ref
        yield circuit.guard(~any_of(barring), "points-locked-by-route", rule="RTE-2", route=route)

    def _swing_guards(self, held: Expr, onto: Sequence[OverlapCircuit]) -> list[Guard]:
        own = self._own
        open_ = any_of(self.free[new] & new.clear for new in onto)
        return [
            self._guard(~held | ~own.too_near, "route-overlap-train-too-near", rule="EQP-9"),
            self._guard(~held | own.may_swing, "route-overlap-cannot-swing", rule="EQP-9"),
            self._guard(~held | open_, "route-overlap-has-no-other", rule="EQP-9"),
        ]
