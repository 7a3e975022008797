"""Chooses the precedences: who goes first wherever two trains want the same track (CTC-4)."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from consenso.dispatching.planning.deadlock import DeadlockGuard
from consenso.dispatching.planning.passings import Pair, pair_of
from consenso.dispatching.planning.rollout import Outset, Precedence, Rollout
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.trains import TrainRecord

LEAST_GAIN_S = 20.0
"""The plan is not changed for less, so that it does not swing to and fro."""
MOST_TRIALS = 10
LOOKS_AHEAD_S = 3000.0
"""A wait that is farther off may never come about."""
LATE_S = 180.0
"""The booked order is the first guess only for trains that are less late than this."""

Orders = dict[tuple[Pair, bool], tuple[Precedence, ...]]
"""For each pair of trains, its order on the line, and (True) its order into a station."""


class Fixture(NamedTuple):
    """A meet or an order that the dispatcher has fixed."""

    station: str
    is_meet: bool
    precedences: tuple[Precedence, ...]


class Regulator:
    def __init__(self, router: Router, keeps_meets: bool) -> None:
        self._stations = router.network.plant.stations.keys() - router.network.gates.single
        self._guard, self.keeps_meets = DeadlockGuard(router), keeps_meets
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
        orders, rights = self._orders(outset), list(_rights_of_way(outset))
        while True:
            rollout, finished = self._play(outset, orders, rights, float("inf"))
            if finished:
                break
            barring = [
                order for runner, order in rollout.barring.items() if runner in rollout.blocked
            ]
            if not barring:
                return None
            self._drop(min(barring, key=lambda order: self._rank(order, rights)), orders, rights)
        if searches and not self.keeps_meets:
            return self._improve(outset, rollout, orders, rights)
        return rollout

    def foresee(self, outset: Outset) -> tuple[Rollout | None, list[Pair]]:
        """Plays the present decisions out, changing none. Also gives the fixtures that fail."""
        twin = copy.copy(self)
        twin.decided, twin.fixed, twin.broken = self.decided.copy(), self.fixed.copy(), []
        return twin.plan(outset, searches=False), twin.broken

    def forget(self, train: TrainRecord) -> None:
        number = train.number
        self.decided = {key: own for key, own in self.decided.items() if number not in key[0]}
        self.fixed = {pair: own for pair, own in self.fixed.items() if number not in pair}

    def _orders(self, outset: Outset) -> Orders:
        late = set() if self.keeps_meets else set(_late_trains(outset))
        orders: Orders = {}
        for train in outset.ordered:
            for own in self.booked.get(train, ()) if train not in late else ():
                if own[0].then in outset.included and own[0].then not in late:
                    orders[self._key(own[0])] = own
        fixed = {(pair, False): fixture.precedences for pair, fixture in self.fixed.items()}
        return orders | self.decided | fixed

    def _key(self, order: Precedence) -> tuple[Pair, bool]:
        return pair_of(order.first.number, order.then.number), order.gate in self._stations

    def _play(
        self, outset: Outset, orders: Orders, rights: list[Precedence], dearest: float
    ) -> tuple[Rollout, bool]:
        for guard in (None, self._guard):
            rollout = Rollout(outset, chain(rights, *orders.values()), guard)
            finished = rollout.play(self._guard, dearest)
            if finished or rollout.cost >= dearest:
                break
        return rollout, finished

    def _rank(self, order: Precedence, rights: list[Precedence]) -> int:
        return 1 if order in rights else 2 if self._key(order)[0] in self.fixed else 0

    def _drop(self, order: Precedence, orders: Orders, rights: list[Precedence]) -> None:
        if order in rights:
            rights.remove(order)
            return
        key = next(key for key, own in orders.items() if order in own)
        if not key[1] and key[0] in self.fixed:
            del self.fixed[key[0]]
            self.broken.append(key[0])
        orders[key] = self.decided[key] = tuple(own for own in orders[key] if own != order)

    def _improve(
        self, outset: Outset, best: Rollout, orders: Orders, rights: list[Precedence]
    ) -> Rollout:
        tried: set[object] = set()
        while len(tried) < MOST_TRIALS:
            changes = self._changes(outset, best, orders)
            if (change := next((each for each in changes if each not in tried), None)) is None:
                break
            tried.add(change)
            key, own = change
            dearest = best.cost - LEAST_GAIN_S
            trial, is_better = self._play(outset, orders | {key: own}, rights, dearest)
            if is_better:
                self.news += ((order, best.cost - trial.cost) for order in own)
                orders[key] = self.decided[key] = own
                best = trial
        return best

    def _changes(
        self, outset: Outset, rollout: Rollout, orders: Mapping[tuple[Pair, bool], object]
    ) -> Iterator[tuple[tuple[Pair, bool], tuple[Precedence, ...]]]:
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
        call = runner.stage.made - (runner.leaves > float("-inf"))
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
