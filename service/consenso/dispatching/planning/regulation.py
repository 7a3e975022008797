"""Chooses the precedences: who goes first wherever two trains want the same track (CTC-4)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from consenso.dispatching.planning.deadlock import DeadlockGuard
from consenso.dispatching.planning.passings import Pair, pair_of
from consenso.dispatching.planning.rollout import Outset, Precedence, Rollout
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.planning.stalls import Stall
from consenso.dispatching.trains import TrainRecord

LEAST_GAIN_S = 20.0
"""The plan is not changed for less, so that it does not swing to and fro."""
MOST_TRIALS = 8
REMEDIES_FOR_EACH_TRAIN = 4
PLAYS_ON_S = 1200.0
LOOKS_AHEAD_S = 2100.0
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
        first_guess, rights = self._orders(outset), list(_rights_of_way(outset))
        orders = first_guess.copy()
        rollout, has_finished = self._untangle(outset, orders, rights)
        if not has_finished:
            orders = first_guess.copy()
            if (careful := self._play_with_care(outset, orders, rights)) is None:
                return None
            rollout = careful
        elif searches and not self.keeps_meets:
            rollout, orders = self._improve(outset, rollout, orders, rights)
        for key, own in orders.items():
            if own != first_guess.get(key):
                self.decided[key] = own
                if not key[1] and key[0] in self.fixed:
                    del self.fixed[key[0]]
                    self.broken.append(key[0])
        return rollout

    def foresee(self, outset: Outset) -> tuple[Rollout, bool]:
        """Plays the present decisions out, and changes none. Also gives whether that finished.

        On a line with far more trains than it can carry, it may stop short of the day's end.
        """
        return self._untangle(outset, self._orders(outset), list(_rights_of_way(outset)))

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
        orders |= self.decided
        for pair, fixture in self.fixed.items():
            orders[pair, False] = fixture.precedences
        return orders

    def _key(self, order: Precedence) -> tuple[Pair, bool]:
        return pair_of(order.first.number, order.then.number), order.gate in self._stations

    def _untangle(
        self, outset: Outset, orders: Orders, rights: list[Precedence]
    ) -> tuple[Rollout, bool]:
        """Changes the orders until a rollout finishes, which nearly always works.

        It is played a while at a time, and taken back only as far as each change needs.
        """
        tried: set[object] = set()
        rollout = Rollout(outset, chain(rights, *orders.values()))
        earlier = [rollout.fork()]
        for _ in range(REMEDIES_FOR_EACH_TRAIN * len(outset.ordered) + 1):
            if (stall := self._play_out(rollout, outset.until, earlier)) is None:
                return rollout, True
            culprits = [order for order in stall.culprits() if not self._is_fixed(order)]
            if stall.deadlocked and (order := self._remedy(stall, orders, tried)):
                while (order.then, order.gate) in earlier[-1].passed:
                    earlier.pop()
            elif not stall.deadlocked and (order := self._drop_one(culprits, orders, rights)):
                while order in earlier[-1].barring.values():
                    earlier.pop()
            else:
                break
            rollout = earlier[-1].fork(chain(rights, *orders.values()))
        return rollout, False

    def _play_with_care(
        self, outset: Outset, orders: Orders, rights: list[Precedence]
    ) -> Rollout | None:
        while True:
            rollout = Rollout(outset, chain(rights, *orders.values()), self._guard)
            if (stall := self._play_out(rollout, outset.until)) is None:
                return rollout
            if not self._drop_one(stall.culprits(), orders, rights):
                return None

    def _play_out(
        self, rollout: Rollout, until: float, earlier: list[Rollout] | None = None
    ) -> Stall | None:
        """To the horizon, and on from there until it is sure whether every train can finish.

        `earlier` is given the states on the way.
        """
        time = -math.inf
        while True:
            onward = max(time, rollout.next_time) + PLAYS_ON_S
            time = min(onward, until) if time < until else onward
            rollout.play(time)
            if rollout.blocked and ((stall := Stall(rollout)).is_circle or rollout.has_ended):
                return stall
            if time >= until and self._guard.all_can_finish(rollout.whereabouts()):
                return None
            if earlier is not None:
                earlier.append(rollout.fork())

    def _remedy(self, stall: Stall, orders: Orders, tried: set[object]) -> Precedence | None:
        for order in stall.remedies():
            key = self._key(order)
            if order not in tried and not self._is_fixed(order):
                tried.add(order)
                orders[key] = (order,)
                return order
        return None

    def _is_fixed(self, order: Precedence) -> bool:
        pair, inward = self._key(order)
        return not inward and pair in self.fixed

    def _drop_one(
        self, culprits: list[Precedence], orders: Orders, rights: list[Precedence]
    ) -> Precedence | None:
        """The dispatcher's go last, and before them the rights of trains that have waited long."""
        order = min(culprits, key=lambda c: (self._is_fixed(c), c in rights), default=None)
        if order in rights:
            rights.remove(order)
        elif order:
            key = self._key(order)
            orders[key] = tuple(own for own in orders[key] if own != order)
        return order

    def _improve(
        self, outset: Outset, best: Rollout, orders: Orders, rights: list[Precedence]
    ) -> tuple[Rollout, Orders]:
        tried: set[object] = set()
        cheapest = best.cost
        while len(tried) < MOST_TRIALS:
            changes = self._changes(outset, best, orders)
            if (change := next((each for each in changes if each not in tried), None)) is None:
                break
            tried.add(change)
            key, own = change
            trial = orders | {key: own}
            for _ in range(2):
                rollout = Rollout(outset, chain(rights, *trial.values()))
                rollout.play(outset.until)
                stall, cost = Stall(rollout), rollout.cost
                if not self._remedy(
                    stall, trial, {Precedence(o.then, o.first, o.gate) for o in own}
                ):
                    break
            if cost < cheapest - LEAST_GAIN_S and self._play_out(rollout, outset.until) is None:
                self.news += ((order, cheapest - cost) for order in own)
                best, orders, cheapest = rollout, trial, cost
        return best, orders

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
