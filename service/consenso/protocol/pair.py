"""What a daemon of a hot-standby pair tells its gateway, and the names that clients know it by."""

from __future__ import annotations

from enum import StrEnum

from consenso.base.addresses import Address
from consenso.base.names import Kind, Ref
from consenso.base.reasons import Reason, phrase
from consenso.kernel.declarations import Indication, Logic, ValueType
from consenso.kernel.ladder.expr import TRUE
from consenso.protocol.fields import Strict, Tagged

PAIR_RULE = "GEN-3"
NO_REDUNDANCY = "NoRedundancy"

SWITCHOVER, FORCE = "Switchover", "OtherIsOff"
"""A `Submission` for any station's controller, and its one argument, which may be left out."""
NOT_ACTIVE = "not-active"
"""The refusal of a daemon that does not drive the field. It names the `node` and `opcua` to ask."""
NONE_ACTIVE = "none-active"
"""Likewise, when it knows of no other. After either, nothing was done and the id is still free."""
PAIR_PART = "pair"
"""What the journal keeps of the pair, beside the alarms and figures."""


def is_switchover(element: Ref, command: str) -> bool:
    return command == SWITCHOVER and element.kind is Kind.CONTROLLERS


class Part(StrEnum):
    """What a daemon does in its pair."""

    ACTIVE = "active"
    STANDBY = "standby"
    """It follows the active daemon, and could take over now."""
    OUT_OF_STEP = "out-of-step"
    """It is starting, catching up or cut off, so what it holds may be old."""
    FENCED = "fenced"
    """It was active, and hears neither etcd nor its standby. So it writes nothing."""


class Partner(Strict, frozen=True):
    node: str
    opcua: Address | None = None
    uri: str = ""
    """Its OPC UA server's ApplicationUri. Both are known once its gateway is ready."""


class PairStatus(Tagged, frozen=True):
    """Sent when a gateway subscribes and at each change, whether or not there are scans."""

    node: str
    part: Part
    epoch: int = 0
    """It rises with each takeover. 0 until etcd has been read."""
    has_etcd: bool = False
    lack: Reason | None = None
    """Why there is no redundancy. None while there is."""
    partner: Partner | None = None
    """The last that was known, even if it has died since."""


def redundancy_alarms(logic: Logic) -> list[Indication]:
    """One for each station. No image has them, so a pair runs the same program as a lone daemon.

    They follow no relay. The controller raises and clears them, and its events say so.
    """
    about = phrase("alarm-no-redundancy")
    return [
        Indication(ref, NO_REDUNDANCY, about, ValueType.BOOLEAN, TRUE, alarm_rule=PAIR_RULE)
        for ref in controllers(logic)
    ]


def controllers(logic: Logic) -> list[Ref]:
    return [ref for ref in logic.elements if ref.kind is Kind.CONTROLLERS]
