"""A reload's messages between the controller and the child that builds the new program."""

from __future__ import annotations

from consenso.base.names import Kind, Ref
from consenso.base.reasons import Reason
from consenso.protocol.change_plan import ChangePlan
from consenso.protocol.fields import Strict, Tagged

RELOAD = "Reload"
"""The method of the plant on OPC UA, the command in the journal, and the note that it leaves."""
RELOAD_RULE = "GEN-3"


def is_reload(element: Ref, command: str) -> bool:
    """It travels as a command of a controller, though no rung decides it."""
    return command == RELOAD and element.kind is Kind.CONTROLLERS


class BuildJob(Strict, frozen=True):
    source: bytes
    """The path of the file that the daemon was started with."""
    settings: bytes
    """As the gateway is given them."""
    running: bytes
    """The image to compare with."""


class NewProgram(Tagged, frozen=True):
    image: bytes
    plan: ChangePlan


class BuildRefused(Tagged, frozen=True):
    why: Reason


BuildOutcome = NewProgram | BuildRefused
