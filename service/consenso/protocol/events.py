"""What people should hear of: an alarm's change, a command with its verdict, and a login.

Each has the `time` at which it happened, in seconds since the epoch. None holds a sentence.
"""

from __future__ import annotations

from enum import StrEnum

from consenso.base.reasons import Phrase, Reason
from consenso.protocol.fields import Arguments, CommandId, ElementPath, Strict, Tagged, Text


class AlarmState(Strict, frozen=True):
    active: bool = False
    acknowledged: bool = True
    occurrence: int = 0
    """How often it was raised. An acknowledgement counts for one occurrence only."""
    comment: str = ""
    user: str = ""
    changed_at: float = 0.0
    """When it was last raised or cleared, in seconds since the epoch."""

    @property
    def is_retained(self) -> bool:
        return self.active or not self.acknowledged


class AlarmChange(StrEnum):
    RAISED = "raised"
    CLEARED = "cleared"
    ACKNOWLEDGED = "acknowledged"
    COMMENTED = "commented"


class AlarmEvent(Tagged, frozen=True):
    time: float
    element: ElementPath
    alarm: str
    change: AlarmChange
    rule: str
    about: Phrase
    state: AlarmState
    """After the change."""

    @property
    def path(self) -> str:
        return f"{self.element}/{self.alarm}"


class CommandEvent(Tagged, frozen=True):
    time: float
    element: ElementPath
    command: str
    user: Text
    arguments: Arguments
    accepted: bool
    reason: Reason | None = None
    """Why it was refused."""
    id: CommandId = ""


class LoginEvent(Tagged, frozen=True):
    time: float
    user: Text
    """Empty if the name is not a user's."""
    host: Text
    accepted: bool


PlantEvent = AlarmEvent | CommandEvent | LoginEvent
