"""What a signal needs in order to show proceed."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, Expr


class ForCallOn(Enum):
    """What becomes of a condition under the call-on signal (ACE-12)."""

    NEEDED = auto()
    WAIVED = auto()
    ON_SIGHT = auto()


class Condition(NamedTuple):
    guard: Guard
    awaited: Expr = FALSE
    """While this conducts, what is missing is on its way, and the signal's request is kept."""
    for_call_on: ForCallOn = ForCallOn.NEEDED
    summed: bool = False
    """It reaches the signal through relay V (ACE-6)."""
