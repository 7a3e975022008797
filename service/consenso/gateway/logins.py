"""Checks names and passwords against the users file, and the one login of the settings."""

from __future__ import annotations

import asyncio
import contextlib
import time
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field

import structlog

from consenso.base.problems import UsageError
from consenso.gateway.access.pacing import LoginBrake
from consenso.gateway.access.passwords import matches_hash, matches_text
from consenso.gateway.access.users import FILE_NAME, load_users
from consenso.gateway.settings import Settings
from consenso.protocol.events import LoginEvent
from consenso.protocol.roles import Identity

log = structlog.get_logger(__name__)


@dataclass(frozen=True)
class Login:
    identity: Identity
    password_hash: str | None = field(default=None, repr=False)
    """Set for a login from the users file."""


class Logins:
    def __init__(self, settings: Settings, record: Callable[[LoginEvent], None]) -> None:
        self._settings = settings
        self._record = record
        self._brake = LoginBrake()
        self._stamp: object = None
        self._users: dict[str, Login] = {}
        self.refused = 0
        self.reload()

    def reload(self) -> None:
        """While the file has a mistake the users stay as they were, so that trains can run."""
        stamp = None
        with contextlib.suppress(OSError):
            found = (self._settings.security_dir / FILE_NAME).stat()
            stamp = found.st_ino, found.st_ctime_ns, found.st_size
        if stamp == self._stamp:
            return
        self._stamp = stamp
        try:
            accounts = load_users(self._settings.security_dir)
        except UsageError as error:
            log.error("the users file is ignored until it is mended", cause=str(error))
            return
        self._users = {
            name: Login(account.identity(name), account.password_hash)
            for name, account in accounts.items()
        }

    def is_current(self, login: Login) -> bool:
        """False once the user is removed, or has another password or other rights."""
        return login.password_hash is None or self._users.get(login.identity.name) == login

    async def log_in(self, name: str, password: str, host: str) -> Login | None:
        name = unicodedata.normalize("NFC", name)
        return await self._brake.attempt(host, lambda: self._check(name, password, host))

    async def _check(self, name: str, password: str, host: str) -> Login | None:
        self.reload()
        settings = self._settings
        # The file wins, so that CONSENSO_PASSWORD left set for ctl grants no other rights.
        login, accepted = self._users.get(name), False
        if login and login.password_hash:
            accepted = await asyncio.to_thread(matches_hash, password, login.password_hash)
        elif settings.password and name == settings.user:
            login = Login(Identity(name, frozenset(settings.roles)))
            accepted = matches_text(password, settings.password.get_secret_value())
        self.refused += not accepted
        # An unknown name is not repeated: it may be a password typed in the wrong box.
        user = name if login else ""
        self._record(LoginEvent(time.time(), user, host, accepted))
        return login if accepted else None
