"""What a signal is commanded to show and what it is detected showing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from consenso.base.reasons import Phrase, phrase
from consenso.kernel.declarations import Indicated
from consenso.protocol.aspects import Aspect

MEMBERS = ("AtStop", "Aspect", "Detected")
"""The indications that say it."""
_FAULTS = {"Dark": "dark", "Contradictory": "several", Aspect.R.value: "red"}


@dataclass(frozen=True)
class SignalState:
    at_rest: bool
    """Commanded to stop, or a distant signal to caution."""
    commanded: str
    detected: str

    @classmethod
    def of(cls, shown: Mapping[str, Indicated | None]) -> SignalState | None:
        """None with bad quality. A daemon of an earlier release tells only the command."""
        at_rest, commanded = shown["AtStop"], shown["Aspect"]
        detected = shown.get("Detected", "Unproved")
        if None in (at_rest, commanded, detected):
            return None
        return cls(bool(at_rest), str(commanded), str(detected))

    @property
    def is_proved(self) -> bool:
        return self.detected != "Unproved"

    @property
    def differs(self) -> bool:
        return self.is_proved and self.detected != self.commanded

    @property
    def summary(self) -> Phrase:
        """Says "at stop" or "showing" only of a signal that is detected so."""
        if self.differs or not self.is_proved:
            return phrase(f"lamps-commanded-{self._order}", **self._commanded)
        return phrase(f"lamps-at-{self._order}", **self._commanded)

    @property
    def account(self) -> Phrase:
        """Both what is commanded and what is detected, if they differ. It can follow "is"."""
        if not self.is_proved:
            return phrase(f"lamps-unproved-{self._order}", **self._commanded)
        if not self.differs:
            return self.summary
        if fault := _FAULTS.get(self.detected):
            return phrase(f"lamps-{fault}-for-{self._order}", **self._commanded)
        return phrase(f"lamps-other-for-{self._order}", detected=self.detected, **self._commanded)

    @property
    def _order(self) -> str:
        if not self.at_rest:
            return "aspect"
        return "stop" if self.commanded == Aspect.R else "caution"

    @property
    def _commanded(self) -> dict[str, str]:
        return {} if self.at_rest else {"aspect": self.commanded}
