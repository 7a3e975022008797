"""Which aspect each kind of signal shows, for a route and what lies beyond it."""

from __future__ import annotations

from consenso.plant.schema import SignalKind
from consenso.protocol.aspects import Aspect

SPEEDS = (30, 60, 100)


ONLY_PROCEED = {
    SignalKind.DWARF: Aspect.SHUNT,
    SignalKind.CROSSING: Aspect.V,
    SignalKind.MARKER: Aspect.V,
}
"""Signals with one proceed aspect, which need no output to select it."""


def at_rest(kind: SignalKind) -> Aspect:
    return Aspect.G if kind is SignalKind.DISTANT else Aspect.R


def speed_class(speed: float) -> int:
    return max((limit for limit in SPEEDS if limit <= speed), default=SPEEDS[0])


def caution(diverging: bool) -> Aspect:
    return Aspect.RG if diverging else Aspect.G


def clear(diverging: bool, next_speed: int | None = None) -> Aspect:
    """`next_speed` is the limit from the next signal on, if its route diverges."""
    if next_speed is None:
        return Aspect.RV if diverging else Aspect.V
    return Aspect(f"{'R/' if diverging else ''}G/V {next_speed}")
