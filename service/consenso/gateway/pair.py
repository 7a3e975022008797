"""What the gateway makes of its daemon's place in a hot-standby pair."""

from __future__ import annotations

from consenso.base.wording import say
from consenso.kernel.declarations import Logic
from consenso.protocol.pair import PairStatus, redundancy_alarms
from consenso.protocol.pair_view import PairView


def add_redundancy_alarms(logic: Logic) -> None:
    """To the gateway's own copy of the declarations, so that they are shown like any other."""
    for alarm in redundancy_alarms(logic):
        logic.elements[alarm.element].indications[alarm.name] = alarm


def pair_view(status: PairStatus) -> PairView:
    partner = status.partner
    return PairView(
        node=status.node,
        role=str(status.part),
        epoch=status.epoch,
        partner=partner.node if partner else "",
        partner_url=f"opc.tcp://{partner.opcua}" if partner and partner.opcua else "",
        has_etcd=status.has_etcd,
        redundant=status.lack is None,
        lack=say(status.lack) if status.lack else "",
    )
