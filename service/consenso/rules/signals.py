"""Main signals.

SetRoute asks for the signal. The request waits only for what that command itself set going: the
points moving and the barriers falling. Anything else that is wrong, then or later, drops it, and
the signal stays at stop until the route is commanded again (GEN-5, RTE-4).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from consenso.interface.circuit import RelayRoom
from consenso.interface.declarations import Guard
from consenso.ladder import Expr, all_of, any_of
from consenso.names import Ref
from consenso.plant.layout import Signal
from consenso.rules.points import PointsCircuit
from consenso.rules.routes import RouteCircuit
from consenso.rules.sections import SectionCircuit


class SignalCircuit:
    def __init__(self, room: RelayRoom, signal: Signal) -> None:
        self.circuit = circuit = room.circuit(signal.ref, Kind=signal.kind)
        self._stop = circuit.command(
            "Stop", "Puts the signal to stop. Its route stays locked", rule="RTE-4"
        )
        self._proceeds: list[Expr] = []
        self._reasons: list[tuple[Expr, str]] = []
        self._past_reasons: list[tuple[Expr, str]] = []

    def add_route(
        self,
        route: RouteCircuit,
        points: Mapping[Ref, PointsCircuit],
        track: Sequence[SectionCircuit],
        consents: Sequence[Guard],
    ) -> None:
        """`track` is every section that must be clear, and `consents` what else must be given."""
        circuit = route.circuit
        lies = [(points[ref], lie) for ref, lie in route.route.all_points.items()]
        conditions = [
            self.circuit.guard(self.circuit.live, "is cut off: its module is lost", rule="GEN-1"),
            *(s.circuit.guard(s.settled, "is not clear", rule="RTE-1") for s in track),
            *(
                p.circuit.guard(p.lying(lie), f"is not detected {lie}", rule="RTE-1")
                for p, lie in lies
            ),
            *consents,
        ]
        ready = circuit.rung(
            "Ready", route.standing & all_of(guard.holds for guard in conditions), rule="RTE-1"
        )
        proceed, requested = circuit.relay("Proceed"), circuit.relay("Requested")
        worth_waiting = (
            self.circuit.live
            & all_of(section.clear for section in track)
            & all_of(one.lying_or_going(lie) for one, lie in lies)
        )
        asked = route.accepted | (requested & (ready | ~proceed))
        circuit.rung(requested, asked & route.standing & ~self._stop & worth_waiting, rule="RTE-4")
        self._proceeds.append(circuit.rung(proceed, requested & ready, rule="RTE-1"))
        circuit.latch(route.shown, proceed, reset=~route.locked, rule="RTE-6")

        self._reasons += [(route.standing & ~guard.holds, str(guard)) for guard in conditions]
        self._reasons.append((route.standing, f"{circuit.ref} needs a new SetRoute [RTE-4]"))
        self._past_reasons += [
            (route.entered, f"{circuit.ref} has been entered [RTE-4]"),
            (route.locked, f"{circuit.ref} is cancelled, and still locked [RTE-6]"),
        ]

    def light(self) -> None:
        circuit = self.circuit
        proceed = circuit.output("Proceed", "The signal shows proceed")
        circuit.rung(proceed, any_of(self._proceeds), rule="GEN-2")
        circuit.show("AtStop", ~proceed, "Commanded to stop")
        circuit.show_text(
            "Reason",
            [(proceed, ""), *self._reasons, *self._past_reasons],
            "no route is set [RTE-1]",
            "Why it is at stop",
        )
