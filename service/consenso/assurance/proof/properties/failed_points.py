"""DEG-1, EQP-6 and EQP-7: a forced throw, points with no detection, and trailed points."""

from __future__ import annotations

from collections import defaultdict

from consenso.assurance.proof.properties.moves import Moves
from consenso.assurance.proof.properties.throws import forced, has_sealed_key, starts_to_move
from consenso.assurance.proof.properties.watch import Witness, implies
from consenso.base.names import Kind, Ref
from consenso.kernel.ladder import FALSE, Expr, any_of
from consenso.plant.schema import Lie


def state(watch: Witness, moves: Moves) -> None:
    keyed: dict[str, list[Ref]] = defaultdict(list)
    for ref, points in watch.layout.points.items():
        if has_sealed_key(watch, ref):
            keyed[ref.area].append(ref)
        if watch.trailed(ref) is not FALSE:
            _trailing(watch, ref)
        if not points.detected and not points.by_hand:
            _assumption(watch, ref)
    for station, machines in keyed.items():
        _key(watch, Ref(station, Kind.KEYS, "PointsKey"), machines)
    for move in moves.routed:
        move.refusals += (watch.trailed(points) for points, _ in move.way.lies)


def _key(watch: Witness, key: Ref, machines: list[Ref]) -> None:
    unsealed = watch.lever(key, "Unsealed", "Unseal", "Reseal")
    holds, uses = [], []
    for ref in machines:
        needs = {f"Force{lie.title()}": ["PointsClear", "Reason"] for lie in Lie}
        if watch.trailed(ref) is not FALSE:
            needs["Inspect"] = ["Reason"]
        for command, arguments in needs.items():
            uses.append(used := watch.done(ref, command))
            holds.append(
                implies(used, unsealed, *(watch.given(ref, command, x) for x in arguments))
            )
        occupied = ~watch.settled(watch.layout.points[ref].section)
        at_rest = ~watch.still(watch.driven(ref))
        in_order = occupied & at_rest & ~watch.switched_out(key.area)
        holds += (implies(forced(watch, ref, lie), in_order) for lie in Lie)
    watch.always(
        "key-guarded",
        [key],
        "GEN-6",
        "It works only unsealed, for a reason, and once a scan. It throws only points at rest "
        "that read occupied and are declared clear",
        *holds,
        watch.at_most_one(uses),
    )
    moved = any_of(
        starts_to_move(watch, ref) & ~watch.clear(watch.layout.points[ref].section)
        for ref in machines
    )
    watch.sometimes("can-force", key, "DEG-1", "It can throw points that read occupied", moved)


def _trailing(watch: Witness, ref: Ref) -> None:
    live, shown = watch.live(ref), watch.shows(ref, "Trailed")
    occupied = ~watch.settled(watch.layout.points[ref].section) | watch.logic.restart
    meanwhile = watch.since(f"watch {ref}/OccupiedUnwatched", occupied & ~live, until=live)
    watch.twin(meanwhile, watch.hint(ref, "OccupiedUnwatched"))
    gone: Expr = FALSE
    for lie in Lie:
        name, there = f"Rested{lie.title()}", watch.detected(ref, lie)
        rested = watch.since(
            f"watch {ref}/{name}", there & ~watch.driven(ref), until=live | watch.driven(ref)
        )
        watch.twin(rested, watch.hint(ref, name))
        gone |= watch.before(rested) & live & ~there
    run_through = gone & (occupied | watch.before(meanwhile))
    stays = watch.before(shown) & ~watch.done(ref, "Inspect")
    watch.always(
        "trailed",
        [ref],
        "EQP-7",
        "They count as trailed exactly from a loss of detection, with no throw, under what may "
        "be a vehicle, until the inspection. Meanwhile they do not move",
        implies(run_through | stays, shown),
        implies(shown, run_through | stays, ~starts_to_move(watch, ref)),
    )


def _assumption(watch: Witness, ref: Ref) -> None:
    seconds = watch.practice.points_travel
    watch.assumptions.append(
        f"{ref} has no detection, and is taken to lie as it was last driven for {seconds:g} s"
    )
    watch.always(
        "position-assumed",
        [ref],
        "EQP-6",
        f"ASSUMING that {seconds:g} s of its motor always complete a throw: it shows a position "
        "only after such a throw",
        *(implies(watch.shows(ref, "Position", x.title()), watch.detected(ref, x)) for x in Lie),
    )
    arrived = watch.lying(ref, Lie.REVERSE)
    watch.sometimes("can-assume", ref, "EQP-6", "A throw can give it a position", arrived)
