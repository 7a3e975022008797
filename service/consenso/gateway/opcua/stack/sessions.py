"""A session that knows its user, and can change nothing except through our methods."""

from __future__ import annotations

import asyncio
import dataclasses
import hmac
import re
import secrets
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any, Protocol

from asyncua import ua
from asyncua.crypto import uacrypto
from asyncua.crypto.permission_rules import User, UserRole
from asyncua.server.internal_session import InternalSession

from consenso.gateway.logins import Login
from consenso.gateway.opcua import limits
from consenso.gateway.opcua.gate import Peer
from consenso.gateway.opcua.history import History
from consenso.gateway.opcua.nodes import status
from consenso.gateway.opcua.stack.browsing import Browsing
from consenso.gateway.opcua.stack.subscriptions import Subscriptions
from consenso.protocol.roles import ANONYMOUS, Identity

_DECRYPTERS: dict[str, Callable[[Any, bytes], bytes]] = {
    "http://www.w3.org/2001/04/xmlenc#rsa-oaep": uacrypto.decrypt_rsa_oaep,
    "http://opcfoundation.org/UA/security/rsa-oaep-sha2-256": uacrypto.decrypt_rsa_oaep_sha256,
}
_MAX_SECRET_BYTES = 2048
_Stamps = ua.TimestampsToReturn


class Callee(Protocol):
    def may_call(self, who: Identity, method: ua.NodeId) -> bool: ...

    async def call(
        self, who: Identity, subscriptions: Subscriptions, request: ua.CallMethodRequest
    ) -> ua.CallMethodResult: ...


class ServerSession(InternalSession):
    def __init__(
        self, iserver: Any, methods: Callee, max_items: int, peer: Peer, hang_up: Callable[[], None]
    ) -> None:
        self.subscriptions = Subscriptions(iserver, max_items)
        # Nobody is asyncua's administrator, who could add and delete nodes.
        super().__init__(
            iserver, iserver.aspace, self.subscriptions, peer.host, User(UserRole.User)
        )
        # asyncua numbers its tokens in sequence, so one client could guess another's.
        self.auth_token = ua.NodeId(ua.ByteString(secrets.token_bytes(32)))
        self.external = True
        self.peer = peer
        self.hang_up = hang_up
        self.login: Login | None = None
        self.offered_login: Login | None = None
        self.browsing: Browsing = iserver.view_service
        self._methods = methods
        self._history: History | None = iserver.history
        iserver.register_external_session(self)

    @property
    def _who(self) -> Identity:
        return self.login.identity if self.login else ANONYMOUS

    async def create_session(
        self, params: ua.CreateSessionParameters, sockname: tuple[str, int] | None = None
    ) -> ua.CreateSessionResult:
        if not params.RequestedSessionTimeout > 0:  # NaN too
            params.RequestedSessionTimeout = ua.Double(60_000)
        result = await super().create_session(params, sockname)
        result.MaxRequestMessageSize = ua.UInt32(limits.REQUEST_BYTES)
        return result

    def credentials(self, token: object) -> tuple[str, str] | None:
        """None for an anonymous token. asyncua would take one recorded from another session."""
        if isinstance(token, ua.AnonymousIdentityToken) or not token:
            return None
        if not isinstance(token, ua.UserNameIdentityToken):
            raise ua.uaerrors.BadIdentityTokenRejected
        secret, nonce = bytes(token.Password or b""), self.nonce or b""
        try:
            if len(secret) > _MAX_SECRET_BYTES:
                raise ValueError("too long")
            if token.EncryptionAlgorithm:
                plain = _DECRYPTERS[token.EncryptionAlgorithm](self.iserver.private_key, secret)
                body = plain[4 : 4 + int.from_bytes(plain[:4], "little")]
                if not hmac.compare_digest(body[-len(nonce) :], nonce):
                    raise ValueError("not for this session")
                secret = body[: -len(nonce)]
            return token.UserName or "", secret.decode()
        except (KeyError, ValueError):
            raise ua.uaerrors.BadIdentityTokenInvalid from None

    def activate_session(
        self, params: ua.ActivateSessionParameters, peer_certificate: bytes | None
    ) -> ua.ActivateSessionResult:
        """Called once the gate has passed the login, and asyncua the client's signature."""
        assert self.offered_login is not None
        result = super().activate_session(params, peer_certificate)
        self.login, self.offered_login = self.offered_login, None
        return result

    async def close_session(self, delete_subs: bool = True) -> None:
        """No other session can take its subscriptions over, so they always go with it."""
        await super().close_session(True)

    async def read(self, params: ua.ReadParameters) -> list[ua.DataValue]:
        stamps = params.TimestampsToReturn
        if stamps is _Stamps.Invalid:
            raise ua.uaerrors.BadTimestampsToReturnInvalid
        changes: dict[str, Any] = {"ServerTimestamp": None}
        if stamps in (_Stamps.Server, _Stamps.Both):
            changes["ServerTimestamp"] = datetime.now(UTC)
        if stamps in (_Stamps.Server, _Stamps.Neither):
            changes["SourceTimestamp"] = None
        return [dataclasses.replace(self._read(node), **changes) for node in params.NodesToRead]

    def _read(self, wanted: ua.ReadValueId) -> ua.DataValue:
        value = self.aspace.read_attribute_value(wanted.NodeId, wanted.AttributeId)
        if value.StatusCode and value.StatusCode.is_bad():
            return value
        if wanted.AttributeId == ua.AttributeIds.UserExecutable:
            return ua.DataValue(ua.Variant(self._methods.may_call(self._who, wanted.NodeId)))
        return _part(value, wanted.IndexRange) if wanted.IndexRange else value

    async def write(self, params: ua.WriteParameters) -> list[ua.StatusCode]:
        codes = ua.StatusCodes
        return [
            status(codes.BadNotWritable if node.NodeId in self.aspace else codes.BadNodeIdUnknown)
            for node in params.NodesToWrite
        ]

    async def history_read(self, params: ua.HistoryReadParameters) -> list[ua.HistoryReadResult]:
        if self._history is None:
            raise ua.uaerrors.BadHistoryOperationUnsupported
        return await self._history.read(params, self.subscriptions.aspace.subtypes)

    async def call(self, params: list[ua.CallMethodRequest]) -> list[ua.CallMethodResult]:
        results = []
        for request in params:
            results.append(await self._methods.call(self._who, self.subscriptions, request))
            await asyncio.sleep(0)
        return results


def _part(whole: ua.DataValue, index_range: str) -> ua.DataValue:
    match = re.fullmatch(r"([0-9]{1,10})(?::([0-9]{1,10}))?", index_range)
    if not match or (match[2] and int(match[2]) <= int(match[1])):
        return ua.DataValue(StatusCode=status(ua.StatusCodes.BadIndexRangeInvalid))
    variant = whole.Value or ua.Variant()
    items = variant.Value if isinstance(variant.Value, list | str | bytes) else []
    if part := items[int(match[1]) : int(match[2] or match[1]) + 1]:
        return dataclasses.replace(whole, Value=ua.Variant(part, variant.VariantType))
    return ua.DataValue(StatusCode=status(ua.StatusCodes.BadIndexRangeNoData))
