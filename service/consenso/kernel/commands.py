"""A command as a scan is given it, and what the scan answers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from consenso.base.reasons import Reason
from consenso.kernel.declarations import Command, Value


@dataclass(frozen=True)
class Request:
    command: Command
    arguments: Mapping[str, Value] = field(default_factory=dict)


@dataclass(frozen=True)
class Verdict:
    """A refusal names the rule and the element that stand in the way."""

    accepted: bool
    reason: Reason | None = None
    """Why it is refused. If it is accepted, any caveat."""

    @classmethod
    def refused(cls, why: Reason) -> Verdict:
        return cls(False, why)

    @classmethod
    def granted(cls, caveat: Reason | None = None) -> Verdict:
        return cls(True, caveat)

    @property
    def rule(self) -> str:
        return self.reason.rule if self.reason else ""

    @property
    def element(self) -> str:
        return self.reason.element if self.reason else ""
