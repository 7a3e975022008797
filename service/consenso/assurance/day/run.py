"""One day, from before its first train until its last has gone, or nothing moves any more."""

from __future__ import annotations

import math
from collections import deque
from dataclasses import replace

from consenso.assurance.day.attendant import Attendant, monitors
from consenso.assurance.day.logbook import Logbook
from consenso.assurance.day.rig import DayRig
from consenso.assurance.day.upsets import Upsets
from consenso.assurance.sim.depot import READY_BEFORE_S, ways_in
from consenso.assurance.sim.timetabled import TimetabledTrains
from consenso.assurance.sim.trains import Train
from consenso.assurance.traffic.errands import tv_consents
from consenso.base.collector import collector_paused
from consenso.base.problems import Mistake
from consenso.dispatching.ctc import Ctc
from consenso.dispatching.errands import Call
from consenso.dispatching.orders import Erase, Offer
from consenso.dispatching.timetable.booked import BookedTrain, Timetable
from consenso.dispatching.views import TrainState
from consenso.kernel.commands import Request
from consenso.kernel.declarations import Logic
from consenso.plant.model import Plant

STARTS_BEFORE_S = 900.0
COMES_TO_REST_S = 60.0
"""For track circuits to settle and barriers to rise, besides twice the plant's settling time."""
GIVES_UP_AFTER_S = 2 * 3600.0
"""With no train moving, once the last is due and every fault is mended."""
WINDS_DOWN_S = 120.0
JUST_AFTER_S = 0.001
"""So that rounding never wakes anyone just before their time."""


def _without_dead_links(timetable: Timetable, ctc: Ctc) -> Timetable:
    """A train that the CTC cancels forms no other, and none waits to form it."""
    numbers = timetable.by_number
    cancelled = {number for number in numbers if ctc.state_of(number) is TrainState.CANCELLED}
    trains = (
        replace(train, forms=None) if cancelled & {train.number, train.forms} else train
        for train in timetable.trains
    )
    return replace(timetable, trains=tuple(trains))


class Day:
    def __init__(
        self,
        plant: Plant,
        logic: Logic,
        timetable: Timetable,
        upsets: Upsets,
        *,
        keeps_meets: bool = False,
    ) -> None:
        self.plant, self.upsets = plant, upsets
        self.ctc = Ctc(plant, timetable.trains, keeps_meets=keeps_meets)
        self.timetable = _without_dead_links(timetable, self.ctc)
        self._monitors = monitors(plant)
        self.rig = DayRig(plant, logic, self.ctc.watched | self._monitors)
        self.trains = TimetabledTrains(self.rig.world, plant.stops)
        self.cancelled: dict[str, str] = {}
        """The trains that could not be put on the track, with the cause."""
        self.keys_used: list[Call] = []
        self._attendant = Attendant(plant, self.rig, self.trains, self.ctc, upsets.faults)
        self._coming = sorted(self._starts(), key=lambda start: start[0], reverse=True)
        self._offered: list[BookedTrain] = []
        self._calls: deque[tuple[Call, bool]] = deque()
        """Each with whether it is the CTC's."""
        self._stirred = False
        self._settling = COMES_TO_REST_S + 2 * plant.layout.practice.settling
        first = min((at for at, _ in self._coming), default=0.0)
        self._zero = math.floor(first - STARTS_BEFORE_S - self._settling)
        self.logbook = Logbook(plant.layout, self._zero)

    @property
    def now(self) -> float:
        return self._zero + self.rig.time

    @collector_paused()
    def run(self) -> None:
        rig = self.rig
        while rig.time < self._settling:
            rig.leap(self._settling)
        rig.world.watch_trains, rig.world.watch_roads = self._see_train, self.logbook.see_road
        ends = [train.calls[-1].departure for train in self.timetable.trains]
        ends += [fault.end for fault in self.upsets.faults]
        last_due = max(ends, default=0) + max(self.upsets.delays.values(), default=0)
        while self._coming or self._offered or self.trains.running:
            gives_up = max(last_due, self.logbook.last_move) + GIVES_UP_AFTER_S
            if self.now >= gives_up:
                break
            self._go_on(gives_up)
        end = self.now + WINDS_DOWN_S
        while self.now < end:
            self._go_on(end)
        self.logbook.close(self.now)

    def _starts(self) -> list[tuple[float, BookedTrain]]:
        """When each train that no other forms is ready. It waits out a delay off the plant."""
        timetable, trains = self.timetable, self.trains
        trains.detained |= self.upsets.delays
        trains.successors |= {t: timetable.by_number[t.forms] for t in timetable.trains if t.forms}
        starts = []
        for train in timetable.trains:
            if train.number not in timetable.formed_from:
                starts.append((self._ready_at(train), train))
        return starts

    def _ready_at(self, train: BookedTrain) -> float:
        ways = ways_in(self.trains, train)
        late = self.upsets.delays.get((train.number, 0), 0)
        return late + (ways[0].ready_at if ways else train.departure - READY_BEFORE_S)

    def _see_train(self, train: Train, time: float) -> None:
        self._stirred = True
        self.logbook.see_train(train, time)

    def _go_on(self, at_most: float) -> None:
        """Does what is due, and then leaps to the next event."""
        ctc, rig, now = self.ctc, self.rig, self.now
        drivers_wake = self.trains.wake_at
        if self._stirred or now >= drivers_wake:
            self._stirred = False
            self.trains.follow(now)
            drivers_wake = self.trains.wake_at
        if now >= self._attendant.wake_at:
            self._calls.extend((call, False) for call in self._attendant.act(now))
        if self._offer(now) or rig.has_changes or now >= ctc.wake_at:
            self._step_ctc(now)
        if self._calls:
            self._command(*self._calls.popleft())
        else:
            ready = self._coming[-1][0] if self._coming else math.inf
            wake = min(at_most, ready, drivers_wake, ctc.wake_at, self._attendant.wake_at)
            until = wake - self._zero + JUST_AFTER_S
            rig.leap(until)
            while not (self._stirred or rig.has_changes) and rig.time < until:
                rig.leap(until)

    def _step_ctc(self, now: float) -> None:
        changed = self.rig.take_changes()
        if not self._monitors.isdisjoint(changed):
            self._calls.extend((call, False) for call in tv_consents(self.plant, self.rig))
            changed = {member: changed[member] for member in changed if member in self.ctc.watched}
        self._calls.extend((call, True) for call in self.ctc.step(now, changed))
        if self._offered:
            self._put_those_called(now)

    def _offer(self, now: float) -> bool:
        before = len(self._offered)
        while self._coming and self._coming[-1][0] <= now:
            self._offered.append(train := self._coming.pop()[1])
            self.ctc.order(now, Offer(train.number))
        return len(self._offered) > before

    def _put_those_called(self, now: float) -> None:
        for train in list(self._offered):
            state = self.ctc.state_of(train.number)
            if state in (TrainState.CALLED, TrainState.CANCELLED):
                self._offered.remove(train)
            if state is TrainState.CALLED:
                view = self.ctc.train(train.number)
                at = None if view.enters else view.berth
                if view.enters:
                    # It has waited out its delay beyond the boundary.
                    self.trains.detained.pop((train.number, 0), None)
                try:
                    self.trains.put(now, train, at, view.enters or None)
                except Mistake as mistake:
                    self.cancelled[train.number] = mistake.message
                    self.ctc.order(now, Erase(train.number))

    def _command(self, call: Call, is_the_ctcs: bool) -> None:
        command = self.rig.logic.elements[call.element].commands[call.command]
        (verdict,) = self.rig.leap(0, [Request(command, call.arguments)])
        if is_the_ctcs:
            self.ctc.answered(self.now, call, verdict)
        elif verdict.accepted:
            self.keys_used.append(call)
