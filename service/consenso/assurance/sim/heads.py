"""A signal that is told an aspect, and lights its own lamps for it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from consenso.assurance.sim.equipment import Equipment, Fault
from consenso.plant.aspects import ONLY_PROCEED, at_rest
from consenso.plant.schema import SignalKind
from consenso.protocol.aspects import Aspect

_TERMINALS = {aspect: (f"Show{aspect.terminal}", f"Detected{aspect.terminal}") for aspect in Aspect}


@dataclass
class SignalHead(Equipment):
    kind: SignalKind = SignalKind.HOME
    shown: Aspect | None = None
    """None while it is dark."""

    @property
    def shows_proceed(self) -> bool:
        return self.shown not in (None, at_rest(self.kind))

    def follow_outputs(self, now: float) -> float:
        """Gives the time at which it will look different, though nothing else changes."""
        if Fault.LIGHTS_OUT in self.faults:
            self.shown = None
        elif Fault.JAMMED in self.faults:
            pass
        elif not self.powered("Proceed"):
            self.shown = at_rest(self.kind)
        else:
            selected = [aspect for aspect, (show, _) in _TERMINALS.items() if self.powered(show)]
            self.shown = selected[0] if len(selected) == 1 else ONLY_PROCEED.get(self.kind)
        return math.inf

    def inputs(self) -> Iterator[tuple[str, bool]]:
        crossed = Fault.CONTRADICTORY in self.faults
        detected = None if Fault.NO_DETECTION in self.faults else self.shown
        for aspect, (_, name) in _TERMINALS.items():
            yield name, crossed or aspect is detected
        upper_red = detected is not None and (detected is Aspect.R or detected.is_diverging)
        yield "UpperHeadAtStop", upper_red and Fault.UPPER_HEAD_OUT not in self.faults
