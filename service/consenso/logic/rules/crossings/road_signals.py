"""Road lights and bell. With both outputs at 0 the lights shine and the bell rings (GEN-2)."""

from __future__ import annotations

from consenso.kernel.ladder import Expr
from consenso.logic.circuit import Circuit
from consenso.plant.schema import Practice


class RoadSignals:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._lights_off = circuit.output("LightsOff", "about-road-lights-off")
        self._bell_off = circuit.output("BellOff", "about-road-bell-off")

    def work(self, lights: Expr, bell: Expr, *, rule: str) -> None:
        circuit = self._circuit
        circuit.rung(self._lights_off, ~lights, rule=rule)
        circuit.rung(self._bell_off, ~bell, rule=rule)
        circuit.show("RoadLights", ~self._lights_off, "about-road-lights")
        circuit.show("Bell", ~self._bell_off, "about-road-bell")

    def supervise(self, practice: Practice) -> Expr:
        """Raises the alarms of PLA-6, and gives the input that proves the lights."""
        circuit = self._circuit
        lit = circuit.input("LightsLit", "about-road-lights-lit")
        supplied = circuit.input("SupplyPresent", "about-supply-present")
        dark = ~self._lights_off & ~lit & circuit.live
        proved_dark = circuit.timer("Dark", dark, practice.lights_proving, rule="PLA-6")
        # The lamps can be proved only while they shine, so the alarm outlasts the closure.
        lights_out = circuit.latch("LightsOut", proved_dark, reset=lit, rule="PLA-6")
        circuit.alarm("SupplyFailure", ~supplied, "alarm-supply-failure", rule="PLA-6")
        circuit.alarm("RoadLightsOut", lights_out, "alarm-road-lights-out", rule="PLA-6")
        circuit.alarm(
            "SupplyOrLights",
            ~supplied | lights_out,
            "alarm-supply-or-lights",
            rule="PLA-6",
        )
        return lit
