"""Where motor points lie: by their contacts, or else by how long the motor has run (EQP-6)."""

from __future__ import annotations

from collections.abc import Mapping

from consenso.base.reasons import phrase
from consenso.kernel.ladder import Expr, Relay, any_of
from consenso.logic.circuit import Circuit
from consenso.plant.schema import Lie


def detection_contacts(circuit: Circuit) -> dict[Lie, Relay]:
    return {
        lie: circuit.input(f"Detected{lie.title()}", phrase("about-points-detected", lie=lie))
        for lie in Lie
    }


def detected_by(circuit: Circuit, contact: Mapping[Lie, Relay]) -> dict[Lie, Relay]:
    return {
        lie: circuit.rung(lie.title(), contact[lie] & ~contact[lie.opposite], rule="GEN-1")
        for lie in Lie
    }


class AssumedPosition:
    """It is unknown until a throw has run its whole time, and again if one is cut short."""

    def __init__(self, circuit: Circuit, motor: Mapping[Lie, Relay], travel: float) -> None:
        self._circuit, self._motor = circuit, motor
        self._assumed = {lie: circuit.relay(f"Assumed{lie.title()}") for lie in Lie}
        self.detected = {lie: self._reckon(lie, travel) for lie in Lie}

    def _reckon(self, lie: Lie, travel: float) -> Relay:
        circuit, name = self._circuit, lie.title()
        driven = self._motor[lie] & circuit.live
        travelled = circuit.timer(f"Travelled{name}", driven, travel, rule="EQP-6")
        return circuit.rung(name, (travelled | self._assumed[lie]) & circuit.live, rule="EQP-6")

    def remember(self, m45: Expr) -> None:
        """Below the motor, so that the scan which starts it also forgets the old position.

        Under form M45 the maintainer may move them by hand.
        """
        disturbed = any_of(self._motor.values()) | m45
        for lie, assumed in self._assumed.items():
            self._circuit.latch(assumed, self.detected[lie], reset=disturbed, rule="EQP-6")
