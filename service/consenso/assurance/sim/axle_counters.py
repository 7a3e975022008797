"""An axle counter knows only what has passed its heads, never what stands between them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from consenso.assurance.sim.equipment import Equipment, Fault

VEHICLE_M = 25.0
AXLES_A_VEHICLE = 4
WRAPS_AT = 65_536


def axles_of(length: float) -> int:
    return AXLES_A_VEHICLE * math.ceil(length / VEHICLE_M)


@dataclass
class AxleCounter(Equipment):
    """The heads of one section with their raw counts, and the evaluator that compares those."""

    axles_in: int = 0
    axles_out: int = 0
    lost_count: bool = False
    """The evaluator cannot vouch for its counts, until it is reset."""
    _between_heads: int = 0
    _has_phantom: bool = False
    _was_reset: bool = False

    def count(self, between_heads: int) -> None:
        """Takes the axles of the trains that are now in the section."""
        more, self._between_heads = between_heads - self._between_heads, between_heads
        phantom = Fault.OCCUPIED in self.faults
        entered = max(more, 0) + (phantom and not self._has_phantom)
        left = -more - (Fault.MISCOUNT in self.faults) if more < 0 else 0
        self._has_phantom = phantom
        self.lost_count |= left > (self.axles_in - self.axles_out) % WRAPS_AT
        self.axles_in = (self.axles_in + entered) % WRAPS_AT
        self.axles_out = (self.axles_out + left) % WRAPS_AT
        self.lost_count |= Fault.DISTURBED in self.faults
        reset = self.powered("Reset")
        if reset and not self._was_reset and not self.faults & {Fault.DISTURBED, Fault.OCCUPIED}:
            self.axles_in = self.axles_out = 0
            self.lost_count = False
        self._was_reset = reset

    def preset(self, count: int) -> None:
        """Moves both counts alike, as earlier traffic would have."""
        self.axles_in = (self.axles_in - self.axles_out + count) % WRAPS_AT
        self.axles_out = count

    def restart(self) -> None:
        self.axles_in = self.axles_out = 0
        self.lost_count = True

    def inputs(self) -> Iterator[tuple[str, bool]]:
        yield "Clear", self.axles_in == self.axles_out and not self.lost_count
        yield "Sound", Fault.DISTURBED not in self.faults
        for name, count in self.counts():
            yield from ((f"{name}.Bit{bit}", bool(count >> bit & 1)) for bit in range(16))

    def counts(self) -> Iterator[tuple[str, int]]:
        yield "AxlesIn", self.axles_in
        yield "AxlesOut", self.axles_out
