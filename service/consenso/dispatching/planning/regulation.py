"""Chooses the precedences: who goes first wherever two trains want the same track (CTC-4)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from consenso.dispatching.planning.deadlock import DeadlockGuard
from consenso.dispatching.planning.outsets import Outset
from consenso.dispatching.planning.passings import Pair, pair_of
from consenso.dispatching.planning.precedences import Precedence
from consenso.dispatching.planning.rollout import Rollout
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.planning.stalls import Stall
from consenso.dispatching.planning.untangling import OrderKey, Orders, Untangler
from consenso.dispatching.trains import TrainRecord

LEAST_GAIN_S = 20.0
"""The plan is not changed for less, so that it does not swing to and fro."""
MOST_TRIALS = 8
LOOKS_AHEAD_S = 2100.0
"""A wait that is farther off may never come about."""
LATE_S = 180.0
"""The booked order is the first guess only for trains that are less late than this."""


class Fixture(NamedTuple):
    """A meet or an order that the dispatcher has fixed."""

    station: str
    is_meet: bool
    precedences: tuple[Precedence, ...]


class Regulator:
    def __init__(self, router: Router, keeps_meets: bool) -> None:
        self._stations = router.network.plant.stations.keys() - router.network.gates.single
        self.guard, self.keeps_meets = DeadlockGuard(router), keeps_meets
        self.booked: dict[TrainRecord, list[tuple[Precedence, ...]]] = {}
        """Each is listed under the first train of its first precedence."""
        self.decided: Orders = {}
        self.fixed: dict[Pair, Fixture] = {}
        self.broken: list[Pair] = []
        """The fixtures that were dropped, because no plan could keep them."""
        self.news: list[tuple[Precedence, float]] = []
        """The orders that were turned round, each with the seconds that this saves."""

    def plan(self, outset: Outset, searches: bool) -> Rollout | None:
        """None if there is no way by which all the trains could finish."""
        first_guess = (untangler := self._untangler(outset)).orders.copy()
        rollout, has_finished = untangler.finish()
        if not has_finished:
            return None
        if searches and not self.keeps_meets:
            rollout, untangler = self._improve(rollout, untangler)
        for key, own in untangler.orders.items():
            if own != first_guess.get(key):
                self.decided[key] = own
                if not key[1] and key[0] in self.fixed:
                    del self.fixed[key[0]]
                    self.broken.append(key[0])
        return rollout

    def foresee(self, outset: Outset) -> tuple[Rollout, bool]:
        """Plays the present decisions out, and changes none. Also gives whether all can be kept."""
        rollout, has_finished = (untangler := self._untangler(outset)).finish()
        kept = (
            untangler.orders[pair, False] == own.precedences for pair, own in self.fixed.items()
        )
        return rollout, has_finished and all(kept)

    def forget(self, train: TrainRecord) -> None:
        number = train.number
        self.decided = {key: own for key, own in self.decided.items() if number not in key[0]}
        self.fixed = {pair: own for pair, own in self.fixed.items() if number not in pair}

    def _untangler(self, outset: Outset) -> Untangler:
        late = set() if self.keeps_meets else set(_late_trains(outset))
        orders: Orders = {}
        for train in outset.ordered:
            for own in self.booked.get(train, ()) if train not in late else ():
                if own[0].then in outset.included and own[0].then not in late:
                    orders[self._key(own[0])] = own
        orders |= self.decided
        for pair, fixture in self.fixed.items():
            orders[pair, False] = fixture.precedences
        rights, fixed = list(_rights_of_way(outset)), {(pair, False) for pair in self.fixed}
        return Untangler(outset, self.guard, orders, rights, fixed, self._key)

    def _key(self, order: Precedence) -> OrderKey:
        return pair_of(order.first.number, order.then.number), order.gate in self._stations

    def _improve(self, best: Rollout, chosen: Untangler) -> tuple[Rollout, Untangler]:
        tried: set[object] = set()
        outset = chosen.outset
        while len(tried) < MOST_TRIALS:
            changes = self._changes(outset, best, chosen.orders)
            if (change := next((each for each in changes if each not in tried), None)) is None:
                break
            tried.add(change)
            trial = chosen.with_order(*change)
            for _ in range(2):
                (rollout := trial.begin()).play(outset.until)
                if not trial.remedy(Stall(rollout)):
                    break
            if rollout.cost < best.cost - LEAST_GAIN_S and trial.play_out(rollout) is None:
                self.news += ((order, best.cost - rollout.cost) for order in change[1])
                best, chosen = rollout, trial
        return best, chosen

    def _changes(
        self, outset: Outset, rollout: Rollout, orders: Orders
    ) -> Iterator[tuple[OrderKey, tuple[Precedence, ...]]]:
        """At each wait, the longest first: no precedence at all, and then the opposite one."""
        for _, since, order in sorted(rollout.waits, key=lambda wait: -wait.seconds):
            first, then, gate = order
            key = self._key(order)
            is_open = (first, gate) not in outset.passed and key[0] not in self.fixed
            is_near = since < outset.now + LOOKS_AHEAD_S and then.booked
            if (
                is_open
                and is_near
                and first.standing.goes_after is None
                and first.forms is not then
            ):
                if orders.get(key):
                    yield key, ()
                yield key, (Precedence(then, first, gate),)


def _late_trains(outset: Outset) -> Iterator[TrainRecord]:
    for runner in outset.runners:
        departures = runner.train.booked.calls if runner.train.booked else ()
        call = runner.stage.made - (runner.leaves > -math.inf)
        if 0 <= call < len(departures) and runner.at > departures[call].departure + LATE_S:
            yield runner.train


def _rights_of_way(outset: Outset) -> Iterator[Precedence]:
    """No further train is let past one that has waited too long."""
    for runner in outset.runners:
        train, ahead = runner.train, runner.train.standing.goes_after
        if ahead is not None:
            for gate in dict.fromkeys(choice.hop.leg.gate for choice in runner.stage.choices):
                others = (t for t in outset.ordered if t is not train and t.number not in ahead)
                yield from (Precedence(train, other, gate) for other in others if gate)
