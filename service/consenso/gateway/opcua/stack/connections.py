"""One client's connection: checks each request before asyncua decodes it or acts on it."""

from __future__ import annotations

import asyncio
import struct
import time
from typing import Any

from asyncua import ua
from asyncua.common.utils import Buffer, ServiceError
from asyncua.server.binary_server_asyncio import BinaryServer, OPCUAProtocol
from asyncua.server.uaprocessor import UaProcessor
from asyncua.ua import ObjectIds as Ids
from asyncua.ua import uaerrors
from asyncua.ua.ua_binary import struct_from_binary, uatcp_to_binary
from cryptography import x509

from consenso.gateway.opcua import limits
from consenso.gateway.opcua.gate import Peer
from consenso.gateway.opcua.nodes import status
from consenso.gateway.opcua.stack import turns
from consenso.gateway.opcua.stack.sessions import ServerSession


def _request(service: str) -> int:
    return int(getattr(Ids, f"{service}Request_Encoding_DefaultBinary"))


_OPERATIONS = {
    _request(service): (offset, most)
    for service, offset, most in (
        ("Read", 12, limits.NODES_PER_REQUEST),
        ("Write", 0, limits.NODES_PER_REQUEST),
        ("RegisterNodes", 0, limits.NODES_PER_REQUEST),
        ("UnregisterNodes", 0, limits.NODES_PER_REQUEST),
        ("CreateMonitoredItems", 8, limits.NODES_PER_REQUEST),
        ("ModifyMonitoredItems", 8, limits.NODES_PER_REQUEST),
        ("SetMonitoringMode", 8, limits.NODES_PER_REQUEST),
        ("DeleteMonitoredItems", 4, limits.NODES_PER_REQUEST),
        ("Browse", 4, limits.NODES_PER_BROWSE),
        ("BrowseNext", 1, limits.NODES_PER_BROWSE),
        ("TranslateBrowsePathsToNodeIds", 0, limits.NODES_PER_BROWSE),
        ("Call", 0, limits.METHODS_PER_CALL),
    )
}
"""Where in each request the length of its list is, and how long that may be."""
_IN_TURNS = {
    _request("Read"): (limits.NODES_READ_AT_ONCE, turns.read_in_turns),
    _request("CreateMonitoredItems"): (limits.NODES_PER_TURN, turns.monitor_in_turns),
    _request("Browse"): (0, turns.browse_in_turns),
    _request("BrowseNext"): (0, turns.browse_next_in_turns),
}
"""The longest list that is served at once, and what serves a longer one."""
_REFUSED = frozenset(
    _request(service)
    for service in (
        *("RegisterServer", "RegisterServer2"),
        *("AddNodes", "DeleteNodes", "AddReferences", "DeleteReferences"),
    )
)


def _count_operations(service: int, body: Buffer) -> int:
    offset, most = _OPERATIONS[service]
    rest = body.copy()
    if service == _request("Browse"):
        struct_from_binary(ua.ViewDescription, rest)
    rest.skip(offset)
    (count,) = struct.unpack("<i", rest.read(4))
    if count > most:
        raise uaerrors.BadTooManyOperations
    if count <= 0:
        raise uaerrors.BadNothingToDo
    return int(count)


def _cut_off(transport: Any, code: int, reason: str) -> None:
    kind: Any = ua.MessageType.Error
    transport.write(uatcp_to_binary(kind, ua.ErrorMessage(status(code), ua.String(reason))))
    transport.close()


class _Processor(UaProcessor):
    iserver: Any
    session: ServerSession | None

    def _peer(self) -> Peer:
        """The certificate is the channel's. The one in a request could be anybody's."""
        policy = self._connection.security_policy
        if policy.Mode != ua.MessageSecurityMode.SignAndEncrypt:
            return Peer(self.name[0], None)
        return Peer(self.name[0], x509.load_der_x509_certificate(policy.peer_certificate or b""))

    async def process(self, header: Any, body: Any) -> bool:
        await asyncio.sleep(0)  # so that one client's queue of requests holds up nobody else
        try:
            return bool(await super().process(header, body))  # type: ignore[no-untyped-call]
        except Exception:
            # asyncua would leave the client waiting for ever.
            reason = "The message or its security is wrong. Ask for the endpoints again."
            _cut_off(self._transport, ua.StatusCodes.BadSecurityChecksFailed, reason)
            return False

    async def _process_message(self, typeid: Any, requesthdr: Any, seqhdr: Any, body: Any) -> bool:
        try:
            return await self._serve(typeid, requesthdr, seqhdr, body)
        except (ua.UaStatusCodeError, ServiceError):
            raise
        except (ua.UaError, struct.error, RecursionError):
            raise uaerrors.BadDecodingError from None

    async def _serve(self, typeid: Any, requesthdr: Any, seqhdr: Any, body: Any) -> bool:
        service, session = typeid.Identifier, self.session
        if service in _REFUSED:
            raise uaerrors.BadServiceUnsupported
        if service == _request("CreateSession"):
            self._prepare_session(struct_from_binary(ua.CreateSessionParameters, body.copy()))
        elif service not in (_request("GetEndpoints"), _request("FindServers")):
            # asyncua would attach this connection to another's session, on its token alone.
            if session not in self.iserver.sessions:
                raise uaerrors.BadSessionIdInvalid
            assert session is not None
            if requesthdr.AuthenticationToken != session.auth_token:
                raise uaerrors.BadSessionIdInvalid
            if service == _request("ActivateSession"):
                await self._log_in(session, body.copy())
            elif service != _request("CloseSession") and not session.is_activated():
                raise uaerrors.BadSessionNotActivated
        count = _count_operations(service, body) if service in _OPERATIONS else 0
        if service in _IN_TURNS and count > _IN_TURNS[service][0]:
            assert session is not None
            session.touch()
            self.session_last_activity = time.monotonic()
            serve = _IN_TURNS[service][1]
            self._send_encoded(await serve(session, body, requesthdr.RequestHandle), seqhdr)
            return True
        return bool(await super()._process_message(typeid, requesthdr, seqhdr, body))  # type: ignore[no-untyped-call]

    def _prepare_session(self, params: ua.CreateSessionParameters) -> None:
        peer = self._peer()
        # asyncua opens an unencrypted channel even when no endpoint offers one.
        self.iserver.gate.check_channel(peer, params.ClientDescription.ApplicationUri)
        if self.session in self.iserver.sessions:
            raise uaerrors.BadTooManySessions
        if self._session_watchdog_task:
            self._session_watchdog_task.cancel()
        self.iserver.prepare_session(peer, self._transport.abort)

    async def _log_in(self, session: ServerSession, body: Buffer) -> None:
        token = struct_from_binary(ua.ActivateSessionParameters, body).UserIdentityToken
        credentials = session.credentials(token)
        session.offered_login = await self.iserver.gate.log_in(session.peer, credentials)

    def send_response(self, *arguments: Any, **options: Any) -> None:
        if not self._transport.is_closing():
            super().send_response(*arguments, **options)  # type: ignore[no-untyped-call]
            self._cut_off_if_behind()

    def _send_encoded(self, response: bytes, seqhdr: Any) -> None:
        if not self._transport.is_closing():
            chunks = self._connection.message_to_binary(response, request_id=seqhdr.RequestId)
            self._transport.write(chunks)
            self._cut_off_if_behind()

    def _cut_off_if_behind(self) -> None:
        if self._transport.get_write_buffer_size() > limits.UNSENT_BYTES:
            self._transport.abort()

    def _should_close_session_on_transport_loss(self) -> bool:
        return True

    async def close(self) -> None:
        """Also called when the session times out, which must free its connection too."""
        await super().close()  # type: ignore[no-untyped-call]
        self._transport.abort()


class _ClientConnection(OPCUAProtocol):
    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        if len(self.clients) >= self.iserver.max_connections:
            _cut_off(transport, ua.StatusCodes.BadTcpServerTooBusy, "Too many connections.")
            return
        super().connection_made(transport)
        self.processor = _Processor(self.iserver, transport, self.limits)
        self.processor.set_policies(self.policies)  # type: ignore[no-untyped-call]

    def data_received(self, data: bytes) -> None:
        """asyncua would gather a chunk of up to 4 GB before it looked at the size."""
        super().data_received(data)
        if (
            len(self._buffer) >= 8
            and struct.unpack_from("<I", self._buffer, 4)[0] > limits.CHUNK_BYTES
        ):
            self._buffer = b""
            _cut_off(
                self.transport, ua.StatusCodes.BadTcpMessageTooLarge, "The chunk is too large."
            )


class Listener(BinaryServer):
    def _make_protocol(self) -> OPCUAProtocol:
        return _ClientConnection(
            self.iserver, self._policies, self.clients, self.closing_tasks, self.limits
        )

    @property
    def bound_port(self) -> int:
        server: Any = self._server
        return int(server.sockets[0].getsockname()[1])

    def stop_listening(self) -> None:
        if self._server:
            self._server.close()
