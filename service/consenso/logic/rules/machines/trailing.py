"""EQP-7: points that lose detection under a vehicle, with no throw, were forced open by it.

A lost module says nothing about the blades, so their last position is remembered through it, and
through a restart. If they are not found there afterwards, they count as trailed, unless their
section was seen clear all the while.
"""

from __future__ import annotations

from collections.abc import Mapping

from consenso.kernel.ladder import Expr, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.machines.points_key import PointsKey
from consenso.plant.schema import Lie


class Trailing:
    def __init__(
        self, circuit: Circuit, detected: Mapping[Lie, Expr], maybe_occupied: Expr
    ) -> None:
        self._circuit, self._detected = circuit, detected
        self._rested = {lie: circuit.relay(f"Rested{lie.title()}") for lie in Lie}
        self._uninspected = circuit.relay("Uninspected")
        unwatched = circuit.relay("OccupiedUnwatched")
        gone = any_of(self._rested[lie] & ~detected[lie] for lie in Lie)
        exposed = maybe_occupied | unwatched
        self._forced = circuit.rung("ForcedOpen", circuit.live & gone & exposed, rule="EQP-7")
        circuit.rung(unwatched, ~circuit.live & exposed, rule="EQP-7")
        self.trailed = circuit.rung("Trailed", self._forced | self._uninspected, rule="EQP-7")

    def write(self, key: PointsKey, moving: Expr) -> None:
        """Below the motor, so that the scan which starts it expects the detection to go."""
        circuit = self._circuit
        for lie, rested in self._rested.items():
            there = self._detected[lie] | (rested & ~circuit.live)
            circuit.rung(rested, there & ~moving, rule="EQP-7")
        is_trailed = circuit.guard(self._uninspected, "points-not-trailed", rule="EQP-7")
        inspected = key.command(circuit, "Inspect", "about-inspect", [is_trailed], rule="EQP-7")
        stays = self._forced | (self._uninspected & ~inspected)
        circuit.rung(self._uninspected, stays, rule="EQP-7")
        circuit.alarm(
            "Trailed", self._uninspected, "alarm-trailed", rule="EQP-7", edition=Edition.THIRD
        )
