"""Who is calling. All use of asyncua's internals is here."""

from __future__ import annotations

import hmac
import secrets
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import structlog
from asyncua import Server, ua
from asyncua.crypto.permission_rules import User, UserRole
from asyncua.server.internal_server import InternalServer
from asyncua.server.internal_session import InternalSession
from asyncua.server.user_managers import UserManager

caller: ContextVar[str | None] = ContextVar("caller", default=None)
"""The login behind the method call in progress. asyncua does not tell a callback its caller."""

log = structlog.get_logger(__name__)


@dataclass(frozen=True)
class Login:
    user: str
    password: str = field(repr=False)

    def matches(self, user: str, password: str) -> bool:
        right_user = hmac.compare_digest(user.encode(), self.user.encode())
        return hmac.compare_digest(password.encode(), self.password.encode()) and right_user


class _Users(UserManager):
    """Nobody is an administrator, so nobody can write a value or add a node."""

    def __init__(self, login: Login | None) -> None:
        self._login = login

    def get_user(
        self,
        iserver: Any,
        username: str | None = None,
        password: str | None = None,
        certificate: Any = None,
    ) -> User | None:
        if username is None:
            # asyncua's Anonymous role may not even read. With no name, it cannot command.
            return User(role=UserRole.User)
        if self._login and self._login.matches(username, password or ""):
            return User(role=UserRole.User, name=username)
        log.warning("login refused")
        return None


class _Session(InternalSession):
    async def call(self, params: list[ua.CallMethodRequest]) -> list[ua.CallMethodResult]:
        token = caller.set(self.user.name)
        try:
            return await super().call(params)
        finally:
            caller.reset(token)


class _InternalServer(InternalServer):
    def create_session(
        self, name: str, user: User | None = None, external: bool = False
    ) -> InternalSession:
        session = _Session(self, self.aspace, self.subscription_service, name, user or User())
        # asyncua numbers its tokens in sequence, so one client could guess another's.
        session.auth_token = ua.NodeId(ua.ByteString(secrets.token_bytes(32)))
        session.external = external
        if external:
            self.register_external_session(session)
        return session

    def lookup_external_session(self, auth_token: ua.NodeId) -> None:
        """asyncua would attach a new connection to a session before checking its credentials."""


def guarded_server(login: Login | None) -> Server:
    server = Server(iserver=_InternalServer(user_manager=_Users(login)))
    server.allow_remote_admin(False)
    server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
    server.set_identity_tokens([ua.AnonymousIdentityToken, ua.UserNameIdentityToken])
    return server


def bound_port(server: Server) -> int:
    assert server.bserver is not None
    return int(server.bserver.port)
