"""EQP-3: the key of a siding on the open line, and the train that is locked inside."""

from __future__ import annotations

from consenso.assurance.proof.properties.block import lets_trains_on, line_sections, set_for
from consenso.assurance.proof.properties.line_words import clear_or_failed, held_for
from consenso.assurance.proof.properties.moves import Moves
from consenso.assurance.proof.properties.watch import Witness, implies
from consenso.kernel.ladder import all_of, any_of
from consenso.plant.layout import LineSiding


def state(watch: Witness, moves: Moves) -> None:
    for siding in watch.layout.sidings.values():
        _key(watch, moves, siding)
        _train_inside(watch, siding)


def _key(watch: Witness, moves: Moves, siding: LineSiding) -> None:
    ref, layout = siding.ref, watch.layout
    ways, key_in = layout.ends(siding.heading.track), watch.input(ref, "KeyIn")
    ended = watch.done(ref, "ReturnKey", "LockIn")
    freed = watch.between(ref, "Freed", watch.done(ref, "FreeKey"), ended)
    held = any_of(held_for(watch, siding, way) for way in ways)
    signalled = any_of(lets_trains_on(watch, moves, way) for way in ways)
    watch.always(
        "siding-closes-block",
        [ref],
        "EQP-3",
        "While its key is freed or out, or it holds the block, no train is let onto the line",
        implies(watch.output(ref, "KeyRelease"), freed),
        implies(freed | held, ~any_of(map(moves.locked_onto, ways)), ~signalled),
        implies(~key_in, ~signalled),
        implies(ended, key_in),
    )
    reach = watch.practice.longest_train
    run = layout.tracks[siding.heading.track].run(siding.heading.direction)
    near = [x.section for x in run if x.start - reach < siding.along < x.end + reach]
    far = (part.section for part in run if part.section not in near)
    stands = any_of(map(watch.seen, near)) & all_of(map(watch.settled, far))
    stood = watch.timed(ref, "Stood", stands, watch.practice.overlap_release)
    clear = all_of(clear_or_failed(watch, part.section) for part in run)
    empty = clear & ~watch.before(any_of(watch.trains_on[siding.heading.track]))
    says = "Its key is freed only for a train that stands at it, with the line empty, or held"
    holds = implies(watch.done(ref, "FreeKey"), stood | empty | watch.before(held))
    watch.always("siding-key", [ref], "EQP-3", says, holds)
    says = "Its key can be freed"
    watch.sometimes("can-free-key", ref, "EQP-3", says, watch.output(ref, "KeyRelease"))


def _train_inside(watch: Witness, siding: LineSiding) -> None:
    ref, track = siding.ref, siding.heading.track
    ways = watch.layout.ends(track)
    locked_in, ended = watch.done(ref, "LockIn"), watch.done(ref, "ReturnKey", "LockIn")
    held = any_of(held_for(watch, siding, way) for way in ways)
    came_out = watch.done(ref, "ReturnKey") & watch.before(held)
    inside = watch.between(ref, "Inside", locked_in, came_out)
    clear = all_of(clear_or_failed(watch, section) for section in line_sections(watch, ways[0]))
    taken = watch.done(ref, "HoldBlock")
    roads = any(track in crossing.offsets for crossing in watch.layout.crossings.values())
    watch.always(
        "siding-train",
        [ref],
        "EQP-3",
        "A train is locked in only with the line clear, and comes out only with the empty line "
        "held its way, and an order for the crossings",
        implies(locked_in, clear, watch.given(ref, "LockIn", "TrainInside")),
        implies(inside & watch.output(ref, "KeyRelease"), held),
        implies(watch.rises(held), taken, clear, ~watch.before(any_of(watch.trains_on[track]))),
        implies(watch.falls(held), ended),
        *(implies(held_for(watch, siding, way), set_for(watch, way)) for way in ways),
        *([implies(taken, watch.given(ref, "HoldBlock", "OnSightOrder"))] if roads else []),
    )
    says = "A train that is locked in can be let out"
    watch.sometimes("can-come-out", ref, "EQP-3", says, inside & watch.output(ref, "KeyRelease"))
