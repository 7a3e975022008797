"""A signal wired lamp by lamp. The driver reads the lamps that are lit, whatever was meant."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from consenso.assurance.sim.equipment import Fault
from consenso.assurance.sim.heads import SignalHead
from consenso.plant.aspects import ONLY_PROCEED
from consenso.plant.schema import SignalKind

FLASH_GAP_S = 1.1
"""A flashing lamp is dark for less than this."""
MISLEADS_AFTER_S = 1.0


class Lamp(StrEnum):
    RED = "Red"
    YELLOW = "Yellow"
    GREEN = "Green"
    WHITE = "White"


BURNT_OUT = {
    Lamp.RED: Fault.RED_OUT,
    Lamp.YELLOW: Fault.YELLOW_OUT,
    Lamp.GREEN: Fault.GREEN_OUT,
    Lamp.WHITE: Fault.WHITE_OUT,
}
_FLASHING_PAIR = frozenset({Lamp.YELLOW, Lamp.GREEN})


def lamps_of(kind: SignalKind) -> tuple[Lamp, ...]:
    """The first is lit when no output is on."""
    if kind is SignalKind.DWARF:
        return Lamp.RED, Lamp.WHITE
    if kind is SignalKind.DISTANT:
        return Lamp.YELLOW, Lamp.GREEN
    return (Lamp.RED, Lamp.GREEN) if kind in ONLY_PROCEED else (Lamp.RED, Lamp.YELLOW, Lamp.GREEN)


class Sight(NamedTuple):
    """Lamps as an eye takes them: yellow and green that flash are both seen all the time."""

    lit: frozenset[Lamp] = frozenset()
    yellow_until: float = -math.inf
    green_until: float = -math.inf

    def then(self, lit: frozenset[Lamp], now: float) -> Sight:
        same_red = (Lamp.RED in lit) == (Lamp.RED in self.lit)

        def until(lamp: Lamp, before: float) -> float:
            if lamp in lit:
                return math.inf
            return min(before, now + FLASH_GAP_S) if same_red else -math.inf

        return Sight(
            lit, until(Lamp.YELLOW, self.yellow_until), until(Lamp.GREEN, self.green_until)
        )

    @property
    def pair_until(self) -> float:
        return min(self.yellow_until, self.green_until)

    def seen(self, now: float) -> frozenset[Lamp]:
        return self.lit | _FLASHING_PAIR if now < self.pair_until else self.lit


_DARK = Sight()


@dataclass
class LampHead(SignalHead):
    seen: frozenset[Lamp] = frozenset()
    misleads: bool = False
    """For long enough to be read, it has allowed more than its outputs meant."""
    _driven: Sight = _DARK
    _lit: Sight = _DARK
    _wrong_since: float = math.inf

    @property
    def shows_proceed(self) -> bool:
        if self.kind in ONLY_PROCEED or self.kind is SignalKind.DISTANT:
            return self.seen == {lamps_of(self.kind)[-1]}
        return not self.seen.isdisjoint(_FLASHING_PAIR)

    def follow_outputs(self, now: float) -> float:
        rest, *others = lamps_of(self.kind)
        driven = self._driven.lit
        if Fault.JAMMED not in self.faults:
            on = [lamp for lamp in others if self.powered(f"{lamp}On")]
            driven = frozenset(on if self.powered(f"{rest}Off") else [rest, *on])
        lit = frozenset(
            lamp for lamp in driven if self.faults.isdisjoint((BURNT_OUT[lamp], Fault.LIGHTS_OUT))
        )
        self._driven, self._lit = self._driven.then(driven, now), self._lit.then(lit, now)
        self.seen = self._lit.seen(now)
        # A lamp that was put out as the aspect changed is not missed, though the eye recalls it.
        expected = driven if self._wrong_since == math.inf else self._driven.seen(now)
        lost = expected - self.seen
        wrong = bool(self.seen - {Lamp.RED}) and not lost.isdisjoint((Lamp.RED, Lamp.YELLOW))
        self._wrong_since = min(self._wrong_since, now) if wrong else math.inf
        misleads_at = self._wrong_since + MISLEADS_AFTER_S
        self.misleads = now >= misleads_at
        changes = (self._lit.pair_until, self._driven.pair_until, misleads_at)
        return min((at for at in changes if at > now), default=math.inf)

    def inputs(self) -> Iterator[tuple[str, bool]]:
        proved = frozenset() if Fault.NO_DETECTION in self.faults else self._lit.lit
        for lamp in Lamp:
            yield f"{lamp}Lit", lamp in proved or Fault.CONTRADICTORY in self.faults
        yield "UpperHeadAtStop", Lamp.RED in proved and Fault.UPPER_HEAD_OUT not in self.faults
