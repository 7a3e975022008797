"""Puts asyncua's server together from our parts."""

from __future__ import annotations

import time
from collections.abc import Callable
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from asyncua import Node as StandardNode
from asyncua import Server, ua
from asyncua.common.connection import TransportLimits
from asyncua.server.address_space import AttributeService, NodeManagementService
from asyncua.server.internal_server import InternalServer
from asyncua.ua import ObjectIds as Ids
from asyncua.ua import SecurityPolicyType as Policy
from asyncua.ua import VariantType

from consenso.base.addresses import Address
from consenso.base.names import NAMESPACE_PREFIX
from consenso.base.problems import UsageError
from consenso.gateway.access.certificates import OwnCertificate, application_uri
from consenso.gateway.opcua import limits
from consenso.gateway.opcua.events import Event
from consenso.gateway.opcua.gate import Peer, SessionGate
from consenso.gateway.opcua.history import History
from consenso.gateway.opcua.nodes import NAMESPACE, NOTIFIER, NodeModel, UaNode
from consenso.gateway.opcua.stack.browsing import Browsing
from consenso.gateway.opcua.stack.connections import Listener
from consenso.gateway.opcua.stack.decoding import bound_decoding
from consenso.gateway.opcua.stack.server_set import declare_redundancy, list_servers
from consenso.gateway.opcua.stack.sessions import Callee, ServerSession
from consenso.gateway.opcua.stack.space import Space
from consenso.gateway.settings import Concession, Settings
from consenso.protocol.pair import Partner

PRODUCT_URI = "urn:consenso-server"
REVIEW_EVERY_S = 1.0
_ENCRYPTED = [
    Policy.Basic256Sha256_SignAndEncrypt,
    Policy.Aes128Sha256RsaOaep_SignAndEncrypt,
    Policy.Aes256Sha256RsaPss_SignAndEncrypt,
]


class _Core(InternalServer):
    def __init__(
        self,
        space: Space,
        gate: SessionGate,
        methods: Callee,
        history: History | None,
        settings: Settings,
    ) -> None:
        super().__init__()
        self.aspace = self.isession.aspace = self.subscription_service.aspace = space
        self._space = space
        self.attribute_service = AttributeService(space)
        self.node_mgt_service = NodeManagementService(space)
        self.view_service = Browsing(space)
        # The gate checks each login before asyncua sees it.
        self.user_manager = None
        self.allow_remote_admin = False
        self.max_connections = settings.max_sessions + limits.SPARE_CONNECTIONS
        self.max_pending_activation_seconds = limits.LOGIN_PATIENCE_S
        self.max_session_timeout_ms = limits.SESSION_TIMEOUT_S * 1000
        self.max_subscriptions = limits.SUBSCRIPTIONS_PER_SESSION
        self.max_unacked_messages_per_subscription = limits.UNACKNOWLEDGED_MESSAGES
        self.max_monitored_item_queue_size = limits.QUEUED_VALUES
        self.max_lifetime_count = self.max_keep_alive_count = 2**31
        self.gate = gate
        self.history = history
        self.sessions: set[ServerSession] = set()
        self._methods = methods
        self._settings = settings
        self._next_client: tuple[Peer, Callable[[], None]] | None = None

    async def load_standard_address_space(self, shelf_file: Path | None = None) -> None:
        self._space.standard.load()

    def prepare_session(self, peer: Peer, hang_up: Callable[[], None]) -> None:
        """asyncua calls `create_session` next, and tells it nothing of the connection."""
        if len(self.sessions) >= self._settings.max_sessions:
            # Part 4, 5.7.2: one that has not logged in gives way.
            waiting = [session for session in self.sessions if not session.is_activated()]
            if not waiting:
                raise ua.uaerrors.BadTooManySessions
            oldest = min(waiting, key=lambda session: session.session_id)
            self.sessions.remove(oldest)
            oldest.hang_up()
        self._next_client = peer, hang_up

    def create_session(self, *_: Any, **__: Any) -> ServerSession:
        assert self._next_client is not None
        client, self._next_client = self._next_client, None
        return ServerSession(self, self._methods, self._settings.max_monitored_items, *client)

    def register_external_session(self, session: Any) -> None:
        self.sessions.add(session)

    def unregister_external_session(self, session: Any) -> None:
        self.sessions.discard(session)


class Stack:
    def __init__(
        self,
        model: NodeModel,
        value_of: Callable[[UaNode], ua.DataValue],
        gate: SessionGate,
        methods: Callee,
        history: History | None,
        settings: Settings,
    ) -> None:
        bound_decoding()
        self.space = Space(model, value_of)
        self._core = _Core(self.space, gate, methods, history, settings)
        self.sessions = self._core.sessions
        self._settings = settings
        self._listener: Listener | None = None
        self._reviewed_at = 0.0
        self._server = server = Server(iserver=self._core)
        server.application_type = ua.ApplicationType.Server
        server.product_uri = PRODUCT_URI
        plain = [Policy.NoSecurity] if Concession.UNENCRYPTED in gate.concessions else []
        server.set_security_policy([*plain, *_ENCRYPTED])
        anonymous = [ua.AnonymousIdentityToken] if Concession.ANONYMOUS in gate.concessions else []
        server.set_identity_tokens([*anonymous, ua.UserNameIdentityToken])

    async def build(self, plant: str, own: OwnCertificate) -> None:
        server = self._server
        self._core.certificate, self._core.private_key = own.certificate, own.key
        server.set_server_name(f"Consenso {plant}")
        await server.init()
        await server.set_application_uri(application_uri(own.certificate))
        uris = [*await server.get_namespace_array()][:NAMESPACE]
        await server.nodes.namespace_array.write_value([*uris, NAMESPACE_PREFIX + plant])
        release, now = version("consenso"), datetime.now(UTC)
        await server.set_build_info(PRODUCT_URI, "Consenso", "Consenso", release, release, now)
        await self._state_limits()
        await self._standard(Ids.Server_Auditing).write_value(True)
        if self._core.history:
            await self._offer_history()
        await declare_redundancy(server, self.space)
        self.space.join_standard_nodes()

    def _standard(self, number: int) -> StandardNode:
        return self._server.get_node(number)

    async def _offer_history(self) -> None:
        notifier = ua.DataValue(ua.Variant(NOTIFIER, VariantType.Byte))
        await self._standard(Ids.Server).write_attribute(ua.AttributeIds.EventNotifier, notifier)
        offered = Ids.HistoryServerCapabilities_AccessHistoryEventsCapability
        await self._standard(offered).write_value(True)
        most = self._standard(Ids.HistoryServerCapabilities_MaxReturnEventValues)
        await most.write_value(limits.HISTORY_EVENTS, VariantType.UInt32)

    async def _state_limits(self) -> None:
        settings = self._settings
        for name, most in {
            "MaxSessions": settings.max_sessions,
            "MaxSubscriptionsPerSession": limits.SUBSCRIPTIONS_PER_SESSION,
            "MaxMonitoredItemsPerSubscription": settings.max_monitored_items,
            "MaxSelectClauseParameters": limits.FILTER_SIZE,
            "MaxWhereClauseParameters": limits.FILTER_SIZE,
            "OperationLimits_MaxNodesPerRead": limits.NODES_PER_REQUEST,
            "OperationLimits_MaxNodesPerWrite": limits.NODES_PER_REQUEST,
            "OperationLimits_MaxNodesPerRegisterNodes": limits.NODES_PER_REQUEST,
            "OperationLimits_MaxMonitoredItemsPerCall": limits.NODES_PER_REQUEST,
            "OperationLimits_MaxNodesPerBrowse": limits.NODES_PER_BROWSE,
            "OperationLimits_MaxNodesPerTranslateBrowsePathsToNodeIds": limits.NODES_PER_BROWSE,
            "OperationLimits_MaxNodesPerHistoryReadEvents": limits.NODES_PER_HISTORY_READ,
            "OperationLimits_MaxNodesPerMethodCall": limits.METHODS_PER_CALL,
        }.items():
            node = self._standard(getattr(Ids, f"Server_ServerCapabilities_{name}"))
            await node.write_value(min(most, 2**32 - 1), VariantType.UInt32)

    async def listen(self, address: Address) -> Address:
        """What Server.start does, with our listener."""
        server = self._server
        server.set_endpoint(f"opc.tcp://{address}")
        await server._setup_server_nodes()
        chunks = limits.REQUEST_BYTES // 8000
        sizes = TransportLimits(
            limits.CHUNK_BYTES, limits.CHUNK_BYTES, chunks, limits.REQUEST_BYTES
        )
        listener = Listener(self._core, address.host, address.port, sizes)
        listener.set_policies(server._policies)
        await self._core.start()
        try:
            await listener.start()
        except OSError as error:
            raise UsageError(f"cannot serve OPC UA on {address}: {error.strerror}") from None
        self._listener = listener
        return Address(address.host, listener.bound_port)

    def review_sessions(self) -> None:
        """Ends those whose user or certificate has since lost its rights."""
        if not self.sessions or time.monotonic() - self._reviewed_at < REVIEW_EVERY_S:
            return
        self._reviewed_at = time.monotonic()
        self._core.gate.reload()
        for session in list(self.sessions):
            if not self._core.gate.still_admits(session.peer, session.login):
                session.hang_up()

    def stop_listening(self) -> None:
        if self._listener:
            self._listener.stop_listening()

    async def stop(self) -> None:
        if self._core.time_task:
            self._core.time_task.cancel()
        if self._listener:
            await self._listener.stop()

    def emit(self, event: Event) -> None:
        for session in self.sessions:
            session.subscriptions.emit(event)

    async def list_pair(self, own_uri: str, partner: Partner | None) -> None:
        others = []
        if partner and partner.uri:
            other = ua.ApplicationDescription(ua.String(partner.uri), ua.String(PRODUCT_URI))
            other.ApplicationName = ua.LocalizedText(self._server.name)
            other.DiscoveryUrls = [ua.String(f"opc.tcp://{partner.opcua}")]
            others.append(other)
        await list_servers(self._server, own_uri, others)

    async def set_service_level(self, level: int) -> None:
        await self._standard(Ids.Server_ServiceLevel).write_value(level, VariantType.Byte)
