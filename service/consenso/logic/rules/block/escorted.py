"""Which of the trains that enter a line track are announced to its crossings at once."""

from __future__ import annotations

from consenso.kernel.ladder import FALSE, Expr, any_of
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.plant.schema import Direction


def note_escorted(block: BlockCircuit) -> None:
    """After the entries, and before the block remembers this scan's train."""
    circuit, failed = block.circuit, block.failures.any
    # A declaration empties the line, so after it there is no train but those escorted.
    unescorted = block.knows_of_a_train() & ~failed
    block.has_unescorted = circuit.rung("HasUnescorted", unescorted, rule="DEG-4")
    for way in Direction:
        name, at_stop = way.title(), any_of(route.at_stop for route in block.departures[way])
        escorted: Expr = failed
        if at_stop is not FALSE:
            # Once it has entered, the train itself makes the line read occupied.
            obstructed = ~block.clear & (~block.leaving[way] | block.entry[way])
            escorted |= circuit.rung(f"{name}.ByOrder", at_stop & obstructed, rule="DEG-2")
            block.unseen_entry[way] = circuit.rung(
                f"{name}.UnseenEntry", at_stop & _may_leave_unseen(block, way), rule="DEG-2"
            )
        block.escorted[way] = escorted


def _may_leave_unseen(block: BlockCircuit, way: Direction) -> Expr:
    """Neither the station nor the line may show it enter, so its route must announce it."""
    exit_, first = block.exit_section(way), block.line_sections(way)[0]
    assert exit_ is not None
    return block.taken[way] & ~exit_.clear & (~first.clear | block.leaving[way])
