"""A train as it is imagined running on: when it comes to each signal, and when it passes."""

from __future__ import annotations

import math
from typing import NamedTuple

from consenso.dispatching.track.itineraries import JourneyStage
from consenso.dispatching.track.legs import TrackLeg
from consenso.dispatching.track.running import SPARE_S, Hop, RunTiming
from consenso.dispatching.track.stands import Stand
from consenso.dispatching.trains import Grant, TrainRecord

SLACK_S = 20.0
"""A train that is no later than this at a section is taken to be about to show there."""
GUESS_STEPS_S = (SLACK_S, 90.0, 240.0)
LONGEST_GUESS_S = 600.0


class TrainMove(NamedTuple):
    train: TrainRecord
    hop: Hop
    timing: RunTiming
    starts: list[float]
    """When the train begins each piece of the leg."""
    ready: float
    """When it could have passed the signal."""
    given: float
    """When the leg is given to it."""

    @property
    def arrives(self) -> float:
        return self.starts[-1] + self.timing.pieces[-1]


class Runner:
    __slots__ = ("at", "late", "leaves", "notice", "speed", "stage", "stand", "train")
    stage: JourneyStage

    def __init__(self, train: TrainRecord, stand: Stand, at: float, speed: int = 0) -> None:
        self.train, self.stand, self.speed = train, stand, speed
        self.at = at
        """When it could pass the next signal."""
        self.leaves = -math.inf
        """The time before which that signal must not clear."""
        self.notice = 0.0
        self.late = 0.0
        """At its last call."""

    def copy(self) -> Runner:
        other = Runner(self.train, self.stand, self.at, self.speed)
        other.leaves, other.notice, other.stage = self.leaves, self.notice, self.stage
        other.late = self.late
        return other

    def asks(self, leg: TrackLeg) -> float:
        """When the leg's route must be set, for a clear run (CTC-2)."""
        wanted, allowed = self.at - self.notice - leg.setting_s, self.leaves - leg.warning_s
        return wanted if wanted > allowed else allowed

    def take(self, hop: Hop, given: float, clear: float) -> TrainMove:
        """`clear` is when the signal clears."""
        start, speed = self.at, self.speed
        if clear > start:
            start, speed = clear, speed if hop.leg.enters else 0
        elif speed and hop.leg.origin and clear > start - self.notice + SPARE_S:
            speed //= 2
        return self.run(hop, given, start, speed)

    def run(
        self, hop: Hop, given: float, time: float, speed: int, pin: tuple[int, float] | None = None
    ) -> TrainMove:
        train, timing = self.train, hop.timing(self.stand, speed)
        if pin and pin[0] == 0:
            time = pin[1]
        starts = [time]
        for (_, call), seconds in zip(hop.halts, timing.pieces, strict=False):
            time = self._call(call, time + seconds)
            if pin and pin[0] == len(starts):
                time = pin[1]
            starts.append(time)
        move = TrainMove(train, hop, timing, starts, self.at, given)
        self.at, self.leaves = time + timing.pieces[-1], -math.inf
        if hop.call is not None:
            self.at, self.leaves = self._call(hop.call, self.at), train.departures[hop.call]
        self.stand, self.speed, self.notice = timing.stand, timing.speed, timing.notice
        return move

    def _call(self, call: int, arrival: float) -> float:
        train = self.train
        self.late = max(0.0, arrival - train.arrivals[call])
        return max(arrival + train.stock.dwell, train.departures[call])


def overdue_guess(seconds: float) -> float:
    """The longer something has failed to happen, the longer it is likely to take yet."""
    if seconds <= SLACK_S:
        return 0.0
    # The guess is revised in steps, since each revision calls for a new plan.
    step = max(step for step in GUESS_STEPS_S if step < seconds)
    step += (seconds - step) // GUESS_STEPS_S[-1] * GUESS_STEPS_S[-1]
    return step + min(2 * step + 60, LONGEST_GUESS_S) - seconds


def reckon(train: TrainRecord, now: float, wary: bool) -> tuple[Runner, list[TrainMove]]:
    """Runs a train over the legs that it has, from where it was last seen.

    A plan is `wary` of a train that is overdue. Routes are set as if it were about to come.
    """
    first = train.grants[0]
    runner = Runner(train, first.before, first.progress.given_at, round(train.stock.speed))
    current = train.path[train.head] if train.head >= 0 else None
    moves, is_next = [], current is None
    for grant in train.grants:
        hop, progress = grant.hop, grant.progress
        if progress.entered_at is None:
            clear = progress.cleared_at or progress.given_at + hop.leg.setting_s
            late = now - max(clear, runner.at)
            if is_next and late > (SLACK_S if progress.cleared_at else 0):
                clear = now + wary * overdue_guess(late)
            moves.append(runner.take(hop, progress.given_at, clear))
            is_next = False
            continue
        if progress.speed is None:
            flying = hop.leg.enters or progress.entered_at < runner.at + SLACK_S
            progress.speed = runner.speed if flying else 0
        pin, stand = progress.pin, runner.stand
        move = runner.run(hop, progress.given_at, progress.entered_at, progress.speed, pin)
        if current and grant is current.grant:
            is_next = True
            if later := _overdue_pin(grant, current.number, move, now, wary):
                runner.stand = stand
                move = runner.run(hop, progress.given_at, move.starts[0], progress.speed, later)
        if hop.leg.is_placing and train.standing.ready_at is not None:
            runner.at = max(runner.at, train.standing.ready_at)
        moves.append(move)
    return runner, moves


def _overdue_pin(
    grant: Grant, number: int, move: TrainMove, now: float, wary: bool
) -> tuple[int, float] | None:
    leg, undetected = grant.hop.leg, grant.hop.network.plant.layout.undetected
    for later in range(number + 1, 0 if leg.is_placing else len(leg.sections)):
        if leg.sections[later] not in undetected:
            piece, seconds = move.timing.sections[later]
            late = now - move.starts[piece] - seconds
            return (piece, now + wary * overdue_guess(late) - seconds) if late > 0 else None
    return None
