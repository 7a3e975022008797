"""Track circuits."""

from __future__ import annotations

from collections.abc import Sequence

from consenso.interface.circuit import RelayRoom
from consenso.ladder import FALSE, Expr, any_of
from consenso.names import Ref
from consenso.plant.schema import Practice
from consenso.rules.detection import detector


class SectionCircuit:
    def __init__(self, room: RelayRoom, ref: Ref, practice: Practice) -> None:
        self.circuit = circuit = room.circuit(ref)
        self.detector = detector(circuit, "Clear", "The track circuit is clear")
        self.clear = self.detector.clear
        # Clear for long enough that it is not a train losing its shunt for a moment.
        self.settled = circuit.timer("Settled", self.clear, practice.settling, rule="RTE-5")
        # Unlike the detector's own edge, this also takes a lost module for a train.
        self.dropped = circuit.falling("Dropped", self.clear, rule="GEN-1")
        self.locked: Expr = FALSE
        """By a route. Known once every route's locks are written."""
        circuit.show("Occupied", ~self.clear, "Not detected clear")

    def gather_locks(self, routes: Sequence[Expr], overlaps: Sequence[Expr]) -> None:
        self.locked = any_of(routes)
        self.circuit.show("Locked", self.locked, "Locked by a route")
        self.circuit.show("InOverlap", any_of(overlaps), "Locked as a route's overlap")
