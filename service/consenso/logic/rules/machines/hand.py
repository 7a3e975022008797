"""EQP-1: hand points, and hand derailers.

A key lock holds them normal, and its key goes into the electric release only while it does. So the
key is their whole detection. From FreeKey until ReturnKey they count as lying neither way, whether
or not the shunter has taken it yet.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from consenso.base.names import Ref
from consenso.kernel.declarations import Duty, Guard
from consenso.kernel.ladder import FALSE, Expr, Relay, all_of, any_of
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.points import PointsCircuit
from consenso.logic.rules.sections import SectionCircuit
from consenso.plant.schema import Lie, Practice


class HandPoints(PointsCircuit):
    by_hand = True

    def __init__(self, room: RelayRoom, ref: Ref, section: SectionCircuit) -> None:
        circuit = room.circuit(ref, Section=section.circuit.ref)
        self._key_in = circuit.input("KeyIn", "about-points-key-in")
        self._release = circuit.output("KeyRelease", "about-points-key-release")
        self.key_freed = self._freed = circuit.relay("KeyFreed")
        detected = {Lie.NORMAL: self._key_in & ~self._freed, Lie.REVERSE: FALSE}
        super().__init__(room, circuit, section, detected, dict.fromkeys(Lie, FALSE))

    def _can_serve(self, lie: Lie, unless: Expr = FALSE) -> Sequence[Guard]:
        guard = self.circuit.guard
        return [
            guard(self.circuit.live, "points-module-lost", rule="GEN-1"),
            guard(~self._freed, "points-key-freed", rule="EQP-1"),
        ]

    def for_signal(self, lie: Lie, unless: Expr = FALSE) -> Sequence[Guard]:
        return [self.circuit.guard(self._detected[lie] | unless, "points-key-not-in", rule="EQP-1")]

    def _work(
        self, routed: Mapping[Lie, Relay], locks: Sequence[tuple[Ref, Expr]], practice: Practice
    ) -> None:
        circuit = self.circuit
        free = [
            circuit.guard(circuit.live, "points-module-lost", rule="GEN-1"),
            *self.move_guards,
            *self._unlocked(locks, "EQP-1"),
            circuit.guard(~self._release, "points-key-freed-already", rule="EQP-1"),
        ]
        freeing: Expr = circuit.command(
            "FreeKey", "about-free-points-key", [*self._operator_may(), *free], rule="EQP-1"
        )
        if self.maintainer:
            guards = [*self._room.may_move, self.maintainer.has_zone, *free]
            freeing |= circuit.command(
                "TakeKey", "about-take-points-key", guards, rule="DEG-7", duty=Duty.MAINTENANCE
            )
        returned = self._return_key(freeing)
        circuit.latch(self._freed, freeing, reset=returned, rule="EQP-1")
        # Once cut, the release needs a new command (GEN-5).
        kept = self._release & self._freed & circuit.live & ~self._room.restart
        kept &= all_of(guard.holds for guard in self.move_guards)
        circuit.rung(self._release, freeing | kept, rule="EQP-1")
        circuit.rung(self._locked, any_of(on for _, on in locks), rule="RTE-2")
        self._indicate()

    def _return_key(self, freeing: Expr) -> Relay:
        circuit = self.circuit
        # Else a contact that fails while the key is out would bar even a route locked at stop.
        seen = circuit.declaration("KeyIsBack", "about-points-key-is-back")
        guards = [
            circuit.guard(self._freed & ~freeing, "points-key-not-freed", rule="EQP-1"),
            circuit.guard(self._key_in | seen.relay, "points-key-still-out", rule="EQP-1"),
        ]
        return circuit.command(
            "ReturnKey", "about-return-points-key", guards, rule="EQP-1", arguments=(seen,)
        )

    def _indicate(self) -> None:
        circuit = self.circuit
        # With the words of motor points, so that each has the same Modbus number.
        self._show({"Moving": FALSE} | {lie.title(): self._detected[lie] for lie in Lie})
        circuit.show("KeyFreed", self._freed, "about-points-key-freed")
        circuit.show("KeyIn", self._key_in, "about-points-key-in")
        missing = ~self._key_in & ~self._freed
        circuit.alarm("DetectionLost", missing, "alarm-points-key-missing", rule="EQP-1")
