"""What a server offers, found by browsing it."""

from __future__ import annotations

from dataclasses import dataclass, field

from asyncua import Client, ua

from consenso.base.names import ALARM_TYPE, Ref
from consenso.protocol.opcua_names import FIGURE_TYPE, QUERIES

NODES_PER_REQUEST = 500

Member = tuple[Ref, str]


@dataclass
class Listing:
    """The names of one element's members."""

    properties: list[str] = field(default_factory=list)
    indications: list[str] = field(default_factory=list)
    alarms: list[str] = field(default_factory=list)
    figures: list[str] = field(default_factory=list)
    commands: list[str] = field(default_factory=list)
    queries: list[str] = field(default_factory=list)


async def browse_plant(client: Client, namespace: int) -> dict[Ref, Listing]:
    level = [client.nodes.objects.nodeid]
    for _ in ("areas", "kinds", "elements"):
        level = [child.NodeId for child in await _children(client, namespace, level)]
    listings = {Ref.from_path(str(node.Identifier)): Listing() for node in level}
    for member in await _children(client, namespace, level):
        path, _, name = str(member.NodeId.Identifier).rpartition("/")
        listing = listings[Ref.from_path(path)]
        if member.NodeClass == ua.NodeClass.Method:
            (listing.queries if name in QUERIES else listing.commands).append(name)
        elif member.TypeDefinition.Identifier == ALARM_TYPE:
            listing.alarms.append(name)
        elif member.TypeDefinition.Identifier == FIGURE_TYPE:
            listing.figures.append(name)
        elif member.TypeDefinition.Identifier == ua.ObjectIds.PropertyType:
            listing.properties.append(name)
        elif member.NodeClass == ua.NodeClass.Variable:
            listing.indications.append(name)
    return listings


async def _children(
    client: Client, namespace: int, parents: list[ua.NodeId]
) -> list[ua.ReferenceDescription]:
    # By id, since a notifier hangs under its parent twice.
    found: dict[ua.NodeId, ua.ReferenceDescription] = {}
    for first in range(0, len(parents), NODES_PER_REQUEST):
        wanted = [
            ua.BrowseDescription(
                NodeId=parent,
                BrowseDirection=ua.BrowseDirection.Forward,
                ReferenceTypeId=ua.NodeId(ua.Int32(ua.ObjectIds.HierarchicalReferences)),
                IncludeSubtypes=True,
                ResultMask=ua.UInt32(ua.BrowseResultMask.All),
            )
            for parent in parents[first : first + NODES_PER_REQUEST]
        ]
        results = await client.uaclient.browse(ua.BrowseParameters(NodesToBrowse=wanted))
        while True:
            found |= {child.NodeId: child for result in results for child in result.References}
            more = [result.ContinuationPoint for result in results if result.ContinuationPoint]
            if not more:
                break
            results = await client.uaclient.browse_next(ua.BrowseNextParameters(False, more))
    return [child for child in found.values() if child.NodeId.NamespaceIndex == namespace]
