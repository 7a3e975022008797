"""Train detection: what one detector shows, and what two in a row prove."""

from __future__ import annotations

from dataclasses import dataclass

from consenso.kernel.ladder import FALSE, TRUE, Expr, Relay
from consenso.logic.circuit import About, Circuit


@dataclass(frozen=True)
class Detector:
    clear: Expr
    seen: Expr
    """Occupied, on the word of a live module. A lost module restricts, but proves no train."""
    entered: Expr
    """Up for the scan in which `seen` picks up."""


NO_DETECTOR = Detector(TRUE, FALSE, FALSE)


def detector(circuit: Circuit, name: str, about: About) -> Detector:
    return detector_on(circuit, name, circuit.input(name, about))


def detector_on(circuit: Circuit, name: str, clear: Expr) -> Detector:
    seen = ~clear & circuit.live
    return Detector(clear, seen, circuit.rising(f"{name}.Entered", seen, rule="GEN-1"))


def left_behind(
    circuit: Circuit, name: str, here: Detector, ahead: Detector, *, while_: Expr, rule: str
) -> Relay:
    """Up once a train has run from one detector onto the next and off the first.

    Occupied here, then occupied ahead, then clear here with ahead still occupied. A flicker of
    either, both failing or recovering together, and a train that sets back all break that order.
    """
    advanced = circuit.relay(f"{name}.Advanced")
    reaches_ahead = ahead.entered & here.seen & ~here.entered
    circuit.rung(advanced, while_ & ahead.seen & (advanced | reaches_ahead), rule=rule)
    left = circuit.relay(f"{name}.Left")
    return circuit.rung(left, while_ & here.clear & (left | advanced), rule=rule)
