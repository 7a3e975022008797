"""Reads a running plant and gives it commands."""

from __future__ import annotations

import contextlib
from collections.abc import AsyncIterator, Iterable, Mapping

from asyncua import Client, Node, ua

from consenso.client.directory import NODES_PER_REQUEST, Listing, browse_plant
from consenso.files.values import Address
from consenso.interface.declarations import Value, ValueType
from consenso.interface.engine import Verdict
from consenso.names import NAMESPACE_PREFIX, Ref
from consenso.problems import UsageError

Member = tuple[Ref, str]
TIMEOUT_S = 10


class ServerUnavailable(UsageError):
    """The server cannot be reached, or stopped answering."""


class Session:
    def __init__(self, client: Client, plant: str, namespace: int, listings: dict[Ref, Listing]):
        self.plant = plant
        self.listings = listings
        self._client = client
        self._namespace = namespace

    def _node(self, path: str) -> Node:
        return self._client.get_node(ua.NodeId(ua.String(path), ua.Int16(self._namespace)))

    async def read(self, members: Iterable[Member]) -> dict[Member, Value | None]:
        """A value with bad quality is None."""
        wanted = list(members)
        values: list[Value | None] = []
        for first in range(0, len(wanted), NODES_PER_REQUEST):
            part = wanted[first : first + NODES_PER_REQUEST]
            results = await self._client.read_attributes(self._node(r.member(m)) for r, m in part)
            values += [
                one.Value.Value
                if one.Value and one.StatusCode and one.StatusCode.is_good()
                else None
                for one in results
            ]
        return dict(zip(wanted, values, strict=True))

    async def arguments(self, ref: Ref, command: str) -> dict[str, ValueType]:
        for node in await self._node(ref.member(command)).get_properties():
            if (await node.read_browse_name()).Name == "InputArguments":
                return {
                    one.Name: ValueType.BOOLEAN
                    if one.DataType.Identifier == ua.ObjectIds.Boolean
                    else ValueType.TEXT
                    for one in await node.read_value()
                }
        return {}

    async def call(self, ref: Ref, command: str, arguments: Mapping[str, Value]) -> Verdict:
        """Every argument must be given, in the method's order."""
        method = self._node(ref.member(command)).nodeid
        results = await self._node(ref.path).call_method(method, *arguments.values())
        accepted, rule, element, message = results
        return Verdict(accepted, rule or "", element or "", message or "")


@contextlib.asynccontextmanager
async def open_session(
    address: Address, user: str | None = None, password: str | None = None
) -> AsyncIterator[Session]:
    url = f"opc.tcp://{address}"
    client = Client(url, timeout=TIMEOUT_S, watchdog_intervall=TIMEOUT_S)
    if user is not None and password is not None:
        client.set_user(user)
        client.set_password(password)
    try:
        async with client:
            uris = await client.get_namespace_array()
            uri = next((uri for uri in uris if uri.startswith(NAMESPACE_PREFIX)), None)
            if uri is None:
                raise UsageError(f"the OPC UA server at {url} is not Consenso")
            listings = await browse_plant(client, uris.index(uri))
            yield Session(client, uri.removeprefix(NAMESPACE_PREFIX), uris.index(uri), listings)
    except ua.uaerrors.BadUserAccessDenied:
        message = f"{url} refused the login of '{user}'. Check CONSENSO_USER and CONSENSO_PASSWORD."
        raise UsageError(message) from None
    except ua.uaerrors.BadInvalidArgument:
        raise UsageError("the server refused an argument: a text is too long") from None
    except (OSError, ua.UaError) as error:
        cause = str(error) or "no answer in time"
        message = f"cannot talk to {url}: {cause}. Is the daemon running? Set --opcua if elsewhere."
        raise ServerUnavailable(message) from None
