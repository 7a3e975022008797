"""The plan of a day on which every train is on time."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

from consenso.dispatching.planning.booked_order import booked_precedences
from consenso.dispatching.planning.outsets import outset_of
from consenso.dispatching.planning.passings import Meeting, Pair, find_meets, passings_of
from consenso.dispatching.planning.precedences import Precedence
from consenso.dispatching.planning.regulation import Regulator
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.trains import TrainRecord


def plan_booked_day(
    trains: Sequence[TrainRecord], real: Router
) -> tuple[dict[TrainRecord, list[tuple[Precedence, ...]]], dict[Pair, Meeting]]:
    """Their booked order and their planned meets. Where they now are plays no part."""
    router = real.with_all_open()
    fresh = {train.number: TrainRecord(train.number, train.stock, train.booked) for train in trains}
    for train in fresh.values():
        if train.booked and (formed := fresh.get(train.booked.forms or "")):
            train.try_to_form(formed)
    regulator, originals = Regulator(router, keeps_meets=True), {t.number: t for t in trains}
    booked = defaultdict(list)
    for own in booked_precedences(list(fresh.values()), router):
        regulator.booked.setdefault(own[0].first, []).append(own)
        kept = (
            Precedence(originals[o.first.number], originals[o.then.number], o.gate) for o in own
        )
        booked[originals[own[0].first.number]].append(tuple(kept))
    rollout, _ = regulator.foresee(outset_of(list(fresh.values()), router, -math.inf, math.inf, {}))
    moves = defaultdict(list)
    for move in rollout.moves:
        moves[move.train].append(move)
    passings = {train.number: passings_of(train, own, -math.inf) for train, own in moves.items()}
    return booked, find_meets(passings, router.network.plant.layout)
