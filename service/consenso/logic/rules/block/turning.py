"""BLK-1: what turns a line track, and what its starting signals need of it.

On automatic block a departure takes the direction. On manual block the consent does. Toward a
station from the plant's boundary nobody can ask, so the direction falls back to that when idle.
"""

from __future__ import annotations

from consenso.kernel.ladder import FALSE, TRUE, Expr, any_of
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.conditions import Condition
from consenso.plant.schema import Direction


def consents(line: BlockCircuit, direction: Direction) -> list[Condition]:
    """What a starting signal needs, beyond the sections being clear."""
    guards = [line.has_direction(direction, rule="BLK-1"), line.no_train_lost()]
    awaited: Expr = FALSE
    if state := line.instruments.get(direction):
        guards.insert(
            0, line.circuit.guard(line.gives_way(direction), "block-no-consent", rule="BLK-3")
        )
        awaited = state.requested
    conditions = [Condition(guard, awaited | line.unanswered[direction]) for guard in guards]
    return conditions + [Condition(guard, awaited) for guard in line.open_to_signals()]


def turn(line: BlockCircuit) -> None:
    circuit, block = line.circuit, line.block
    for way in Direction:
        routes = line.departures[way]
        locked = any_of(route.locked for route in routes)
        circuit.rung(line.departure_set[way], locked, rule="BLK-1")
        line.taken[way] = any_of(route.accepted for route in routes)
    asks = dict(line.granted if block.manual else line.taken)
    for way in block.directions:
        if block.manual:
            asks[way] |= any_of(route.locking for route in line.departures[way])
        if way not in block.ends and way.opposite in block.ends:
            asks[way] = line.clear & ~line.train_lost & ~line.departure_set[way.opposite]
            asks[way] &= ~line.in_siding
        asks[way] |= line.reversing[way] | line.from_siding[way]
    for way, relay in line.direction_relays.items():
        asked = asks[way] if len(block.directions) > 1 else TRUE
        against = asks[way.opposite] if len(block.directions) > 1 else FALSE
        circuit.latch(relay, asked, reset=against, rule="BLK-1")
    directions = {way.title(): line.direction[way] for way in Direction}
    circuit.show_choice("Direction", directions, "None", "about-block-direction")
    circuit.show("Clear", line.clear, "about-block-clear")
