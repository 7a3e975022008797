"""Automatic route setting: gives each train its next leg, when it is due and its turn has come."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from consenso.base.reasons import Reason, reason
from consenso.dispatching.obstacles import Obstacles
from consenso.dispatching.planning.outsets import runner_of
from consenso.dispatching.planning.planner import Planner
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.planning.runners import TrainMove, reckon
from consenso.dispatching.readings import Readings
from consenso.dispatching.register import Register
from consenso.dispatching.track.legs import BerthKind, TrackLeg
from consenso.dispatching.trains import GrantProgress, TrainRecord
from consenso.dispatching.views import TrainState


@dataclass
class ManualControl:
    """Where automatic setting is switched off (CTC-5)."""

    signals: set[str] = field(default_factory=set)
    stations: set[str] = field(default_factory=set)


class RouteSetter:
    def __init__(
        self,
        router: Router,
        register: Register,
        planner: Planner,
        shown: Readings,
        obstacles: Obstacles,
    ) -> None:
        self._router, self._register, self._planner = router, register, planner
        self._shown, self._obstacles = shown, obstacles
        self.manual = ManualControl()
        self.due_at: dict[TrainRecord, float] = {}
        """When each train's next leg is wanted. Whatever may bring that nearer removes it."""

    def extend(self, train: TrainRecord, now: float) -> float:
        """Gives the train all the legs that it should have now. Gives when to look again."""
        planner = self._planner
        while not planner.is_stale and (move := planner.next_move.get(train)):
            leg = move.hop.leg
            if train.state is TrainState.CALLED or self._shown.is_unasked(leg):
                break
            if not self.is_due(move, now):
                train.waits = self._timekeeping(train, leg, now)
                return self.due_at[train]
            if why := self.left_to_people(train, leg) or self._no_room(move):
                return self._wait(train, why, now)
            if other := planner.first_in_the_way(move) or self._holder_of(train, leg):
                return self._wait(train, reason("ctc-waits-for", "CTC-3", other.number), None)
            if leg.origin is not train.limit and not train.is_inside_its_berth:
                return self._wait(train, reason("ctc-changing-ends", "CTC-2", train.number), None)
            if why := self._shown.not_free(leg):
                return self._wait(train, why, now)
            if now < (settled := self._shown.settled_at(leg)):
                return settled
            self.give(train, leg, GrantProgress(now))
        if train in planner.deadlocked:
            train.waits = reason("ctc-deadlocked", "CTC-3", train.number)
        return math.inf

    def give(self, train: TrainRecord, leg: TrackLeg, progress: GrantProgress) -> None:
        train.grant(self._router.hop(train, leg), progress)
        train.waits = None
        self.due_at.pop(train, None)
        if leg.origin is None:
            train.state = TrainState.CALLED
            self._register.refresh()
        self._planner.note_given(train, leg)

    def is_due(self, move: TrainMove, now: float) -> bool:
        train, leg = move.train, move.hop.leg
        if now < (due := self.due_at.get(train, now)):
            return False
        if self.is_overdue(train) and not (train.booked and now < train.departures[train.made - 1]):
            return True
        if not train.grants:
            due = runner_of(train, self._router, now).at
        else:
            runner = reckon(train, now, wary=False)[0]
            due = runner.asks(leg)
            if due <= now < runner.leaves:
                # Only barriers that have yet to close keep the signal from clearing too soon.
                is_safe = leg.route and self._shown.barriers_are_open(leg.route)
                self.due_at[train] = -math.inf if is_safe else runner.leaves
                return bool(is_safe)
        self.due_at[train] = due if now < due else -math.inf
        return now >= due

    def is_overdue(self, train: TrainRecord) -> bool:
        return self.due_at.get(train) == -math.inf

    def left_to_people(self, train: TrainRecord, leg: TrackLeg) -> Reason | None:
        if (berth := leg.origin) is None:
            return None
        if train.is_held_at(berth, leg):
            return reason("ctc-held", "CTC-4", train.number)
        if berth.name in train.standing.cancelled_at:
            return reason("ctc-cancelled-by-hand", "CTC-5", berth.name)
        if not train.standing.automatic:
            return reason("ctc-manual-train", "CTC-5", train.number)
        if berth.name in self.manual.signals:
            return reason("ctc-manual-signal", "CTC-5", berth.name)
        if berth.area in self.manual.stations:
            return reason("ctc-manual-station", "CTC-5", berth.area)
        if self._shown.is_local(berth.area):
            return reason("ctc-local-control", "CTC-5", berth.area)
        return None

    def _wait(self, train: TrainRecord, why: Reason, stuck_at: float | None) -> float:
        train.waits = why
        train.stuck_since = stuck_at and (train.stuck_since or stuck_at)
        return math.inf

    def _timekeeping(self, train: TrainRecord, leg: TrackLeg, now: float) -> Reason | None:
        stands = train.grants and train.grants[-1].hop.call is not None and not train.ahead
        early = stands and train.departures[train.made - 1] > now
        waits_for_time = reason("ctc-before-time", "CTC-2", train.number) if early else None
        return self.left_to_people(train, leg) or waits_for_time

    def _no_room(self, move: TrainMove) -> Reason | None:
        """A train is not sent onto a line while its way to the next platform is obstructed."""
        if not self._obstacles.causes:
            return None
        for own in (each for each in self._planner.pending if each.train is move.train):
            if cause := self._obstacles.causes.get(own.hop.leg):
                return cause
            if own.hop.leg.target.kind is BerthKind.PLATFORM or move.hop.leg.origin is None:
                break
        return None

    def _holder_of(self, train: TrainRecord, leg: TrackLeg) -> TrainRecord | None:
        others = (other for other in self._register.in_berths if other is not train)
        for other in others:
            # No interlocking stands between a train that is put down and another's overlap.
            overlaps = (grant.hop.leg.needs for grant in other.ahead if leg.is_placing)
            if any(mask & leg.needs for mask in (other.holds(), *overlaps)):
                return other
        return None
