"""Why a rollout came to a stop, and which precedence would have kept it going."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from consenso.dispatching.planning.precedences import Precedence
from consenso.dispatching.planning.rollout import Rollout
from consenso.dispatching.trains import TrainRecord

_WaitsFor = dict[TrainRecord, list[TrainRecord]]


class Stall:
    def __init__(self, rollout: Rollout) -> None:
        self._rollout = rollout
        runners = {runner.train: runner for runner in rollout.blocked}
        self._blockers: _WaitsFor = {}
        """For each train, those that stand on a leg that it could take."""
        ways = {}
        for train, runner in runners.items():
            ways[train] = [choice.hop.leg.needs for choice in runner.stage.choices]
            others = (other for other in runners.values() if other is not runner)
            blocking = (o for o in others if any(needs & o.stand.mask for needs in ways[train]))
            self._blockers[train] = [other.train for other in blocking]

        def is_held(train: TrainRecord, by: Iterable[TrainRecord]) -> bool:
            masks = [runners[other].stand.mask for other in by if other is not train]
            return all(any(needs & mask for mask in masks) for needs in ways[train])

        held_up = [train for train in runners if is_held(train, runners)]
        stuck, count = held_up, -1
        while count != len(stuck):
            count, stuck = len(stuck), [train for train in stuck if is_held(train, stuck)]
        self.deadlocked = _in_circles({train: self._blockers[train] for train in stuck})
        """The trains that stand in each other's way, whatever the precedences say."""
        self._barring = {r.train: o for r, o in rollout.barring.items() if r in rollout.blocked}
        waits = {train: self._blockers[train] if train in held_up else [] for train in runners}
        for train, order in self._barring.items():
            first = order.first
            while first not in waits and first.formed_from:
                first = first.formed_from
            waits[train] = [first]
        self._circle = _in_circles(waits)
        self.is_circle = bool(self.deadlocked or self._circle)

    def culprits(self) -> list[Precedence]:
        """The precedences by which trains wait for each other in a circle."""
        within = [order for train, order in self._barring.items() if train in self._circle]
        return within or list(self._barring.values())

    def remedies(self) -> Iterator[Precedence]:
        """A deadlocked train should have waited for the one in its way. The latest chance first."""
        for move in reversed(self._rollout.moves) if self.deadlocked else ():
            train, leg = move.train, move.hop.leg
            is_open = leg.gate and (train, leg.gate) not in self._rollout.outset.passed
            if train in self.deadlocked and is_open and (leg.line or leg.origin is None):
                for other in self._blockers[train]:
                    if other in self.deadlocked and (other, leg.gate) not in self._rollout.passed:
                        yield Precedence(other, train, leg.gate)


def _in_circles(waits: _WaitsFor) -> list[TrainRecord]:
    """Leaves out the trains that merely queue behind the others."""
    left, count = list(waits), -1
    while count != len(left):
        count = len(left)
        left = [train for train in left if any(train in waits[other] for other in left)]
    return left
