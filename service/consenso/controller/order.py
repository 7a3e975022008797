"""A command inside the controller, wherever it came from."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from consenso.base.names import Ref
from consenso.base.reasons import Reason, reason
from consenso.kernel.commands import Verdict
from consenso.kernel.declarations import Duty
from consenso.kernel.image import Site
from consenso.protocol.commands import Fate
from consenso.protocol.events import CommandEvent
from consenso.protocol.fields import Arguments
from consenso.protocol.roles import ROLE_RULE, Identity


@dataclass(frozen=True)
class Order:
    element: str
    """As `Area/Kind/Id`."""
    command: str
    user: str
    arguments: Arguments
    sent_ns: int
    reply: Callable[[Verdict], None]
    """The way back to the sender."""
    who: Identity | None
    """None if it came from a neighbour, which checks the rights and tells its own clients."""
    id: str = ""
    occurrence: int | None = None
    """Only for a command of an alarm."""

    @property
    def ref(self) -> Ref:
        return Ref.from_path(self.element)

    @property
    def path(self) -> str:
        return f"{self.element}/{self.command}"

    def event(self, verdict: Verdict, time: float) -> CommandEvent:
        asked = self.element, self.command, self.user, self.arguments
        refusal = None if verdict.accepted else verdict.reason
        return CommandEvent(time, *asked, verdict.accepted, refusal, self.id)


@dataclass(frozen=True)
class IdQuestion:
    """A user asks what became of the command with this id."""

    id: str
    who: Identity
    reply: Callable[[Fate, Verdict | None], None]


def whole_daemon_objection(who: Identity | None, site: Site) -> Reason | None:
    """To a reload or a switchover, for which the role must count at each of the stations."""
    assert who, "a neighbour cannot give such a command"
    if code := who.missing_role(Duty.MAINTENANCE):
        return reason(code, ROLE_RULE, user=who.name)
    if all(map(who.works_at, site.own_stations)):
        return None
    own = ", ".join(sorted(who.stations))
    return reason("user-works-elsewhere", ROLE_RULE, user=who.name, stations=own)


def unanswered(neighbour: str, element: Ref, command: str) -> Verdict:
    """The verdict on a command that went to a neighbour, from whom nothing came back."""
    why = reason("decider-silent", "GEN-1", element, neighbour=neighbour, command=command)
    return Verdict.refused(why)
