"""RTE-4: the operator can put any signal to stop, and one that clears by itself then stays so."""

from __future__ import annotations

from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import Expr, Relay
from consenso.logic.circuit import Circuit


def stop_key(circuit: Circuit) -> Relay:
    return circuit.command("Stop", "about-stop-signal", rule="RTE-4", restricts=True)


def hold_at_stop(circuit: Circuit, stop: Expr, clears_by_itself: Expr) -> Guard:
    held = circuit.relay("Held")
    resume = circuit.command(
        "Resume",
        "about-resume-signal",
        [circuit.guard(held, "signal-not-held", rule="RTE-4")],
        rule="RTE-4",
    )
    circuit.rung(held, (stop | (held & ~resume)) & clears_by_itself, rule="RTE-4")
    circuit.show("Held", held, "about-signal-held")
    return circuit.guard(~held, "signal-held", rule="RTE-4")
