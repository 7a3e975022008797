"""A hot-standby pair on OPC UA: its own object, and the service level that moves clients."""

from __future__ import annotations

from asyncua import ua
from asyncua.ua import ObjectIds as Ids

from consenso.gateway.opcua.members import CODED_VERDICT, COMMAND_ID
from consenso.gateway.opcua.nodes import NodeModel, Parameter
from consenso.gateway.pair import pair_view
from consenso.gateway.view import View
from consenso.protocol.opcua_names import DEGRADED, HEALTHY, NO_DATA, PAIR, PLANT
from consenso.protocol.pair import FORCE, SWITCHOVER, PairStatus, Part
from consenso.protocol.pair_view import PAIR_VARIABLES

_TYPES = {"Epoch": Ids.UInt32, "HasEtcd": Ids.Boolean, "Redundant": Ids.Boolean}
_LEVELS = {Part.ACTIVE: HEALTHY, Part.STANDBY: DEGRADED}


def add_pair_nodes(model: NodeModel) -> None:
    model.add_object(PLANT, Ids.HasComponent, PAIR, Ids.BaseObjectType)
    for name, meaning in PAIR_VARIABLES.items():
        model.add_variable(PAIR, name, Ids.BaseDataVariableType, _type_of(name), meaning)
    force = Parameter(
        FORCE, Ids.Boolean, "Become active though out of step, by a restrictive start"
    )
    meaning = "Has the standby take over, with no output changing"
    model.add_method(PAIR, SWITCHOVER, meaning, (COMMAND_ID, force), CODED_VERDICT)


def pair_values(status: PairStatus) -> dict[str, ua.Variant]:
    return {
        f"{PAIR}/{name}": ua.Variant(value, ua.VariantType(_type_of(name)))
        for name, value in zip(PAIR_VARIABLES, pair_view(status), strict=True)
    }


def service_level(view: View) -> int:
    if not view.is_live:
        return NO_DATA
    return _LEVELS.get(view.pair.part, NO_DATA) if view.pair else HEALTHY


def _type_of(name: str) -> int:
    return _TYPES.get(name, Ids.String)
