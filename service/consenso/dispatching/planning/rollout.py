"""Plays the trains' journeys out, one move at a time, each as soon as it is possible."""

from __future__ import annotations

import copy
import heapq
import math
from collections.abc import Iterable
from itertools import chain

from consenso.dispatching.planning.deadlock import DeadlockGuard, Whereabouts
from consenso.dispatching.planning.outsets import Outset
from consenso.dispatching.planning.precedences import GateWait, Precedence
from consenso.dispatching.planning.runners import Runner, TrainMove
from consenso.dispatching.track.itineraries import Choice
from consenso.dispatching.trains import TrainRecord

HELD_FOR_S = 900.0
"""How much longer a held train is supposed to stay."""
STABLING_S = 60.0
"""How long a train that forms no other is supposed to stay after its last stop."""
NOTABLE_WAIT_S = 15.0
FADES_OVER_S = 2400.0
_ANYTHING = -1


class Rollout:
    """While it is careful, no move is made after which some train could not finish."""

    def __init__(
        self, outset: Outset, precedences: Iterable[Precedence], guard: DeadlockGuard
    ) -> None:
        self.outset, self._guard, self.clock = outset, guard, outset.now
        self._careful_until = -math.inf
        self.moves: list[TrainMove] = []
        self.waits: list[GateWait] = []
        self._gained = 0.0
        self.cost = math.inf
        """The delay that the trains gain up to the horizon, once it has been played so far."""
        self.barring: dict[Runner, Precedence] = {}
        """What each train that waits for its turn at a gate waits for."""
        self._free_at = outset.free_at.copy()
        self.passed, self._last_through = outset.passed.copy(), outset.last_through.copy()
        self._unfinished = set(outset.included - outset.frozen)
        self._unmoved = set(outset.behind.values())
        self._turns = _by_turn(precedences)
        self._present: list[Runner] = []
        self._queue: list[tuple[float, float, int, Runner]] = []
        self._queued = 0
        self.blocked: dict[Runner, int] = {}
        """With the resources whose release would be worth a second look."""
        for runner in map(Runner.copy, outset.runners):
            if runner.stage.berth:
                self._present.append(runner)
            if runner.train not in outset.frozen:
                self._go_on(runner)

    @property
    def has_ended(self) -> bool:
        """No train can make another move. Any that is left is in `blocked`."""
        return not self._queue

    def fork(
        self, precedences: Iterable[Precedence] | None = None, careful_until: float = -math.inf
    ) -> Rollout:
        """One that goes on from here by itself, perhaps under other precedences."""
        other, twins = copy.copy(self), {}
        for runner in chain(self._present, self.blocked, (entry[-1] for entry in self._queue)):
            twins[runner] = runner.copy()
        other._present = [twins[runner] for runner in self._present]
        other._queue = [(*entry[:3], twins[entry[3]]) for entry in self._queue]
        other.blocked = {twins[runner]: awaited for runner, awaited in self.blocked.items()}
        other.barring = {twins[r]: order for r, order in self.barring.items() if r in self.blocked}
        other.moves, other.waits = self.moves.copy(), self.waits.copy()
        other._free_at, other._last_through = self._free_at.copy(), self._last_through.copy()
        other.passed, other._unfinished = self.passed.copy(), self._unfinished.copy()
        other._unmoved = self._unmoved.copy()
        if precedences is not None:
            other._turns, other.barring = _by_turn(precedences), {}
            other._careful_until = careful_until
            other._wake(0)
        return other

    @property
    def next_time(self) -> float:
        return self._queue[0][0] if self._queue else math.inf

    def whereabouts(self) -> list[Whereabouts]:
        return [_whereabouts(runner) for runner in self._present]

    def play(self, until: float) -> None:
        queue = self._queue
        while queue and queue[0][0] <= until:
            time, _, _, runner = heapq.heappop(queue)
            if time > self.clock:
                self.clock = time
            self._try(runner)
        horizon = self.outset.until
        if self.cost == math.inf > horizon and (until >= horizon or not queue):
            self.cost = self._gained + self._open_waits(horizon)

    def _open_waits(self, until: float) -> float:
        runners = chain(self.blocked, (entry[-1] for entry in self._queue))
        since = (max(runner.at, self.outset.now) for runner in runners)
        return sum((until - time) * self._weight(time) for time in since)

    def _weight(self, time: float) -> float:
        """Delay counts for less as it nears the horizon, where it is by chance in or out."""
        left = (self.outset.until - time) / FADES_OVER_S
        return 1.0 if left > 1 else left if left > 0 else 0.0

    def _enqueue(self, runner: Runner, earliest: float) -> None:
        leg = runner.stage.choices[0].hop.leg
        asks = runner.asks(leg)
        self._queued += 1
        entry = (asks if asks > earliest else earliest, asks, self._queued, runner)
        heapq.heappush(self._queue, entry)

    def _try(self, runner: Runner) -> None:
        train, held, free_at, clock = runner.train, 0, self._free_at, self.clock
        if self._unmoved and self.outset.behind.get(train) in self._unmoved:
            self.blocked[runner] = _ANYTHING
            return
        for other in self._present:
            if other is not runner:
                held |= other.stand.mask
        best, given, score, awaited = None, clock, math.inf, 0
        for choice in runner.stage.choices:
            leg = choice.hop.leg
            if clock + choice.extra >= score:
                break
            if leg.needs & held:
                awaited |= leg.needs & held
                continue
            if (train, leg.gate) in self._turns and self._must_wait(runner, leg.gate):
                awaited = _ANYTHING
                continue
            time = max(clock, *map(free_at.__getitem__, leg.waits_for))
            if time + choice.extra < score:
                if clock <= self._careful_until and not self._is_safe(runner, choice):
                    awaited = _ANYTHING
                    continue
                best, given, score = choice, time, time + choice.extra
        if best is None:
            self.blocked[runner] = awaited
        elif given > clock:
            self._enqueue(runner, given)
        else:
            self._move(runner, best)

    def _must_wait(self, runner: Runner, gate: str) -> bool:
        if (runner.train, gate) not in self.passed:
            for order in self._turns[runner.train, gate]:
                if order.first in self._unfinished and (order.first, gate) not in self.passed:
                    self.barring[runner] = order
                    return True
        self.barring.pop(runner, None)
        return False

    def _is_safe(self, runner: Runner, choice: Choice) -> bool:
        stand = self.outset.router.stand_after(runner.stand, choice.hop)
        others = [_whereabouts(other) for other in self._present if other is not runner]
        return self._guard.all_can_finish(
            [*others, Whereabouts(choice.stage, stand, runner.train.forms)]
        )

    def _move(self, runner: Runner, choice: Choice) -> None:
        train, leg, clock, free_at = runner.train, choice.hop.leg, self.clock, self._free_at
        left, asked, late = runner.stand.mask, runner.asks(leg), runner.late
        if runner.stage.berth is None:
            self._present.append(runner)
        move = runner.take(choice.hop, clock, max(clock, asked) + leg.setting_s)
        runner.stage = choice.stage
        self.moves.append(move)
        starts = move.starts
        if runner.late != late:
            self._gained += (runner.late - late) * self._weight(min(clock, move.ready))
        for number, piece, seconds in move.timing.frees:
            if (time := starts[piece] + seconds) > free_at[number]:
                free_at[number] = time
        if (gate := leg.gate) and (train, gate) not in self.passed:
            self.passed.add((train, gate))
            lost = starts[0] - max(move.ready, self.outset.now)
            if lost > NOTABLE_WAIT_S + leg.setting_s and (first := self._last_through.get(gate)):
                self.waits.append(GateWait(lost, move.ready, Precedence(first, train, gate)))
            self._last_through[gate] = train
        self._unmoved.discard(train)
        self._go_on(runner)
        self._wake(left)

    def _wake(self, released: int) -> None:
        for runner, awaited in list(self.blocked.items()):
            if awaited == _ANYTHING or awaited & released:
                del self.blocked[runner]
                self._enqueue(runner, self.clock)

    def _go_on(self, runner: Runner) -> None:
        stage, train = runner.stage, runner.train
        if not stage.choices:
            self._finish(runner)
            return
        if train.standing.holds and train.is_held_at(stage.berth, stage.choices[0].hop.leg):
            runner.leaves = max(runner.leaves, runner.at, self.outset.now) + HELD_FOR_S
        self._enqueue(runner, self.clock)

    def _finish(self, runner: Runner) -> None:
        train, router, berth = runner.train, self.outset.router, runner.stage.berth
        self._unfinished.discard(train)
        self._unmoved.discard(train)
        self._present.remove(runner)
        gone_at = max(runner.at, self.outset.now) + STABLING_S
        if train.forms and berth and (start := router.start_of(train.forms, berth)):
            arrived = runner.at - train.stock.dwell
            formed = Runner(train.forms, router.network.stands.nowhere, arrived)
            self.moves.append(formed.run(start[0], self.clock, arrived, 0))
            formed.at, formed.stage = max(formed.at, arrived + train.stock.turn_round), start[1]
            self._present.append(formed)
            formed.late = 0.0
            self._go_on(formed)
            gone_at = self.clock
        for number, _ in runner.stand.parts:
            self._free_at[number] = max(self._free_at[number], gone_at)
        self._wake(runner.stand.mask)


def _by_turn(precedences: Iterable[Precedence]) -> dict[tuple[TrainRecord, str], list[Precedence]]:
    turns: dict[tuple[TrainRecord, str], list[Precedence]] = {}
    for order in precedences:
        turns.setdefault((order.then, order.gate), []).append(order)
    return turns


def _whereabouts(runner: Runner) -> Whereabouts:
    return Whereabouts(runner.stage, runner.stand, runner.train.forms)
