"""What follows from time passing: a train arrives, turns round, leaves the plant, or is lost."""

from __future__ import annotations

import math

from consenso.base.reasons import reason
from consenso.dispatching.describer import GRACE_S, Describer
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.planning.runners import reckon
from consenso.dispatching.readings import Readings
from consenso.dispatching.register import Register
from consenso.dispatching.track.legs import BerthKind
from consenso.dispatching.trains import GrantProgress, TrainRecord
from consenso.dispatching.views import TrainState

LOST_AFTER_S = 30.0
OVERDUE_S = 10.0
SLOWEST_SHARE = 1.5
LEAVES_WITHIN_S = 20.0
"""A train has left after so many times its running time to the boundary, and this much more."""
BROUGHT_WITHIN_S = 30.0
"""A train that is called to a track with no track circuit is then taken to be there."""


class Endings:
    def __init__(
        self, router: Router, register: Register, describer: Describer, shown: Readings
    ) -> None:
        self._router, self._register = router, register
        self._describer, self._shown = describer, shown
        self._reported: set[TrainRecord] = set()

    def review(self, train: TrainRecord, now: float) -> float:
        """Gives when to look at the train again."""
        if train.unseen_since is None:
            self._reported.discard(train)
        if train.head < 0:
            return self._review_called(train, now)
        review = self._review_leaving if train.unseen_since is None else self._review_unseen
        due = review(train, now)
        if train.grants and train.head == len(train.path) - 1 and self._is_at_its_end(train):
            due = min(due, self._review_arriving(train, now))
        return due

    def has_left_unseen(self, train: TrainRecord, now: float) -> bool:
        """After a time with no indications: nothing is left of it short of the last section."""
        if not (train.limit and train.limit.kind is BerthKind.WAY_OUT and train.head >= 0):
            return False
        since = max(train.seen_at, train.grants[-1].progress.given_at)
        behind = (self._shown[spot.section, "Occupied"] for spot in train.path[train.tail : -1])
        is_overdue = now > reckon(train, since, wary=False)[0].at + OVERDUE_S
        return is_overdue and all(occupied is False for occupied in behind)

    def hand_over(self, train: TrainRecord, now: float) -> bool:
        """The number of the train that it forms takes the place of its own."""
        formed, berth = train.forms, train.limit
        if not (formed and berth and (start := self._router.start_of(formed, berth))):
            return False
        arrived = min(now, reckon(train, now, wary=False)[1][-1].arrives)
        formed.standing.ready_at = arrived + train.stock.turn_round
        formed.grant(start[0], GrantProgress(now, entered_at=arrived))
        formed.state, formed.head, formed.seen_at = TrainState.RUNNING, len(formed.path) - 1, now
        self._register.finish(train, TrainState.GONE, now)
        self._describer.take_over(formed, now)
        return True

    def _is_at_its_end(self, train: TrainRecord) -> bool:
        berth = train.limit
        if berth is None or berth.kind is BerthKind.WAY_OUT or train.placeholder:
            return False
        if train.booked and not self._router.is_astray(train):
            return not self._router.stage(train).choices
        return berth.is_dead_end

    def _review_called(self, train: TrainRecord, now: float) -> float:
        undetected = self._router.network.plant.layout.undetected
        if not all(spot.section in undetected for spot in train.path):
            return math.inf
        progress = train.grants[0].progress
        if now < progress.given_at + BROUGHT_WITHIN_S:
            return progress.given_at + BROUGHT_WITHIN_S
        train.state, train.head = TrainState.RUNNING, len(train.path) - 1
        progress.entered_at = train.seen_at = train.unseen_since = now
        return now

    def _review_leaving(self, train: TrainRecord, now: float) -> float:
        """The next train may come in before the last section has ever read clear."""
        berth = train.limit
        if not (berth and berth.kind is BerthKind.WAY_OUT and train.tail == len(train.path) - 1):
            return math.inf
        gone_at = train.seen_at + SLOWEST_SHARE * self._time_to_run(train) + LEAVES_WITHIN_S
        if now < gone_at:
            return gone_at
        self._register.finish(train, TrainState.GONE, now)
        self._describer.note_removed(now)
        return math.inf

    def _review_arriving(self, train: TrainRecord, now: float) -> float:
        arrives = reckon(train, now, wary=False)[1][-1].arrives
        if now < arrives:
            return arrives
        train.state = TrainState.ARRIVED
        turned_at = arrives + train.stock.turn_round / 2
        if train.forms and now >= turned_at:
            self.hand_over(train, now)
        return turned_at if train.forms and now < turned_at else math.inf

    def _review_unseen(self, train: TrainRecord, now: float) -> float:
        since, rest = train.unseen_since or now, train.path[train.tail :]
        if now < since + GRACE_S:
            return since + GRACE_S
        if any(self._shown[spot.section, "Occupied"] is None for spot in rest):
            return math.inf
        train.tail, hidden = train.head, self._describer.is_hidden(train)
        leaves = train.limit is not None and train.limit.kind is BerthKind.WAY_OUT
        if leaves or (self._is_at_its_end(train) and not hidden):
            gone_at = now
            if hidden or train.head < len(train.path) - 1:
                gone_at = since + self._time_to_run(train) + LOST_AFTER_S
            if now < gone_at:
                return gone_at
            self._register.finish(train, TrainState.GONE, now)
        elif hidden:
            pass
        elif train.placeholder:
            self._register.finish(train, TrainState.GONE, now)
        elif (
            train.booked and not train.gates and len(train.grants) == 1 and self._was_a_guess(train)
        ):
            train.leave_berths(TrainState.EXPECTED)
            train.made = 0
            self._register.refresh()
        elif now < since + LOST_AFTER_S:
            return since + LOST_AFTER_S
        elif train not in self._reported:
            self._reported.add(train)
            why = reason(
                "ctc-lost", "CTC-1", rest[-1].grant.hop.leg.target.name, train=train.number
            )
            self._register.note(now, why, train.number)
        return math.inf

    def _was_a_guess(self, train: TrainRecord) -> bool:
        """An occupation was taken for it because it was due, and has gone again."""
        return train.grants[0].progress.was_set and train.grants[0].hop.leg.origin is None

    def _time_to_run(self, train: TrainRecord) -> float:
        return max(0.0, reckon(train, train.seen_at, wary=False)[0].at - train.seen_at)
