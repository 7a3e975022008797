"""Keeps a plan that fits what the trains really do, and makes a new one when it no longer does."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from consenso.dispatching.planning.outsets import Outset, outset_of, runner_of
from consenso.dispatching.planning.regulation import Regulator
from consenso.dispatching.planning.rollout import Rollout
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.planning.runners import TrainMove, reckon
from consenso.dispatching.track.legs import TrackLeg
from consenso.dispatching.trains import FINISHED, TrainRecord
from consenso.dispatching.views import TrainState

HORIZON_S = 4200.0
"""A plan has the moves of this long, and ends in a state from which every train can finish."""
LASTS_S = 1200.0
DRIFT_S = 45.0
"""How far a train may be from its planned time before the plan is made again."""
SEARCHES_EVERY_S = 90.0
LONGEST_WAIT_S = 900.0


class Planner:
    def __init__(
        self,
        router: Router,
        regulator: Regulator,
        unfinished: Callable[[], Sequence[TrainRecord]],
        closed_until: Callable[[float], Mapping[TrackLeg, float]],
    ) -> None:
        """`closed_until` gives the legs that are out of use for a while."""
        self._router, self._regulator = router, regulator
        self._unfinished, self._closed_until = unfinished, closed_until
        self.pending: list[TrainMove] = []
        """The moves that are yet to be given, in order."""
        self.next_move: dict[TrainRecord, TrainMove] = {}
        self.deadlocked: set[TrainRecord] = set()
        """The trains that people have put where no order of moves gets them all out."""
        self.is_stale = True
        self.expires_at = -math.inf
        self._was_followed = False
        self._searched_at = -math.inf
        self._planned: set[TrainRecord] = set()

    def upset(self, *, order_holds: bool = True, searches: bool = False) -> None:
        """`order_holds` is false if a train is somewhere that the plan did not have it."""
        self.is_stale = True
        self._was_followed &= order_holds
        if searches:
            self._searched_at = -math.inf

    def note_given(self, train: TrainRecord, leg: TrackLeg) -> None:
        move = self.next_move.pop(train, None)
        if move is None or move.hop.leg is not leg:
            self.upset(order_holds=False)
            return
        if self.first_in_the_way(move):
            self.upset(order_holds=False)
        self.pending = [other for other in self.pending if other is not move]
        if onward := next((other for other in self.pending if other.train is train), None):
            self.next_move[train] = onward
        elif self._router.stage(train).choices:
            self.upset()

    def first_in_the_way(self, move: TrainMove) -> TrainRecord | None:
        """The train that must be given a leg before this move is made."""
        leg = move.hop.leg
        for earlier in self.pending:
            if earlier is move:
                break
            if earlier.train is not move.train and leg.meets(earlier.hop.leg):
                return earlier.train
        return None

    def has_drifted(self, train: TrainRecord, now: float) -> bool:
        if (move := self.next_move.get(train)) is None:
            return False
        if now > move.given + DRIFT_S:
            return True
        if not train.grants:
            return False
        ready = reckon(train, now, wary=True)[0].at
        return abs(max(ready, now) - max(move.ready, now)) > DRIFT_S

    def plan(self, now: float) -> bool:
        """Whether it looked for a better order."""
        searches = now >= self._searched_at + SEARCHES_EVERY_S
        if searches:
            self._searched_at = now
        trains = self._within(now + HORIZON_S)
        self._planned = {each for train in trains for each in train.with_those_it_forms()}
        self._end_long_waits(trains, now)
        rollout = self._roll(trains, now, searches)
        self.deadlocked = set()
        if rollout is None and not (self._was_followed and self.pending):
            rollout = self._without_the_deadlocked(self._outset(trains, now))
        if rollout:
            self.pending = [move for move in rollout.moves if not _is_forming(move)]
            self.next_move = {move.train: move for move in reversed(self.pending)}
        self.is_stale, self._was_followed = False, not self.deadlocked
        later = (t.departures[0] for t in self._unfinished() if t.booked)
        self.expires_at = now + LASTS_S if trains else min(later, default=math.inf) - HORIZON_S / 2
        return searches

    def forecast(self, now: float) -> dict[TrainRecord, list[TrainMove]]:
        """Every train's moves to the end of its journey, beginning with the legs that it has."""
        trains = self._within(math.inf)
        rollout, _ = self._regulator.foresee(self._outset(trains, now, math.inf))
        moves = defaultdict(list, {t: reckon(t, now, wary=True)[1] for t in trains if t.grants})
        for move in rollout.moves:
            moves[move.train].append(move)
        return moves

    def is_possible(self, now: float) -> bool:
        """Whether every train can finish, with all that the dispatcher has fixed."""
        fixed = self._regulator.fixed
        outset = self._outset(self._within(now + HORIZON_S), now, math.inf if fixed else HORIZON_S)
        return self._regulator.foresee(outset)[1] or bool(self.deadlocked)

    def covers(self, trains: Sequence[TrainRecord]) -> bool:
        """Whether those are the trains that it has moves for, and each is where it has them."""
        for train, move in self.next_move.items():
            origin, berth = move.hop.leg.origin, train.limit
            starts = (berth, berth.turned) if berth else (None,)
            if train.state in FINISHED or not (train.formed_from or origin in starts):
                return False
        return all(train in self._planned for train in trains)

    def _within(self, horizon: float) -> list[TrainRecord]:
        fixed = {number for pair in self._regulator.fixed for number in pair}
        named = (t.departures[0] for t in self._unfinished() if t.booked and t.number in fixed)
        horizon = max([horizon, *named])
        return [
            train
            for train in self._unfinished()
            if train.state is not TrainState.EXPECTED
            or (train.booked and train.booked.departure <= horizon)
        ]

    def _outset(self, trains: Sequence[TrainRecord], now: float, span: float = HORIZON_S) -> Outset:
        return outset_of(trains, self._router, now, now + span, self._closed_until(now))

    def _roll(self, trains: Sequence[TrainRecord], now: float, searches: bool) -> Rollout | None:
        router = self._router
        rollout = self._regulator.plan(self._outset(trains, now), searches)
        if rollout is None and router.close(router.barred, frozenset()):
            # Trains are too far on to avoid what is in their way, and must wait for it to go.
            rollout = self._regulator.plan(self._outset(trains, now), searches)
        return rollout

    def _without_the_deadlocked(self, outset: Outset) -> Rollout:
        while True:
            outset.frozen = self.deadlocked
            rollout = Rollout(outset, (), self._regulator.guard)
            rollout.play(math.inf)
            if not (stuck := {runner.train for runner in rollout.blocked}):
                return rollout
            trains = (runner.train for runner in outset.runners)
            self.deadlocked |= {t for t in trains if stuck.intersection(t.with_those_it_forms())}

    def _end_long_waits(self, trains: Sequence[TrainRecord], now: float) -> None:
        for train in trains if not self._regulator.keeps_meets else ():
            move, standing = self.next_move.get(train), train.standing
            if train.stuck_since or standing.holds or train.state is TrainState.EXPECTED:
                standing.goes_after = None
            elif move and standing.goes_after is None:
                runner = reckon(train, now, wary=True)[0] if train.grants else None
                if now - (runner or runner_of(train, self._router, now)).at > LONGEST_WAIT_S:
                    before = self.pending[: self.pending.index(move)]
                    gate = move.hop.leg.gate
                    standing.goes_after = {m.train.number for m in before if m.hop.leg.gate == gate}


def _is_forming(move: TrainMove) -> bool:
    """One train becomes another by itself, so there is nothing to give it."""
    return move.hop.leg.is_placing and move.train.formed_from is not None
