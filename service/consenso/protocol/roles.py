"""Roles, and the duties that each may do."""

from __future__ import annotations

from typing import Any

from consenso.base.keywords import Keyword
from consenso.kernel.declarations import Duty
from consenso.protocol.fields import Strict, Text

ROLE_RULE = "AUT-1"


class Role(Keyword):
    OBSERVER = "observer"
    OPERATOR = "operator"
    DISPATCHER = "dispatcher"
    KEYHOLDER = "keyholder"
    MAINTAINER = "maintainer"


class Identity(Strict, frozen=True):
    name: Text
    roles: frozenset[Role]
    stations: frozenset[str] = frozenset()
    """Where the roles count. With none listed, everywhere."""

    def missing_role(self, duty: Duty | None) -> str | None:
        """In words. Looking after alarms is nobody's duty in particular, and is given as None."""
        works_trains = bool(self.roles & {Role.OPERATOR, Role.DISPATCHER})
        if duty is None:
            may = works_trains or Role.MAINTAINER in self.roles
            return None if may else "operator, dispatcher or maintainer"
        if duty is Duty.MAINTENANCE:
            return None if Role.MAINTAINER in self.roles else "maintainer"
        if not works_trains:
            return "operator or dispatcher"
        return "keyholder" if duty is Duty.SEALED and Role.KEYHOLDER not in self.roles else None

    def works_at(self, station: str) -> bool:
        return not self.stations or station in self.stations

    def as_message(self) -> dict[str, Any]:
        return {"user": self.name, "roles": sorted(self.roles), "stations": sorted(self.stations)}

    @classmethod
    def from_message(cls, message: dict[str, Any]) -> Identity:
        roles = frozenset(map(Role, message["roles"]))
        return cls(message["user"], roles, frozenset(message["stations"]))


ANONYMOUS = Identity("anonymous", frozenset({Role.OBSERVER}))
