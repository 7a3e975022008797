"""Where every train is, or when it will come, as a rollout needs to know it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field

from consenso.dispatching.planning.booked_order import run_in_time
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.planning.runners import Runner, overdue_guess, reckon
from consenso.dispatching.track.legs import Berth, TrackLeg
from consenso.dispatching.trains import TrainRecord
from consenso.dispatching.views import TrainState

PLACED_BEFORE_S = 120.0
"""A train from the depot is wanted at its platform this long before it leaves."""
BEARS_WITH_S = 40.0
"""A train whose turn it is keeps it this long, though something other than a train holds it."""


@dataclass
class Outset:
    """How things stand now."""

    now: float
    until: float
    """The horizon."""
    router: Router
    runners: list[Runner]
    """Those in a berth, and those that are to come into the plant."""
    ordered: Sequence[TrainRecord]
    """Their trains, and those that they form which start before the horizon."""
    included: Set[TrainRecord]
    """With all that they will ever form."""
    free_at: list[float]
    """For each resource that no waiting train holds."""
    passed: set[tuple[TrainRecord, str]] = field(default_factory=set)
    """The gates that trains are through already."""
    last_through: dict[str, TrainRecord] = field(default_factory=dict)
    behind: Mapping[TrainRecord, TrainRecord] = field(default_factory=dict)
    """Trains that share a berth with another, which must move first."""
    frozen: Set[TrainRecord] = frozenset()


def start_time(train: TrainRecord, router: Router) -> float:
    """When it should come into the plant."""
    if train.booked is None:
        return train.standing.offered_at or 0.0
    if not train.booked.from_beyond:
        return train.departures[0] - PLACED_BEFORE_S
    late = train.departures[0] - train.booked.departure
    return train.arrivals[0] + late - run_in_time(train, router)


def runner_of(train: TrainRecord, router: Router, now: float) -> Runner:
    """For a train that has no berth yet."""
    at = start_time(train, router)
    if train.state is TrainState.EXPECTED and now > at:
        at = now + overdue_guess(now - at + PLACED_BEFORE_S)
    at = max(at, train.standing.offered_at or -math.inf)
    runner = Runner(train, router.network.stands.nowhere, at, round(train.stock.speed))
    runner.stage = router.stage(train)
    return runner


def outset_of(
    trains: Sequence[TrainRecord],
    router: Router,
    now: float,
    until: float,
    closed_until: Mapping[TrackLeg, float],
) -> Outset:
    free_at = [-math.inf] * len(router.network.resources)
    for leg, time in closed_until.items():
        if leg.route:
            free_at[leg.waits_for[-1]] = time
    included = {each for train in trains for each in train.with_those_it_forms()}
    outset = Outset(now, until, router, [], trains, included, free_at)
    through: list[tuple[float, str, TrainRecord]] = []
    for train in trains:
        if not train.grants:
            if train.formed_from is None:
                outset.runners.append(runner_of(train, router, now))
            continue
        runner, moves = reckon(train, now, wary=True)
        for move in moves:
            for number, piece, seconds in move.timing.frees:
                free_at[number] = max(free_at[number], move.starts[piece] + seconds)
            through.append((move.starts[0], move.hop.leg.gate, train))
        outset.passed.update((train, gate) for gate in train.gates)
        if runner.at < now:
            runner.speed, runner.notice = 0, 0.0
        if train.stuck_since and (guess := overdue_guess(now - train.stuck_since - BEARS_WITH_S)):
            runner.leaves = max(runner.leaves, now + guess)
        runner.stage = router.stage(train)
        outset.runners.append(runner)
    for _, gate, train in sorted(through, key=lambda entry: entry[0]):
        outset.passed.add((train, gate))
        outset.last_through[gate] = train
    outset.behind = dict(_queues(trains))
    return outset


def _queues(trains: Iterable[TrainRecord]) -> Iterable[tuple[TrainRecord, TrainRecord]]:
    """Trains share a berth only after a call-on or a written order. The first in leaves first."""
    last: dict[Berth | None, TrainRecord] = {}
    for train in sorted((t for t in trains if t.grants), key=place_in_queue):
        if train.limit in last:
            yield train, last[train.limit]
        last[train.limit] = train


def place_in_queue(train: TrainRecord) -> tuple[int, float]:
    return len(train.path) - train.head, train.grants[-1].progress.given_at
