"""Who goes first at a gate."""

from __future__ import annotations

from typing import NamedTuple

from consenso.dispatching.trains import TrainRecord


class Precedence(NamedTuple):
    first: TrainRecord
    then: TrainRecord
    gate: str


class GateWait(NamedTuple):
    """A train lost time at a gate, behind the one that went through before it."""

    seconds: float
    since: float
    order: Precedence
