"""PLA-15: maintenance on a crossing or its signals, and trains exempted from those signals."""

from __future__ import annotations

from dataclasses import dataclass

from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, Expr, Relay, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.keys import on_sight_order
from consenso.logic.rules.maintenance import under_maintenance
from consenso.logic.rules.signals.head import Head
from consenso.logic.sealing import Gathered
from consenso.plant.keywords import SignalKind


@dataclass
class SignalUpkeep:
    head: Head
    unheeded: Expr
    """Trains cannot be counted on to obey it."""
    m45: Expr
    crossings_m45: Gathered[Expr]

    def indicate(self) -> None:
        if self.head.signal.kind is SignalKind.BLOCK:
            out = self.m45 | any_of(self.crossings_m45)
            self.head.circuit.show("OutOfService", out, "about-signal-out-of-service")


def signal_upkeep(head: Head, guards: Gathered[Guard], by_timetable: Expr) -> SignalUpkeep:
    """For a signal that protects automatic barriers. `guards` are those of its proceed aspect."""
    circuit = head.circuit
    m45: Expr = FALSE
    if head.signal.kind is SignalKind.BLOCK:
        m45 = under_maintenance(circuit, [], rule="PLA-15")
        guards.append(circuit.guard(~m45, "under-m45", rule="PLA-15"))
    exempt, order = circuit.relay("Exempted"), (on_sight_order(circuit),)
    begun = circuit.command(
        "ExemptTrains",
        "about-exempt-trains",
        [
            circuit.guard(~exempt, "signal-disregarded-already", rule="PLA-15"),
            circuit.guard(
                order[0].relay | by_timetable,
                "needs-declaration",
                rule="PLA-15",
                declaration=order[0].name,
            ),
        ],
        rule="PLA-15",
        arguments=order,
    )
    ended = circuit.command(
        "EndExemption",
        "about-end-exemption",
        [circuit.guard(exempt, "signal-not-disregarded", rule="PLA-15")],
        rule="PLA-15",
    )
    circuit.latch(exempt, begun, reset=ended, rule="PLA-15")
    circuit.show("Exempted", exempt, "about-trains-exempted")
    return SignalUpkeep(head, m45 | exempt, m45, Gathered("crossings_m45", circuit.ref))


def crossing_upkeep(circuit: Circuit, manual: Expr) -> Relay:
    """The record shows which mode was in force when the form was opened (PLA-13)."""
    was_open = circuit.relay("WasUnderM45")
    m45 = under_maintenance(circuit, [], rule="PLA-15")
    begun = m45 & ~was_open & manual
    by_hand = circuit.latch("M45InManual", begun, reset=~m45, rule="PLA-13")
    circuit.rung(was_open, m45, rule="PLA-13")
    modes = {"Manual": by_hand, "Automatic": m45}
    circuit.show_choice("M45Mode", modes, "None", "about-m45-mode")
    return m45
