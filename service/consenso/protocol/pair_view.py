"""A hot-standby pair as one of its daemons shows it, on OPC UA, MQTT and /health."""

from __future__ import annotations

from typing import NamedTuple

PAIR_VARIABLES = {
    "Node": "This daemon's name in its pair",
    "Role": "active, standby, out-of-step or fenced",
    "Epoch": "It rises with each takeover",
    "Partner": "The other daemon's name, once it has been known",
    "PartnerUrl": "Its OPC UA server",
    "HasEtcd": "Whether this daemon reaches etcd",
    "Redundant": "Whether the standby could take over now",
    "Lack": "Why it could not",
}
"""The variables of the OPC UA object `PAIR`, in the order of `PairView`'s fields."""


class PairView(NamedTuple):
    node: str
    role: str
    epoch: int
    partner: str
    partner_url: str
    has_etcd: bool
    redundant: bool
    lack: str

    def __str__(self) -> str:
        state = (
            f"its partner is {self.partner}" if self.redundant else f"NO REDUNDANCY: {self.lack}"
        )
        return f"node {self.node} is {self.role} in epoch {self.epoch}; {state}"
