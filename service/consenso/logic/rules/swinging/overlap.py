"""Which of its overlaps a route holds.

Setting the route *takes* one. A swing takes another, and is *leaving* the first until the points
of the new one are detected. Meanwhile both are held, against other routes and for the signal.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from consenso.base.names import Ref
from consenso.kernel.ladder import FALSE, Expr, all_of, any_of
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.frame import Frame
from consenso.plant.swings import OverlapWay

_ORDINALS = ("First", "Second", "Third", "Fourth")


class OverlapCircuit:
    """One of a route's overlaps."""

    def __init__(self, frame: Frame, route: Ref, way: OverlapWay, name: str) -> None:
        circuit = frame.routes[route].circuit
        self.way, self.name = way, name
        self.taking = circuit.relay(f"Overlap{name}.Taking")
        """Up for one scan, in which its points are called."""
        self.taken = circuit.relay(f"Overlap{name}.Taken")
        self.leaving = circuit.relay(f"Overlap{name}.Leaving")
        self.held = self.taken | self.leaving
        self.points = [(frame.points[ref], lie) for ref, lie in way.points.items()]
        self.clear = all_of(frame.sections[ref].settled for ref in way.route.overlap.sections)
        # It is proved as a whole, with the points that it shares with the others.
        lies = {**way.route.overlap.points, **way.points}.items()
        self.detected = all_of(frame.points[ref].serves(lie) for ref, lie in lies)
        self.on_its_way = all_of(frame.points[ref].lying_or_going(lie) for ref, lie in lies)
        self.steered = all_of(frame.points[ref].serves(way.points[ref]) for ref in way.facing)


class SwingingOverlap:
    def __init__(self, frame: Frame, ref: Ref) -> None:
        self._frame = frame
        self.route = route = frame.routes[ref]
        self.overlaps = [
            OverlapCircuit(frame, ref, way, name)
            for way, name in zip(frame.plant.swings[ref], _ORDINALS, strict=False)
        ]
        self.swinging = any_of(overlap.leaving for overlap in self.overlaps)
        self.has_overlap = any_of(overlap.taken for overlap in self.overlaps)
        self.undecided = route.locked & ~self.has_overlap
        """Just set. Or it was locked already when the plant gave it several overlaps."""
        feeders = (r for r in frame.routes.values() if r.route.destination == route.route.origin)
        fed = route.shown & any_of(feeder.brings_a_train() for feeder in feeders)
        # A train with a written order may move off at any moment.
        self.too_near = route.brings_a_train() | fed | route.at_stop | ~route.reusable
        self.may_swing = (
            ~self.too_near
            & ~self.swinging
            & ~route.releasing
            & any_of(overlap.taken & overlap.steered for overlap in self.overlaps)
        )

    def holding(self, points: Ref) -> Expr:
        own = (overlap.held for overlap in self.overlaps if points in overlap.way.points)
        return any_of(own) | self.undecided

    def write(
        self, free: Mapping[OverlapCircuit, Expr], wanted: Mapping[OverlapCircuit, Expr]
    ) -> None:
        """Below every route's locks, and above the points.

        An overlap is `free` if nothing else holds it, and `wanted` if a command needs the swing.
        """
        route, circuit, room = self.route, self.route.circuit, self._frame.room
        choosing = route.accepted & ~self.has_overlap
        best = {overlap: free[overlap] & overlap.clear for overlap in self.overlaps}
        none_clear = circuit.rung("NoOverlapClear", ~any_of(best.values()), rule="EQP-9")
        may_move = all_of(guard.holds for guard in room.may_move) & ~room.restart
        may_swing = circuit.rung("MaySwing", self.may_swing & may_move, rule="EQP-9")
        changes: Expr = FALSE
        for overlap in self.overlaps:
            chosen = choosing & (best[overlap] | (none_clear & free[overlap]))
            swung = may_swing & wanted[overlap] & best[overlap]
            changes |= circuit.rung(overlap.taking, (chosen | swung) & ~changes, rule="EQP-9")
        arrived = any_of(overlap.taken & overlap.detected for overlap in self.overlaps)
        for overlap in self.overlaps:
            leaving = (overlap.taken & changes) | (overlap.leaving & ~arrived)
            circuit.rung(overlap.leaving, route.locked & leaving, rule="EQP-9")
        for overlap in self.overlaps:
            taken = overlap.taking | (overlap.taken & ~changes)
            circuit.rung(overlap.taken, route.locked & taken, rule="EQP-9")
        self._indicate(self.overlaps)

    def _indicate(self, overlaps: Sequence[OverlapCircuit]) -> None:
        # Every route has all the words, so that each has one Modbus number.
        cases = {"Swinging": self.swinging} | dict.fromkeys(_ORDINALS, FALSE)
        cases |= {overlap.name: overlap.taken for overlap in overlaps}
        self.route.circuit.show_choice(
            "Overlap", cases, "None", "about-route-overlap", edition=Edition.THIRD
        )
