"""A command as a scan is given it, and what the scan answers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from consenso.base.reasons import VERBATIM, Reason, reason
from consenso.base.wording import say
from consenso.kernel.declarations import Command, Value


@dataclass(frozen=True)
class Request:
    command: Command
    arguments: Mapping[str, Value] = field(default_factory=dict)


@dataclass(frozen=True)
class Verdict:
    """A refusal names the rule and the element that stand in the way."""

    accepted: bool
    rule: str = ""
    element: str = ""
    message: str = ""
    reason: Reason | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if self.reason is None and self.message:
            told = reason(VERBATIM, self.rule, self.element, text=self.message)
            object.__setattr__(self, "reason", told)

    @classmethod
    def refused(cls, why: Reason) -> Verdict:
        return cls(False, why.rule, why.element, say(why), why)

    @classmethod
    def granted(cls, caveat: Reason | None = None) -> Verdict:
        if caveat is None:
            return cls(True)
        return cls(True, caveat.rule, caveat.element, say(caveat), caveat)

    def __str__(self) -> str:
        return "accepted" if self.accepted else f"refused: {self.message} [{self.rule}]"
