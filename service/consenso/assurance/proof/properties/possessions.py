"""DEG-7: nothing is sent into a possession, and only the maintainer moves points in it."""

from __future__ import annotations

from consenso.assurance.proof.properties.ground import GroundWay
from consenso.assurance.proof.properties.moves import Moves
from consenso.assurance.proof.properties.throws import by_maintainer, starts_to_move
from consenso.assurance.proof.properties.watch import Witness, implies
from consenso.base.names import Ref
from consenso.kernel.ladder import Expr, any_of
from consenso.plant.layout import Passage
from consenso.plant.schema import Lie
from consenso.plant.zones import Zone


def state(watch: Witness, moves: Moves) -> None:
    for ref, zone in watch.plant.zones.items():
        given, handed = watch.done(ref, "GivePossession"), watch.done(ref, "HandBack")
        accepted = watch.done(ref, "AcceptBack")
        possessed = watch.between(ref, "Possessed", given, accepted)
        handed_back = watch.between(ref, "HandedBack", handed, accepted)
        watch.conjecture(implies(handed_back, possessed))
        _shut_off(watch, moves, zone, possessed)
        at_work = possessed & ~handed_back
        watch.always(
            "zone-worked",
            [ref],
            "DEG-7",
            "Its points move by the maintainer's command then, and only then. It ends when the "
            "maintainer has declared it clear and the station master accepts",
            *(_worked(watch, points, possessed, at_work) for points in zone.inside),
            implies(given, watch.given(ref, "GivePossession", "Holder")),
            implies(handed, watch.before(at_work), watch.given(ref, "HandBack", "ZoneClear")),
            implies(accepted, watch.before(handed_back)),
            implies(given | accepted, ~watch.switched_out(ref.area)),
        )
        watch.sometimes("can-possess", ref, "DEG-7", "It can be given and taken back", accepted)


def _shut_off(watch: Witness, moves: Moves, zone: Zone, possessed: Expr) -> None:
    def enters(way: GroundWay) -> bool:
        return any(leg.heading.track in zone.tracks and leg.end > leg.start for leg in way.legs)

    reaching: list[Expr] = []
    for move in moves.routed:
        if enters(move.way):
            reaching += (move.locked, move.authorised)
        reaching += (relied for way, relied in move.relied_on.items() if enters(way))
    says = "No route or overlap is locked in it, or relies on its points. Its boundary is held shut"
    given = watch.done(zone.ref, "GivePossession")
    watch.always(
        "zone-shut-off",
        [zone.ref],
        "DEG-7",
        says,
        implies(
            possessed,
            ~any_of(reaching),
            *(~watch.shows(points, "Locked") for points in _only_inside(watch, zone)),
            *(watch.shows(points, "Locked") for points in zone.boundary),
            *(~watch.driven(points) & ~watch.key_freed(points) for points in zone.boundary),
        ),
        implies(given, *(watch.detected(*shut) for shut in zone.boundary.items())),
        implies(given, *(_barred(watch, zone, passage) for passage in _ways_across(watch, zone))),
        implies(given, *(~watch.still(watch.driven(points)) for points in zone.inside)),
    )


def _ways_across(watch: Witness, zone: Zone) -> list[Passage]:
    """Through a junction. On plain track a zone ends at a joint, where no points can shut it."""
    return [
        passage
        for end, passages in watch.layout.passages.items()
        for passage in passages
        if passage.junction and (end.track in zone.tracks) != (passage.onto.track in zone.tracks)
    ]


def _barred(watch: Witness, zone: Zone, passage: Passage) -> Expr:
    held = ((points, lie) for points, lie in passage.lies if points in zone.boundary)
    return any_of(watch.detected(points, lie.opposite) for points, lie in held)


def _only_inside(watch: Witness, zone: Zone) -> list[Ref]:
    zones = watch.plant.zones.values()
    return [points for points in zone.inside if all(points not in z.boundary for z in zones)]


def _worked(watch: Witness, points: Ref, possessed: Expr, at_work: Expr) -> Expr:
    if watch.layout.points[points].by_hand:
        own = watch.done(points, "TakeKey")
    else:
        own = any_of(by_maintainer(watch, points, lie) for lie in Lie)
    return implies(own, at_work) & implies(possessed & starts_to_move(watch, points), own)
