"""The train register: every train that the CTC knows, and the notices about them."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable

from consenso.base.reasons import Reason, reason
from consenso.dispatching.planning.booked_day import plan_booked_day
from consenso.dispatching.planning.passings import Meeting, Pair, add_passings
from consenso.dispatching.planning.regulation import Regulator
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.planning.runners import reckon
from consenso.dispatching.timetable.booked import BookedTrain
from consenso.dispatching.track.legs import Berth
from consenso.dispatching.trains import FINISHED, GrantProgress, TrainRecord
from consenso.dispatching.views import Notice, TrainState

NOTICES_KEPT = 200
PASSINGS_KEPT = 500
NEVER_CAME_S = 3600.0
"""A booked train that is this late at its start, with no word of it, is cancelled."""
REUSED_BEFORE_S = 3 * 3600.0
"""A finished train stays on show until this long before the next one with its number."""
KEPT_FOR_S = 24 * 3600.0


class Register:
    def __init__(self, router: Router, regulator: Regulator) -> None:
        self._router, self._regulator = router, regulator
        self.trains: dict[str, TrainRecord] = {}
        self.unfinished: list[TrainRecord] = []
        self.in_berths: list[TrainRecord] = []
        self.offered: list[TrainRecord] = []
        self.notices: deque[Notice] = deque(maxlen=NOTICES_KEPT)
        self.planned_meets: dict[Pair, Meeting] = {}
        self.changes = 0
        """It grows whenever a train comes, goes or is put somewhere."""
        self._next_with_number: list[BookedTrain] = []

    def note(self, now: float, why: Reason, *numbers: str) -> None:
        serial = self.notices[-1].serial + 1 if self.notices else 1
        self.notices.append(Notice(serial, now, numbers, why))

    def add(self, trains: Iterable[BookedTrain]) -> None:
        added = False
        for booked in trains:
            holder = self.trains.get(booked.number)
            if holder and holder.booked and holder.booked.calls == booked.calls:
                continue
            if holder and holder.state not in FINISHED:
                self._next_with_number.append(booked)
                continue
            fitted, added = self._router.fit(booked), True
            train = TrainRecord(booked.number, booked.stock, fitted or booked)
            self.trains[booked.number] = train
            if fitted is None:
                train.state, train.waits = TrainState.CANCELLED, no_way(booked.number)
        if added:
            self.replan_booked_day()

    def replan_booked_day(self) -> None:
        booked = [t for t in self.trains.values() if t.booked and t.waits != no_way(t.number)]
        self._regulator.booked, self.planned_meets = plan_booked_day(booked, self._router)
        self.refresh()

    def refresh(self) -> None:
        """After any change of who is there."""
        self.unfinished = [train for train in self.trains.values() if train.state not in FINISHED]
        self.in_berths = [train for train in self.unfinished if train.grants]
        self.offered = [train for train in self.unfinished if train.state is TrainState.OFFERED]
        links = {train: train.forms for train in self.unfinished}
        for train in self.trains.values():
            train.forms = train.formed_from = None
        for train in self.unfinished:
            formed = self.trains.get(train.booked.forms or "") if train.booked else None
            if formed and formed.state is TrainState.EXPECTED:
                train.try_to_form(formed)
        if any(train.forms is not formed for train, formed in links.items()):
            self._router.forget()
        self.changes += 1

    def place(self, train: TrainRecord, berth: Berth, length: float, now: float) -> None:
        """Puts its number in a berth, where it covers that length of track."""
        self.retire(train, len(train.grants) - len(train.ahead) if train.head >= 0 else 0, now)
        train.leave_berths(TrainState.RUNNING)
        leg = self._router.network.placing(berth, length)
        train.made = 0 if train.booked else train.made
        train.made = self._router.calls_before(train, leg)
        train.grant(self._router.hop(train, leg), GrantProgress(now, entered_at=now))
        train.head, train.seen_at = len(train.path) - 1, now
        self.trains[train.number] = train
        self.refresh()

    def retire(self, train: TrainRecord, count: int, now: float) -> None:
        """Writes the train's first legs into its history."""
        if count:
            for move in reckon(train, now, wary=False)[1][:count]:
                add_passings(train.history, move, now)
                train.gates.add(move.hop.leg.gate)
            del train.history[:-PASSINGS_KEPT]
            sections = sum(len(grant.hop.leg.sections) for grant in train.grants[:count])
            del train.grants[:count], train.path[:sections]
            train.tail, train.head = max(0, train.tail - sections), train.head - sections

    def finish(self, train: TrainRecord, state: TrainState, now: float) -> None:
        self.retire(train, len(train.grants) if state is TrainState.GONE else 0, now)
        train.leave_berths(state)
        self._regulator.forget(train)
        self._router.drop(train)
        if train.booked is None:
            del self.trains[train.number]
        self.refresh()

    def forget(self, before: float) -> None:
        for train in [train for train in self.trains.values() if train.state in FINISHED]:
            if max([train.arrivals[-1], *(p.arrival for p in train.history[-1:])]) < before:
                del self.trains[train.number]
                self._regulator.booked.pop(train, None)
                self._router.drop(train)
                meets = self.planned_meets.items()
                self.planned_meets = {pair: at for pair, at in meets if train.number not in pair}
                self.changes += 1

    def tidy(self, now: float) -> float:
        """Cancels trains that never came, and reuses numbers. Gives when to do so next."""
        due = [now + KEPT_FOR_S] if self.trains else []
        for train in list(self.trains.values()):
            if train.state is TrainState.EXPECTED and train.formed_from is None:
                if now < train.departures[0] + NEVER_CAME_S:
                    due.append(train.departures[0] + NEVER_CAME_S)
                else:
                    self.note(now, reason("ctc-never-came", "CTC-1", train.number), train.number)
                    self.finish(train, TrainState.CANCELLED, now)
        self.forget(now - KEPT_FOR_S)
        waiting, self._next_with_number = self._next_with_number, []
        self.add(booked for booked in waiting if now >= booked.departure - REUSED_BEFORE_S)
        later = [booked for booked in waiting if now < booked.departure - REUSED_BEFORE_S]
        self._next_with_number += later
        return min([*due, *(b.departure - REUSED_BEFORE_S for b in later)], default=math.inf)


def no_way(number: str) -> Reason:
    return reason("ctc-no-way", "CTC-3", number)
