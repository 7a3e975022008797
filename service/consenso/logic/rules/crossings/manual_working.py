"""Lever A/nA (PLA-13): automatic barriers are handed to a keeper, and back."""

from __future__ import annotations

from collections.abc import Sequence

from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import Expr, Relay, all_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.keys import authorisation


def lever(circuit: Circuit, line_empty: Sequence[Guard], no_consent: Expr) -> Relay:
    """Up in manual working."""
    turned = circuit.input("LeverManual", "about-lever-manual")
    manual, authorised = circuit.relay("Manual"), circuit.relay("ManualAuthorised")
    empty = all_of(guard.holds for guard in line_empty)
    written = authorisation(circuit)
    declared = (circuit.declaration("NoTrainOnLine", "about-no-train-on-line"),)
    authorise = circuit.command(
        "AuthoriseManual",
        "about-authorise-manual",
        [
            *circuit.declared(declared, rule="PLA-13"),
            circuit.guard(written.relay, "needs-authorisation", rule="PLA-13"),
            circuit.guard(~manual, "crossing-manual-already", rule="PLA-13"),
            *line_empty,
        ],
        rule="PLA-13",
        arguments=(*declared, written),
    )
    circuit.rung(authorised, (authorise | authorised) & empty & ~manual, rule="PLA-13")
    back = ~turned & circuit.live & empty & no_consent
    circuit.latch(manual, turned & authorised, reset=back, rule="PLA-13")
    circuit.show_choice("Mode", {"Manual": manual}, "Automatic", "about-crossing-mode")
    out_of_step = (turned & ~manual) | (~turned & manual)
    circuit.alarm("LeverOutOfStep", out_of_step, "alarm-lever-out-of-step", rule="PLA-13")
    return manual
