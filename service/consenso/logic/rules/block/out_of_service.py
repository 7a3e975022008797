"""BLK-4: a track of a reversible double line is put out of service, from either end."""

from __future__ import annotations

from consenso.kernel.ladder import FALSE, Expr
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.keys import Seal, authorisation, no_train_on_track
from consenso.plant.schema import Direction


def out_of_service(room: RelayRoom, block: BlockCircuit) -> None:
    circuit = block.circuit
    out = circuit.relay("OutOfService")
    in_service = circuit.guard(~out, "block-out-of-service", rule="BLK-4")
    unused = [in_service, *block.no_departure(list(Direction), rule="BLK-4")]
    put_out: Expr = FALSE
    returned: Expr = FALSE
    for end in block.block.ends.values():
        key = room.circuit(end.key("OutOfService"), block.block.track.area, Track=block.block.track)
        put_out |= key.command(
            "PutOutOfService",
            "about-put-out-of-service",
            [*unused, *block.is_clear("section-needs-force", rule="BLK-4"), block.no_train_lost()],
            rule="BLK-4",
        )
        seal = Seal(key)
        forced = seal.command(
            key,
            "ForceOutOfService",
            "about-force-out-of-service",
            unused,
            rule="BLK-4",
            declarations=(no_train_on_track(key),),
            references=(authorisation(key),),
        )
        seal.count(forced)
        put_out |= forced
        block.forgotten.append(forced)
        returned |= key.command(
            "ReturnToService",
            "about-return-to-service",
            [circuit.guard(out, "block-in-service", rule="BLK-4")],
            rule="BLK-4",
        )
    block.put_out_of_service = circuit.rung("PutOutOfService", put_out, rule="BLK-4")
    block.out_of_service = circuit.latch(out, put_out, reset=returned, rule="BLK-4")
    block.closed_to_trains.append(in_service)
    circuit.show("OutOfService", out, "about-block-out-of-service")
