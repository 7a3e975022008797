"""PLA-12: a movement against the block direction of a reversible double line.

It commands no closure, so the operator must say how its crossings are made safe. Until it has
ended, nothing is signalled onto the track or along it.
"""

from __future__ import annotations

from consenso.kernel.ladder import FALSE, Expr
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.keys import no_train_on_track, on_sight_order
from consenso.plant.schema import Direction


def against_direction(room: RelayRoom, block: BlockCircuit) -> None:
    circuit = block.circuit
    active = circuit.relay("AgainstDirection")
    none = circuit.guard(~active, "has a movement against its direction", rule="PLA-12")
    begun: Expr = FALSE
    ended: Expr = FALSE
    for way, end in block.block.ends.items():
        key = room.circuit(end.key("WrongLine"), block.block.track.area, Track=block.block.track)
        protected = key.declaration("CrossingsProtected", "Every crossing is protected by hand")
        order = on_sight_order(key)
        complaint = f"needs the declaration {protected.name} or {order.name}"
        begun |= key.command(
            "SendAgainstDirection",
            "Records a movement against the block direction, and keeps other trains off the track",
            [
                key.guard(protected.relay | order.relay, complaint, rule="PLA-12"),
                none,
                circuit.guard(~block.direction[way], "is set this way: use a route", rule="PLA-12"),
                *block.no_departure(list(Direction), rule="PLA-12"),
            ],
            rule="PLA-12",
            arguments=(protected, order),
        )
        declared = (no_train_on_track(key),)
        ended |= key.command(
            "EndMovement",
            "Says that it has left the track",
            [
                key.guard(active, "has no such movement", rule="PLA-12"),
                *key.declared(declared, rule="PLA-12"),
            ],
            rule="PLA-12",
            arguments=declared,
        )
        key.show("Active", active, "A movement against the block direction is on record")
    circuit.latch(active, begun, reset=ended, rule="PLA-12")
    block.closed_to_trains.append(none)
