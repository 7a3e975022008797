"""Trains that a crossing may not see coming, and so is told of as they set out.

Those are the trains that leave while a section is declared failed (DEG-4), those sent by a written
order onto a line that reads occupied (DEG-2), and those that come out of a siding (EQP-3). Such a
train holds the crossing until the road's own detectors have seen it pass. Behind another train
one passage is not enough: the line must be clear as far as the road too.
"""

from __future__ import annotations

from dataclasses import dataclass

from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, Expr, all_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.sections import SectionCircuit
from consenso.plant.schema import Direction


@dataclass(frozen=True)
class Escort:
    entry: Expr
    """Up for one scan for each train."""
    expected: Expr = FALSE
    """One is about to set out."""


def follow_escorted(
    circuit: Circuit,
    block: BlockCircuit,
    way: Direction,
    escort: Escort,
    own: SectionCircuit,
    passage: Expr,
    released: Expr,
) -> tuple[Expr, list[Guard]]:
    """That a train is announced, and what holds the crossing. `own` is the road's section."""
    name, entry = f"{block.block.track.id}.{way.title()}", escort.entry
    sent, several = (circuit.relay(f"{name}.{member}") for member in ("Sent", "SentSeveral"))
    order = block.sections_toward(way)
    rear = order[: order.index(own) + 1]
    rear_clear: Expr = block.clear
    if all(section.is_detected for section in rear):
        rear_clear = all_of(section.settled for section in rear)
    since = circuit.latch(f"{name}.PassedSinceSent", passage, reset=entry, rule="DEG-4")
    nothing_in_rear = rear_clear & block.has_lost_none & ~block.leaving[way]
    all_gone = ((since & nothing_in_rear) | released) & ~entry
    behind = entry & (sent | block.has_unescorted)
    circuit.latch(several, behind, reset=all_gone, rule="DEG-4")
    circuit.latch(sent, entry, reset=((since & ~several) | released) & ~entry, rule="DEG-4")
    guard = block.circuit.guard
    guards = [guard(~sent, "block-train-announced", rule="DEG-4", direction=way)]
    if escort.expected is not FALSE:
        guards.append(guard(~escort.expected, "block-departure-set", rule="DEG-4", direction=way))
    return sent, guards
