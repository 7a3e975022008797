"""Plays a rollout out, and changes the precedences wherever it would come to a stop (CTC-3).

It is played a while at a time, and taken back only as far as each change needs. Trains that wait
for each other in a circle lose one precedence. Trains that stand in each other's way get one, so
that one of them waits sooner. If that does not help, the guard checks every move until the place is
passed, which is slow, but works from any state that the guard finds safe.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterator
from itertools import chain

from consenso.dispatching.planning.deadlock import DeadlockGuard
from consenso.dispatching.planning.outsets import Outset
from consenso.dispatching.planning.passings import Pair
from consenso.dispatching.planning.precedences import Precedence
from consenso.dispatching.planning.rollout import Rollout
from consenso.dispatching.planning.stalls import Stall

REMEDIES_FOR_EACH_TRAIN = 4
PLAYS_ON_S = 1200.0

OrderKey = tuple[Pair, bool]
"""Two trains, and whether it is their order into a station, and not that on the line."""
Orders = dict[OrderKey, tuple[Precedence, ...]]


class Untangler:
    def __init__(
        self,
        outset: Outset,
        guard: DeadlockGuard,
        orders: Orders,
        rights: list[Precedence],
        fixed: Container[OrderKey],
        key_of: Callable[[Precedence], OrderKey],
    ) -> None:
        """`rights` are those of trains that have waited too long. The `fixed` orders go last."""
        self.outset, self._guard, self.orders, self._rights = outset, guard, orders, rights
        self._fixed, self._key_of = fixed, key_of
        self._tried: set[Precedence] = set()

    def with_order(self, key: OrderKey, own: tuple[Precedence, ...]) -> Untangler:
        orders = self.orders | {key: own}
        other = Untangler(self.outset, self._guard, orders, self._rights, self._fixed, self._key_of)
        other._tried = {Precedence(then, first, gate) for first, then, gate in own}
        return other

    def begin(self) -> Rollout:
        return Rollout(self.outset, self._precedences(), self._guard)

    def finish(self) -> tuple[Rollout, bool]:
        """Also gives whether every train can finish. If not, they are deadlocked already."""
        rollout, careful_until = self.begin(), -math.inf
        earlier = [rollout.fork()]
        most_remedies = REMEDIES_FOR_EACH_TRAIN * len(self.outset.ordered)
        while stall := self.play_out(rollout, earlier):
            was_careful = rollout.clock <= careful_until
            may_remedy = len(self._tried) < most_remedies and not was_careful
            if may_remedy and (order := self.remedy(stall)):
                while (order.then, order.gate) in earlier[-1].passed:
                    earlier.pop()
            elif (was_careful or not stall.deadlocked) and (
                order := self._drop(stall, was_careful)
            ):
                while order in earlier[-1].barring.values():
                    earlier.pop()
            elif was_careful and len(earlier) == 1:
                return rollout, False
            else:
                del earlier[len(earlier) - was_careful :]
                while earlier[1:] and not self._guard.all_can_finish(earlier[-1].whereabouts()):
                    earlier.pop()
                careful_until = max(careful_until, rollout.clock + PLAYS_ON_S)
            rollout = earlier[-1].fork(self._precedences(), careful_until)
        return rollout, True

    def play_out(self, rollout: Rollout, earlier: list[Rollout] | None = None) -> Stall | None:
        """To the horizon, and on from there until it is sure whether every train can finish.

        `earlier` is given the states on the way.
        """
        time, until = -math.inf, self.outset.until
        while True:
            onward = max(time, rollout.next_time) + PLAYS_ON_S
            time = min(onward, until) if time < until else onward
            rollout.play(time)
            if rollout.blocked and ((stall := Stall(rollout)).is_circle or rollout.has_ended):
                return stall
            if rollout.has_ended:
                return None
            if time >= until and self._guard.all_can_finish(rollout.whereabouts()):
                return None
            if earlier is not None:
                earlier.append(rollout.fork())

    def remedy(self, stall: Stall) -> Precedence | None:
        for order in stall.remedies():
            if order not in self._tried and (key := self._key_of(order)) not in self._fixed:
                self._tried.add(order)
                self.orders[key] = (order,)
                return order
        return None

    def _drop(self, stall: Stall, fixed_too: bool) -> Precedence | None:
        def worth(order: Precedence) -> tuple[bool, bool, bool]:
            is_right = order in self._rights
            return (
                self._key_of(order) in self._fixed and not is_right,
                is_right,
                order in self._tried,
            )

        order = min(stall.culprits(), key=worth, default=None)
        if order is None or (worth(order)[0] and not fixed_too):
            return None
        if order in self._rights:
            self._rights.remove(order)
        else:
            key = self._key_of(order)
            self.orders[key] = tuple(own for own in self.orders[key] if own != order)
        return order

    def _precedences(self) -> Iterator[Precedence]:
        return chain(self._rights, *self.orders.values())
