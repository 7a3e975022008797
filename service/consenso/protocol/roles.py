"""Roles, and the duties that each may do."""

from __future__ import annotations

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
        """The code of the refusal. Looking after alarms is nobody's duty, and is given as None."""
        works_trains = bool(self.roles & {Role.OPERATOR, Role.DISPATCHER})
        if duty is None:
            return None if works_trains or Role.MAINTAINER in self.roles else "lacks-working-role"
        if duty is Duty.MAINTENANCE:
            return None if Role.MAINTAINER in self.roles else "lacks-maintainer-role"
        if not works_trains:
            return "lacks-traffic-role"
        lacks_key = duty is Duty.SEALED and Role.KEYHOLDER not in self.roles
        return "lacks-keyholder-role" if lacks_key else None

    def works_at(self, station: str) -> bool:
        return not self.stations or station in self.stations


ANONYMOUS = Identity("anonymous", frozenset({Role.OBSERVER}))
