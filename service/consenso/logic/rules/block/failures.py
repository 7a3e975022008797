"""DEG-4: sections that are declared failed, and the trains that are sent over them.

A declared section still reads occupied to the block and its signals. Only the crossings stop taking
it for a train. They can then no longer count on seeing a train come, so each one that leaves is
*escorted*: announced to them as it leaves the station (`crossings/escort.py`).
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from consenso.base.names import Ref
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, Expr, Relay, all_of, any_of
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.sections import SectionCircuit
from consenso.logic.sealing import Late
from consenso.plant.schema import Direction

if TYPE_CHECKING:
    from consenso.logic.rules.block.direction import BlockCircuit


class Failures:
    """A track that meets no station has no key, and so has none declared."""

    found_empty = Late[Expr](FALSE)
    """Up for the scan in which a key declares the track empty although it reads occupied."""
    any = Late[Expr](FALSE)
    """Some section is declared failed."""
    _declared = Late[Mapping[Ref, Relay]]({})

    def __init__(self, block: BlockCircuit) -> None:
        self._block = block
        self._awaited: dict[Ref, Relay] = {}

    def __str__(self) -> str:
        return str(self._block)

    def provide(self) -> None:
        """Before any rule reads them."""
        block, declared = self._block, {}
        for section in block.sections_toward(Direction.UP):
            if section.is_detected and section not in self._from_the_boundary():
                ref = section.circuit.ref
                declared[ref] = block.circuit.relay(f"Failed.{ref}")
        self._declared = declared
        if declared:
            self.any = block.circuit.relay("HasFailed")

    def _from_the_boundary(self) -> list[SectionCircuit]:
        """Only these show that a train is coming from there, so they must always count."""
        plan = self._block.block
        ways = (way for way in plan.directions if way not in plan.ends)
        return [self._block.sections_toward(way)[0] for way in ways]

    def of(self, section: SectionCircuit) -> Expr:
        return self._declared.get(section.circuit.ref, FALSE)

    def none_declared(self) -> list[Guard]:
        guard = self._block.circuit.guard(~self.any, "block-section-failed", rule="DEG-4")
        return [guard] if self._declared else []

    def clear_or_failed(self, code: str, *, rule: str) -> list[Guard]:
        block = self._block
        return [
            section.circuit.guard(section.settled | self.of(section), code, rule=rule)
            for section in block.sections_toward(block.block.directions[0])
        ]

    def can_be_declared(self) -> list[Guard]:
        return [
            section.circuit.guard(section.clear, "section-announces-trains", rule="DEG-4")
            for section in self._from_the_boundary()
        ]

    def write(self, declared: Expr) -> None:
        """With no train on the track, whatever reads occupied has failed."""
        circuit = self._block.circuit
        for ref, relay in self._declared.items():
            section = self._block.sections[ref]
            circuit.latch(relay, declared & ~section.clear, reset=section.settled, rule="DEG-4")
            section.circuit.alarm(
                "DeclaredFailed",
                relay,
                "alarm-declared-failed",
                rule="DEG-4",
                edition=Edition.THIRD,
            )
        if isinstance(self.any, Relay):
            circuit.rung(self.any, any_of(self._declared.values()), rule="DEG-4")

    def shows_train(
        self, sections: list[SectionCircuit], way: Direction, signal: Ref, passed: Expr
    ) -> Expr:
        """In a signal's approach. A failed section counts only while a train may be in it."""
        block = self._block
        if not any(section.circuit.ref in self._declared for section in sections):
            return any_of(~section.clear for section in sections)
        if signal not in self._awaited:
            sent = block.sent(way) | block.from_siding[way]
            self._awaited[signal] = block.circuit.latch(
                f"Awaited.{signal}", sent, reset=passed | block.declared_empty, rule="DEG-4"
            )
        awaited = self._awaited[signal]
        return ~all_of(section.clear | (self.of(section) & ~awaited) for section in sections)
