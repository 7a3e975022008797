"""DEG-2: what a route that is locked at stop promises to the train that has a written order.

What holds for every lock, such as that points stay and barriers stay down, holds for these too.
"""

from __future__ import annotations

from consenso.assurance.proof.properties.ground import GroundWay
from consenso.assurance.proof.properties.moves import Move, Moves
from consenso.assurance.proof.properties.watch import Witness, implies
from consenso.kernel.ladder import Expr, all_of, any_of
from consenso.plant.layout import ROUTE_KINDS
from consenso.plant.schema import SignalKind


def state(watch: Witness, moves: Moves) -> None:
    for ref, from_it in moves.from_signal.items():
        own = [move for move in from_it if move.route and move.is_train]
        for move in own:
            _locked_at_stop(watch, move, moves)
            _declared_passed(watch, move)
        if own:
            failed = any_of(move.done("LockRoute") & ~_all_clear(watch, move) for move in own)
            says = "A route from it can be locked at stop over a section that is not clear"
            if any(set(move.sections) - watch.layout.undetected for move in own):
                watch.sometimes("can-lock-at-stop", ref, "DEG-2", says, failed)


def _all_clear(watch: Witness, move: Move) -> Expr:
    return all_of(map(watch.clear, move.sections))


def _locked_at_stop(watch: Witness, move: Move, moves: Moves) -> None:
    def unused(way: GroundWay) -> Expr:
        """A signal along the overlap leads on from it."""
        kinds = {*ROUTE_KINDS, SignalKind.DWARF}
        along = {signal.ref for leg in way.legs for signal in leg.facing(watch.layout, kinds)}
        return all_of(
            ~(lock & watch.before(lock))
            for section in move.beyond(way)
            for other in moves.over[section]
            if other.signal.ref not in along
            for lock in [other.locks[section]]
        )

    signal = move.signal.ref
    opposed = (other.locked for other in moves.onto_line[move.line.reversed]) if move.line else ()
    waiting = move.at_stop & move.inner("Standing")
    watch.suppose(move.at_stop, ~move.inner("Requested"))
    watch.always(
        "locked-at-stop",
        [move.name],
        "DEG-2",
        "LockRoute holds every section, against other routes and an opposing departure. The "
        "signal stays at stop until SetRoute, and shows if track or points are not proved",
        implies(move.done("LockRoute"), *move.locks.values(), any_of(map(unused, move.overlaps))),
        implies(move.at_stop, ~move.proceed, ~any_of(opposed)),
        implies(waiting & ~_all_clear(watch, move), watch.shows(signal, "UnprovedTrack")),
        implies(waiting & ~watch.all_lying(move.way.lies), watch.shows(signal, "UnprovedPoints")),
    )


def _declared_passed(watch: Witness, move: Move) -> None:
    occupied = [~watch.clear(ref) for ref in move.locks if ref not in watch.layout.undetected]
    anew = move.commanded | ~move.at_stop
    ran_through = move.touched & all_of(occupied[-1:]) & ~anew
    at_end = move.since("ReachedEnd", ran_through, until=anew)
    watch.suppose(move.hint("ReachedEnd"), at_end)
    berth = watch.layout.berth(move.signal)
    unseen = all_of([*occupied, *([watch.clear(berth)] if berth else [])])
    watch.always(
        "passed-release",
        [move.name],
        "DEG-2",
        "ReleasePassed frees it only if it is locked at stop, and no track circuit that works "
        "shows that the train has yet to reach its end",
        implies(
            move.done("ReleasePassed"), watch.before(move.at_stop), watch.before(at_end) | unseen
        ),
    )
