"""Serves our nodes straight from the model, beside asyncua's standard ones.

asyncua keeps a dozen objects for each attribute of each node, and needs about 35 ms for an
alarm. Here an attribute is made when it is read, so a node costs little more than its name.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Awaitable, Callable
from typing import Any

from asyncua import ua
from asyncua.server.address_space import AddressSpace, NodeData
from asyncua.ua import AttributeIds as Attribute
from asyncua.ua import NodeClass, VariantType
from asyncua.ua import ObjectIds as Ids

from consenso.gateway.opcua.nodes import (
    NAMESPACE,
    NOTIFIER,
    NodeModel,
    NodeReference,
    UaNode,
    node_id,
    status,
)
from consenso.gateway.opcua.stack.standard import StandardNodes

_Callback = Callable[[int, ua.DataValue], Awaitable[None]]
_Attributes = dict[int, tuple[VariantType, Callable[[UaNode], Any]]]
_GONE = ua.DataValue(StatusCode=status(ua.StatusCodes.BadNodeIdUnknown))
_FIRST_HANDLE = 2**40
"""Far from those that asyncua counts out."""


def _browse_name(node: UaNode) -> ua.QualifiedName:
    return ua.QualifiedName(node.name, 0 if node.has_standard_name else NAMESPACE)


def _definition(node: UaNode) -> ua.EnumDefinition:
    return ua.EnumDefinition(
        [
            ua.EnumField(ua.Int64(node.choices.index(word)), ua.LocalizedText(word), Name=word)
            for word in dict.fromkeys(node.choices)
        ]
    )


_COMMON: _Attributes = {
    Attribute.NodeId: (VariantType.NodeId, lambda node: node_id(node.path)),
    Attribute.NodeClass: (VariantType.Int32, lambda node: node.node_class),
    Attribute.BrowseName: (VariantType.QualifiedName, _browse_name),
    Attribute.DisplayName: (VariantType.LocalizedText, lambda node: ua.LocalizedText(node.name)),
    Attribute.Description: (VariantType.LocalizedText, lambda n: ua.LocalizedText(n.description)),
    Attribute.WriteMask: (VariantType.UInt32, lambda _: 0),
    Attribute.UserWriteMask: (VariantType.UInt32, lambda _: 0),
}
_TYPE: _Attributes = {Attribute.IsAbstract: (VariantType.Boolean, lambda _: False)}
_SHAPE: _Attributes = {
    Attribute.DataType: (VariantType.NodeId, lambda node: node_id(node.data_type)),
    Attribute.ValueRank: (VariantType.Int32, lambda node: 1 if node.is_array else -1),
    Attribute.ArrayDimensions: (VariantType.UInt32, lambda node: [0] if node.is_array else []),
}
_BY_CLASS: dict[NodeClass, _Attributes] = {
    NodeClass.Object: {
        Attribute.EventNotifier: (VariantType.Byte, lambda n: NOTIFIER * n.is_notifier)
    },
    NodeClass.Variable: {
        **_SHAPE,
        Attribute.AccessLevel: (VariantType.Byte, lambda _: ua.AccessLevel.CurrentRead.mask),
        Attribute.UserAccessLevel: (VariantType.Byte, lambda _: ua.AccessLevel.CurrentRead.mask),
        Attribute.MinimumSamplingInterval: (VariantType.Double, lambda _: 0.0),
        Attribute.Historizing: (VariantType.Boolean, lambda _: False),
    },
    NodeClass.Method: {
        Attribute.Executable: (VariantType.Boolean, lambda _: True),
        Attribute.UserExecutable: (VariantType.Boolean, lambda _: True),
    },
    NodeClass.ObjectType: _TYPE,
    NodeClass.VariableType: _TYPE | _SHAPE,
    NodeClass.DataType: {
        **_TYPE,
        Attribute.DataTypeDefinition: (VariantType.ExtensionObject, _definition),
    },
}


class Space(AddressSpace):
    def __init__(self, model: NodeModel, value_of: Callable[[UaNode], ua.DataValue]) -> None:
        super().__init__()
        self.standard = StandardNodes(self)
        self._nodes = self.standard  # type: ignore[assignment]
        self._model = model
        self._value_of = value_of
        self._handles = itertools.count(_FIRST_HANDLE)
        self._watchers: dict[str, dict[int, _Callback]] = {}
        self._watched: dict[int, str] = {}
        self._references = functools.lru_cache(maxsize=2000)(self._describe_links)
        self.subtypes = functools.lru_cache(maxsize=200)(self._find_subtypes)

    def join_standard_nodes(self) -> None:
        """Once asyncua has loaded them."""
        for number, links in self._model.standard_links.items():
            self[node_id(number)].references += map(self._describe, links)

    def take_up(self, model: NodeModel) -> None:
        """Serves another model from now on. Monitored items go by path, so they stay."""
        for number in self._model.standard_links:
            node = self[node_id(number)]
            node.references = [r for r in node.references if r.NodeId.NamespaceIndex != NAMESPACE]
        self._model = model
        self._references.cache_clear()
        self.subtypes.cache_clear()
        self.join_standard_nodes()

    def _ours(self, nodeid: ua.NodeId) -> UaNode | None:
        if nodeid.NamespaceIndex != NAMESPACE:
            return None
        return self._model.nodes.get(nodeid.Identifier)  # type: ignore[arg-type]

    def __contains__(self, nodeid: ua.NodeId) -> bool:
        return nodeid in self._nodes or self._ours(nodeid) is not None

    def __getitem__(self, nodeid: ua.NodeId) -> NodeData:
        node = self._ours(nodeid)
        return self._references(node.path) if node else self._nodes[nodeid]

    def get(self, nodeid: ua.NodeId) -> NodeData | None:
        node = self._ours(nodeid)
        return self._references(node.path) if node else self._nodes.get(nodeid)

    def _describe_links(self, path: str) -> NodeData:
        node, data = self._model.nodes[path], NodeData(node_id(path))
        typed = (
            [NodeReference(Ids.HasTypeDefinition, node.type_definition)]
            if node.type_definition
            else []
        )
        data.references = [self._describe(link) for link in (*typed, *node.links)]
        return data

    def _describe(self, link: NodeReference) -> ua.ReferenceDescription:
        reference = node_id(link.reference)
        target: Any = node_id(link.target)
        node = self._ours(target)
        if node is None:
            return self.standard.describe(reference, target, link.is_forward)
        names = _browse_name(node), ua.LocalizedText(node.name), node.node_class
        type_: Any = node_id(node.type_definition or 0)
        return ua.ReferenceDescription(reference, link.is_forward, target, *names, type_)

    def _find_subtypes(self, base: ua.NodeId) -> frozenset[ua.NodeId]:
        """The type itself among them."""
        family, subtype = [base], node_id(Ids.HasSubtype)
        for member in family:
            references = self[member].references if member in self else []
            family += [r.NodeId for r in references if r.IsForward and r.ReferenceTypeId == subtype]
        return frozenset(family)

    def read_attribute_value(self, nodeid: ua.NodeId, attr: ua.AttributeIds) -> ua.DataValue:
        node = self._ours(nodeid)
        if node is None:
            return super().read_attribute_value(nodeid, attr)
        if attr == Attribute.Value and node.node_class is NodeClass.Variable:
            return self._value_of(node)
        known = _COMMON.get(attr) or _BY_CLASS[node.node_class].get(attr)
        if known is None:
            return ua.DataValue(StatusCode=status(ua.StatusCodes.BadAttributeIdInvalid))
        return ua.DataValue(ua.Variant(known[1](node), known[0]))

    def add_datachange_callback(
        self, nodeid: ua.NodeId, attr: ua.AttributeIds, callback: _Callback
    ) -> tuple[ua.StatusCode, int]:
        node = self._ours(nodeid)
        if node is None:
            return super().add_datachange_callback(nodeid, attr, callback)
        handle = next(self._handles)
        if attr == Attribute.Value and node.node_class is NodeClass.Variable:
            self._watchers.setdefault(node.path, {})[handle] = callback
            self._watched[handle] = node.path
            return ua.StatusCode(), handle
        return self.read_attribute_value(nodeid, attr).StatusCode or ua.StatusCode(), handle

    def delete_datachange_callback(self, handle: int) -> None:
        path = self._watched.pop(handle, None)
        if path is None:
            return super().delete_datachange_callback(handle)
        del self._watchers[path][handle]
        if not self._watchers[path]:
            del self._watchers[path]

    async def notify_all(self) -> None:
        """A monitored item passes on only a value or a status that has changed."""
        for path in list(self._watchers):
            await self.notify(path)

    async def notify(self, path: str) -> None:
        """Tells those who monitor the variable that it has changed."""
        if watchers := self._watchers.get(path):
            # Part 4, 5.12.1: an item whose node is deleted says so, and works again if it returns.
            node = self._model.nodes.get(path)
            value = self._value_of(node) if node else _GONE
            for handle, callback in list(watchers.items()):
                await callback(handle, value)
