"""What a signal is commanded to show and what it is detected showing, in words."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from consenso.kernel.declarations import Value
from consenso.protocol.aspects import Aspect

MEMBERS = ("AtStop", "Aspect", "Detected")
"""The indications that say it."""
_FAULTS = {"Dark": "dark", "Contradictory": "showing several aspects at once"}


@dataclass(frozen=True)
class SignalState:
    at_rest: bool
    """Commanded to stop, or a distant signal to caution."""
    commanded: str
    detected: str

    @classmethod
    def of(cls, shown: Mapping[str, Value | None]) -> SignalState | None:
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
    def brief(self) -> str:
        """Says "at stop" or "showing" only of a signal that is detected so."""
        if self.differs or not self.is_proved:
            return f"commanded to {self._order}"
        return f"at {self._order}" if self.at_rest else f"showing {self.commanded}"

    def __str__(self) -> str:
        """In words that can follow "is"."""
        if not self.is_proved:
            return f"only {self.brief}, as nothing proves its aspect"
        if not self.differs:
            return self.brief
        seen = "at stop" if self.detected == Aspect.R else f"showing {self.detected}"
        return f"detected {_FAULTS.get(self.detected, seen)}, but {self.brief}"

    @property
    def _order(self) -> str:
        if not self.at_rest:
            return f"show {self.commanded}"
        return "stop" if self.commanded == Aspect.R else "caution"
