"""The manual block's state for trains in one direction. `manual.py` writes its rungs."""

from __future__ import annotations

from consenso.kernel.ladder import FALSE, Expr
from consenso.logic.circuit import Circuit
from consenso.logic.sealing import Late
from consenso.plant.schema import Direction


class Instrument:
    # A station that is switched out works its instruments by itself.
    ask_by_itself = Late[Expr](FALSE)
    withdraw_by_itself = Late[Expr](FALSE)
    grant_by_itself = Late[Expr](FALSE)

    def __init__(self, block: Circuit, way: Direction) -> None:
        self._name = f"the {way} instrument of {block.ref}"
        self.requested = block.relay(f"{way.title()}.Requested")
        self.consent = block.relay(f"{way.title()}.Consent")
        self.used = block.relay(f"{way.title()}.Used")

    def __str__(self) -> str:
        return self._name
