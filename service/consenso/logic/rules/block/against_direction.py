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
    none = circuit.guard(~active, "block-movement-against-direction", rule="PLA-12")
    begun: Expr = FALSE
    ended: Expr = FALSE
    for way, end in block.block.ends.items():
        key = room.circuit(end.key("WrongLine"), block.block.track.area, Track=block.block.track)
        protected = key.declaration("CrossingsProtected", "about-crossings-protected")
        order = on_sight_order(key)
        begun |= key.command(
            "SendAgainstDirection",
            "about-send-against-direction",
            [
                key.guard(
                    protected.relay | order.relay,
                    "needs-either-declaration",
                    rule="PLA-12",
                    first=protected.name,
                    second=order.name,
                ),
                none,
                circuit.guard(~block.direction[way], "block-set-this-way", rule="PLA-12"),
                *block.no_departure(list(Direction), rule="PLA-12"),
            ],
            rule="PLA-12",
            arguments=(protected, order),
        )
        declared = (no_train_on_track(key),)
        ended |= key.command(
            "EndMovement",
            "about-end-movement",
            [
                key.guard(active, "key-no-such-movement", rule="PLA-12"),
                *key.declared(declared, rule="PLA-12"),
            ],
            rule="PLA-12",
            arguments=declared,
        )
        key.show("Active", active, "about-against-direction-active")
    circuit.latch(active, begun, reset=ended, rule="PLA-12")
    block.closed_to_trains.append(none)
