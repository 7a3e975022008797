"""A command on its way to the controller, its verdict, and how a client learns that verdict later.

A client may give a command an id. The controller does a command with that id at most once, and
answers a repeat with the first verdict. A client that heard no verdict sends an `Inquiry`. If the
id is unknown, the controller closes it: so the command was not done, and now never will be.
"""

from __future__ import annotations

from enum import StrEnum
from typing import Self

from consenso.base.reasons import Reason
from consenso.kernel.commands import Verdict
from consenso.protocol.fields import Arguments, CommandId, Count, ElementPath, Strict, Tagged
from consenso.protocol.roles import Identity

COMMAND_LIFETIME_S = 2.0
"""A command that has waited longer for its scan is refused (GEN-5)."""
REMEMBERED_IDS = 4_096
"""The controller knows this many of the newest commands with an id, also after a restart."""
REMEMBERED_CLOSED_IDS = 512
"""And this many of the newest ids that an inquiry closed."""

ACKNOWLEDGE, ADD_COMMENT = "Acknowledge", "AddComment"
"""The commands of an alarm. Their arguments are `Alarm` and `Comment`."""
UNKNOWN_EVENT_RULE = "ALM-1"
ACKNOWLEDGED_RULE = "ALM-2"


class SentVerdict(Strict, frozen=True):
    """A verdict, as it travels and is stored."""

    accepted: bool
    reason: Reason | None = None

    def __post_init__(self) -> None:
        if not self.accepted and self.reason is None:
            raise ValueError("a refusal needs a reason")

    @classmethod
    def of(cls, verdict: Verdict) -> Self:
        return cls(verdict.accepted, verdict.reason)

    @property
    def verdict(self) -> Verdict:
        if self.reason and not self.accepted:
            return Verdict.refused(self.reason)
        return Verdict.granted(self.reason)


class Submission(Tagged, frozen=True):
    call: Count
    """The gateway's number for this message, which the `Answer` repeats."""
    who: Identity
    element: ElementPath
    command: str
    arguments: Arguments
    sent_ns: Count
    """By the monotonic clock, which both processes share."""
    id: CommandId = ""
    occurrence: int | None = None
    """For a command of an alarm, the raising that the user has seen."""


class Inquiry(Tagged, frozen=True):
    """What became of the command with this id?"""

    call: Count
    who: Identity
    id: CommandId


class Fate(StrEnum):
    UNKNOWN = "unknown"
    """No such command has come, and one that comes now is refused."""
    PENDING = "pending"
    """It waits for its scan, for the disk, or for a neighbour. Ask again."""
    DECIDED = "decided"


class Answer(Tagged, frozen=True):
    """To an `Inquiry`, or to a `Submission`, whose answer is always decided."""

    call: int
    fate: Fate
    outcome: SentVerdict | None = None
    """Only if it is decided."""
