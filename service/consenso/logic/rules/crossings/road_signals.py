"""Road lights and bell. With both outputs at 0 the lights shine and the bell rings (GEN-2)."""

from __future__ import annotations

from consenso.kernel.ladder import Expr
from consenso.logic.circuit import Circuit
from consenso.plant.schema import Practice


class RoadSignals:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._lights_off = circuit.output("LightsOff", "Puts the road lights out")
        self._bell_off = circuit.output("BellOff", "Silences the road bell")

    def work(self, lights: Expr, bell: Expr, *, rule: str) -> None:
        circuit = self._circuit
        circuit.rung(self._lights_off, ~lights, rule=rule)
        circuit.rung(self._bell_off, ~bell, rule=rule)
        circuit.show("RoadLights", ~self._lights_off, "The road lights are commanded on")
        circuit.show("Bell", ~self._bell_off, "The road bell is commanded on")

    def supervise(self, practice: Practice) -> Expr:
        """Raises the alarms of PLA-6, and gives the input that proves the lights."""
        circuit = self._circuit
        lit = circuit.input("LightsLit", "The road lights draw current")
        supplied = circuit.input("SupplyPresent", "The mains supply is present")
        dark = ~self._lights_off & ~lit & circuit.live
        proved_dark = circuit.timer("Dark", dark, practice.lights_proving, rule="PLA-6")
        # The lamps can be proved only while they shine, so the alarm outlasts the closure.
        lights_out = circuit.latch("LightsOut", proved_dark, reset=lit, rule="PLA-6")
        circuit.alarm("SupplyFailure", ~supplied, "The mains supply is missing", rule="PLA-6")
        circuit.alarm("RoadLightsOut", lights_out, "The road lights did not light", rule="PLA-6")
        circuit.alarm(
            "SupplyOrLights",
            ~supplied | lights_out,
            "The control post's cumulated alarm: supply failure or road lights out",
            rule="PLA-6",
        )
        return lit
