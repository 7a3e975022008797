"""Lets a page that reloads or reconnects stay logged in, without keeping the password there."""

from __future__ import annotations

import secrets
import time
from dataclasses import dataclass, field

LIFETIME_S = 12 * 3600
_MOST = 200


@dataclass(frozen=True)
class PanelLogin:
    user: str
    password: str = field(repr=False)


class Tickets:
    """Logins by their tickets, in memory. The daemon checks the password at each connection."""

    def __init__(self) -> None:
        self._issued: dict[str, tuple[PanelLogin, float]] = {}

    def issue(self, login: PanelLogin) -> str:
        if len(self._issued) >= _MOST:
            del self._issued[next(iter(self._issued))]
        ticket = secrets.token_urlsafe(24)
        self._issued[ticket] = login, time.monotonic()
        return ticket

    def redeem(self, ticket: str) -> PanelLogin | None:
        login, since = self._issued.get(ticket, (None, 0.0))
        if time.monotonic() - since > LIFETIME_S:
            self.revoke(ticket)
            return None
        return login

    def revoke(self, ticket: str | None) -> None:
        self._issued.pop(ticket or "", None)
