"""What a train keeps from the others for as long as it waits in a berth."""

from __future__ import annotations

from dataclasses import dataclass, field

from consenso.dispatching.track.legs import STOP_SHORT_M, BerthKind, TrackLeg
from consenso.dispatching.track.resources import Resources

Parts = tuple[tuple[int, float], ...]
"""Resources, each with the place at which it ends."""


@dataclass(eq=False)
class Stand:
    parts: Parts
    """Measured from the signal, so that what lies in rear of it ends at a negative place."""
    mask: int
    after: dict[tuple[TrackLeg, float], tuple[Stand, Parts]] = field(
        default_factory=dict, repr=False
    )


class Stands:
    """Equal stands are one object, which makes them cheap to compare."""

    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self._known: dict[Parts, Stand] = {}
        self.nowhere = self._of(())

    def after(self, stand: Stand, leg: TrackLeg, length: float) -> tuple[Stand, Parts]:
        """Where a train stands once it has taken the leg, and what it has left behind."""
        if (known := stand.after.get((leg, length))) is None:
            known = stand.after[leg, length] = self._move(stand, leg, length)
        return known

    def _move(self, stand: Stand, leg: TrackLeg, length: float) -> tuple[Stand, Parts]:
        numbers, first = self._resources, leg.starts[0] if leg.starts else 0.0
        ends = {number: end or first for number, end in stand.parts}
        pairs = zip(leg.sections, [*leg.starts[1:], leg.length], strict=False)
        ends |= {numbers[section]: end for section, end in pairs}
        if leg.line:
            ends[numbers[leg.line]] = leg.length
        tail = leg.length - length - STOP_SHORT_M
        if leg.target.kind is BerthKind.WAY_OUT:
            tail = leg.length
        elif leg.route and leg.route.ends_in_berth and tail < leg.starts[-1]:
            # A train that does not fit never frees its route, so the overlap stays locked.
            ends |= {numbers[section]: leg.length for section in leg.route.overlap.sections}
        kept = tuple((n, round(end - leg.length, 3)) for n, end in ends.items() if end > tail)
        return self._of(kept), tuple((n, end) for n, end in ends.items() if end <= tail)

    def _of(self, parts: Parts) -> Stand:
        if parts not in self._known:
            self._known[parts] = Stand(parts, sum(1 << number for number, _ in parts))
        return self._known[parts]
