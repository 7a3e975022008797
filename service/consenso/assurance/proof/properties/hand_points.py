"""EQP-1: the key of hand points is out only while nothing relies on them."""

from __future__ import annotations

from collections.abc import Sequence

from consenso.assurance.proof.properties.moves import Moves
from consenso.assurance.proof.properties.watch import Witness, implies
from consenso.base.names import Ref
from consenso.kernel.ladder import Expr, any_of


def state(watch: Witness, moves: Moves, ref: Ref, needs: Sequence[Expr]) -> None:
    """`needs` are the locks of the moves that have them in their path, overlap or flank."""
    freed, release = watch.key_freed(ref), watch.output(ref, "KeyRelease")
    freeing = watch.done(ref, "FreeKey") | watch.done(ref, "TakeKey", required=False)
    accounted_for = watch.input(ref, "KeyIn") | watch.given(ref, "ReturnKey", "KeyIsBack")
    over = (move for move in moves.routed if ref in dict(move.way.lies))
    watch.always(
        "key-held",
        [ref],
        "EQP-1",
        "The key is let out only on a command, and until it is back no route relies on the points",
        implies(release, freed, watch.live(ref), freeing | watch.still(release)),
        implies(freed, ~any_of(needs), ~watch.switched_out(ref.area)),
        implies(any_of(move.done("SetRoute") for move in over), watch.input(ref, "KeyIn")),
        implies(watch.falls(freed), accounted_for),
    )
    watch.sometimes("can-free-key", ref, "EQP-1", "The key can be let out", release)
