"""The address space: `<Area>/<Kind>/<Id>/<Member>`, built from the declarations."""

from __future__ import annotations

import gc
from datetime import UTC, datetime

from asyncua import Node, ua

from consenso.files.values import Address
from consenso.gateway.opcua.access import Login, bound_port, guarded_server
from consenso.gateway.opcua.methods import VARIANT_TYPES, Submit, handler, signature
from consenso.gateway.view import Reading
from consenso.interface.declarations import Element, Indication, Logic
from consenso.names import ALARM_TYPE, NAMESPACE_PREFIX


class OpcUaServer:
    def __init__(
        self, plant: str, logic: Logic, address: Address, login: Login | None, submit: Submit
    ) -> None:
        self.address = address
        self._plant = plant
        self._logic = logic
        self._submit = submit
        self._server = guarded_server(login)
        self._namespace = 0
        self._folders: dict[str, Node] = {}

    async def build(self) -> None:
        server = self._server
        server.set_endpoint(f"opc.tcp://{self.address}")
        server.set_server_name(f"Consenso {self._plant}")
        await server.init()
        await server.set_application_uri(f"urn:consenso-server:{self._plant}")
        self._namespace = await server.register_namespace(NAMESPACE_PREFIX + self._plant)
        variable_types = server.get_node(ua.ObjectIds.BaseDataVariableType)
        boolean = ua.NodeId(ua.Int32(ua.ObjectIds.Boolean))
        await variable_types.add_variable_type(*self._names(ALARM_TYPE), boolean)
        for element in self._logic.elements.values():
            await self._add_element(element)
        # Otherwise every full collection walks the whole address space, and clients wait.
        gc.freeze()

    async def start(self) -> Address:
        await self._server.start()
        return Address(self.address.host, bound_port(self._server))

    async def stop(self) -> None:
        await self._server.stop()

    async def show(self, reading: Reading) -> None:
        indication = reading.indication
        status = ua.StatusCodes.Good if reading.good else ua.StatusCodes.BadNoCommunication
        value = ua.DataValue(
            ua.Variant(reading.value, VARIANT_TYPES[indication.type]),
            ua.StatusCode(ua.UInt32(status)),
            SourceTimestamp=reading.time,  # type: ignore[arg-type]
            ServerTimestamp=datetime.now(UTC),  # type: ignore[arg-type]
        )
        node_id = self._node_id(indication.element.member(indication.name))
        await self._server.write_attribute_value(node_id, value)

    def _node_id(self, path: str) -> ua.NodeId:
        return ua.NodeId(ua.String(path), ua.Int16(self._namespace))

    def _names(self, path: str) -> tuple[ua.NodeId, ua.QualifiedName]:
        return self._node_id(path), ua.QualifiedName(path.rpartition("/")[2], self._namespace)

    async def _folder(self, path: str) -> Node:
        if path not in self._folders:
            above = path.rpartition("/")[0]
            parent = await self._folder(above) if above else self._server.nodes.objects
            self._folders[path] = await parent.add_folder(*self._names(path))
        return self._folders[path]

    async def _add_element(self, element: Element) -> None:
        ref = element.ref
        folder = await self._folder(f"{ref.area}/{ref.kind}")
        node = await folder.add_object(*self._names(ref.path))
        for name, text in element.properties.items():
            await node.add_property(*self._names(ref.member(name)), text)
        for indication in element.indications.values():
            await self._add_indication(node, indication)
        for command in element.commands.values():
            for name in (command.name, *command.aliases):
                call = handler(command, node.nodeid, self._submit)
                method = await node.add_method(
                    *self._names(ref.member(name)), call, *signature(command)
                )
                description = ua.DataValue(ua.Variant(ua.LocalizedText(command.description)))
                await method.write_attribute(ua.AttributeIds.Description, description)

    async def _add_indication(self, parent: Node, indication: Indication) -> None:
        variant_type = VARIANT_TYPES[indication.type]
        attributes = ua.VariableAttributes(
            DisplayName=ua.LocalizedText(indication.name),
            Description=ua.LocalizedText(indication.description),
            Value=ua.Variant(indication.otherwise, variant_type),
            DataType=ua.NodeId(ua.Int32(variant_type.value)),
            ValueRank=ua.Int32(ua.ValueRank.Scalar),
            AccessLevel=ua.AccessLevel.CurrentRead.mask,
            UserAccessLevel=ua.AccessLevel.CurrentRead.mask,
        )
        node_id, browse_name = self._names(indication.element.member(indication.name))
        plain = ua.NodeId(ua.Int32(ua.ObjectIds.BaseDataVariableType))
        item = ua.AddNodesItem(
            ParentNodeId=parent.nodeid,
            ReferenceTypeId=ua.NodeId(ua.Int32(ua.ObjectIds.HasComponent)),
            RequestedNewNodeId=node_id,
            BrowseName=browse_name,
            NodeClass=ua.NodeClass.Variable,
            NodeAttributes=attributes,
            TypeDefinition=self._node_id(ALARM_TYPE) if indication.is_alarm else plain,
        )
        (result,) = await parent.session.add_nodes([item])
        result.StatusCode.check()
