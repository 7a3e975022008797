"""The names by which the handover program is known to those who run it and show it."""

from __future__ import annotations

from consenso.base.names import Kind, Ref

CONTROL_RULE = "AUT-2"
HANDOVER_RULE = "AUT-3"
LOCAL, CTC = "Local", "CTC"
"""The values of a control key's `Mode`."""


def control_key(station: str) -> Ref:
    return Ref(station, Kind.KEYS, "Control")
