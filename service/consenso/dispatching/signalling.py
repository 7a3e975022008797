"""Gives the commands for the legs that trains have, and takes note of what people do to them.

A route that stops being set before its train has come was cancelled by a person, and is not set
again. A signal that goes to stop is cleared again only if the CTC saw the fault that dropped it.
Any other may have been put to stop by a person (CTC-5).
"""

from __future__ import annotations

import math

from consenso.base.names import Ref
from consenso.base.reasons import Reason, reason
from consenso.dispatching.errands import Call, before_setting
from consenso.dispatching.obstacles import LASTS_S, Obstacles
from consenso.dispatching.planning.planner import Planner
from consenso.dispatching.readings import Readings
from consenso.dispatching.register import Register
from consenso.dispatching.route_setting import RouteSetter
from consenso.dispatching.track.legs import BerthKind, TrackLeg
from consenso.dispatching.trains import Grant, TrainRecord
from consenso.kernel.commands import Verdict
from consenso.plant.route import Route

ASKS_AGAIN_S = 4.0
MOST_REFUSALS = 4
"""The train is then planned another way, if it has one."""
STANDS_TOO_LONG_S = 180.0
CLEARS_WITHIN_S = 20.0
"""Beyond the usual time."""


class Signalman:
    def __init__(
        self,
        register: Register,
        planner: Planner,
        setter: RouteSetter,
        shown: Readings,
        obstacles: Obstacles,
    ) -> None:
        self._register, self._planner, self._setter = register, planner, setter
        self._shown, self._obstacles = shown, obstacles
        self.calls: list[Call] = []
        self._sent_at: dict[tuple[Ref, str], float] = {}

    def tend(self, train: TrainRecord, now: float) -> float:
        """Gives when to look at the train's routes again."""
        due = math.inf
        for grant in train.ahead:
            if route := grant.hop.leg.route:
                due = min(due, self._tend(train, grant, route, now))
                if grant not in train.grants or not grant.progress.was_set:
                    break
        return due

    def answered(self, now: float, call: Call, verdict: Verdict | None) -> None:
        if call.command != "SetRoute" or verdict is None:
            return
        for train, grant in self._grants_of(call.element):
            leg = grant.hop.leg
            if verdict.accepted:
                grant.progress.faulted, grant.refusals = False, 0
                grant.ask_at = now + leg.setting_s + CLEARS_WITHIN_S
                continue
            grant.refusals += 1
            train.waits = why = verdict.reason or reason("ctc-locked", "CTC-3", call.element)
            if grant.refusals >= MOST_REFUSALS and not grant.progress.was_set:
                self._obstacles.refused[leg] = now + LASTS_S, why
                if not self._has_taken_the_line(leg):
                    self._withdraw(train, grant)

    def stop(self, signal_or_station: str) -> None:
        """A person has put a signal to stop, or all those of a station."""
        for train in self._register.in_berths:
            for grant in train.ahead:
                berth = grant.hop.leg.origin
                if berth and signal_or_station in (berth.name, berth.area):
                    grant.progress.stopped = True

    def _grants_of(self, route: Ref) -> list[tuple[TrainRecord, Grant]]:
        pairs = ((train, grant) for train in self._register.in_berths for grant in train.ahead)
        return [(t, g) for t, g in pairs if g.hop.leg.route and g.hop.leg.route.ref == route]

    def _tend(self, train: TrainRecord, grant: Grant, route: Route, now: float) -> float:
        shown, progress = self._shown, grant.progress
        state = shown[route.ref, "State"]
        if state is None:
            return math.inf
        if state == "Set" and shown[route.origin, "AtStop"] is False:
            if progress.cleared_at is None or grant.ask_at != math.inf:
                progress.cleared_at, train.waits = now, None
            progress.was_set, progress.faulted, progress.stopped = True, False, False
            grant.ask_at = math.inf
            return self._note_standing(train, grant, now)
        if state == "Set" or (state == "Entered" and progress.was_set):
            progress.was_set = True
            progress.faulted |= state == "Entered"
            return self._clear_again(train, grant, route, now)
        if progress.was_set:
            self._give_up(train, grant, now)
        elif why := self._setter.left_to_people(train, grant.hop.leg):
            train.waits = why
            self._withdraw(train, grant)
        else:
            return self._set(train, grant, route, now)
        return math.inf

    def _note_standing(self, train: TrainRecord, grant: Grant, now: float) -> float:
        """Only a sealed key takes back a route that a train stands at, so a person must decide."""
        cleared_at, origin = grant.progress.cleared_at or now, grant.hop.leg.origin
        if origin is None or origin is not train.berth or origin.kind is not BerthKind.PLATFORM:
            return math.inf
        if now < (long := max(cleared_at, train.seen_at) + STANDS_TOO_LONG_S):
            return long
        self._report(train, reason("ctc-not-moving", "CTC-4", origin.name, train=train.number), now)
        return math.inf

    def _set(self, train: TrainRecord, grant: Grant, route: Route, now: float) -> float:
        plant = grant.hop.network.plant
        errands = list(before_setting(plant, route, self._shown))
        for call in filter(None, errands):
            if not self._shown.is_local(call.element.area):
                self._send(call, now)
        if errands:
            train.waits = reason("ctc-awaits-consent", "CTC-2", route.ref)
        elif not grant.progress.was_set and (why := self._shown.not_free(grant.hop.leg)):
            train.waits = why
            # What came into its way may be a train, which cannot move while this one has the leg.
            is_old = now > grant.progress.given_at + CLEARS_WITHIN_S
            if is_old and not self._has_taken_the_line(grant.hop.leg):
                self._withdraw(train, grant)
        elif now < (settled := self._shown.settled_at(grant.hop.leg)):
            return settled
        elif now >= grant.ask_at:
            self.calls.append(Call(route.ref, "SetRoute"))
            grant.ask_at = now + ASKS_AGAIN_S
        return now + ASKS_AGAIN_S

    def _clear_again(self, train: TrainRecord, grant: Grant, route: Route, now: float) -> float:
        shown, progress, leg = self._shown, grant.progress, grant.hop.leg
        if shown[route.ref, "LockedAtStop"] or shown.is_unasked(leg):
            return math.inf
        if grant.ask_at == math.inf:
            # It has just dropped, and the indication of the cause may be yet to come.
            progress.cleared_at, grant.ask_at = None, now + ASKS_AGAIN_S
            progress.faulted |= shown.shows_a_fault(leg, route)
        not_clear = shown.not_clear(leg)
        progress.faulted |= not_clear is not None
        if now < grant.ask_at:
            return grant.ask_at
        progress.faulted |= shown.shows_a_fault(leg, route)
        if why := self._setter.left_to_people(train, leg) or not_clear:
            train.waits = why
        elif progress.faulted and not progress.stopped:
            return self._set(train, grant, route, now)
        else:
            progress.stopped = True
            self._report(train, reason("ctc-signal-at-stop", "CTC-5", route.origin), now)
        return math.inf

    def _give_up(self, train: TrainRecord, grant: Grant, now: float) -> None:
        leg, rest = grant.hop.leg, train.path[train.tail :]
        if any(self._shown[spot.section, "Occupied"] is None for spot in rest):
            return  # The train may have taken the route where it cannot be seen.
        self._withdraw(train, grant)
        if leg.origin and not self._shown.is_unasked(leg):
            train.standing.cancelled_at.add(leg.origin.name)
            self._report(train, reason("ctc-cancelled-by-hand", "CTC-5", leg.origin.name), now)

    def _withdraw(self, train: TrainRecord, grant: Grant) -> None:
        train.withdraw(grant)
        self._planner.upset(order_holds=False)

    def _has_taken_the_line(self, leg: TrackLeg) -> bool:
        """A consent of the manual block stands until a train uses it."""
        blocks = self._shown.plant.blocks
        return leg.line is not None and blocks[leg.line.track].manual

    def _report(self, train: TrainRecord, why: Reason, now: float) -> None:
        notices = self._register.notices
        if not any(n.reason == why and n.trains == (train.number,) for n in notices):
            self._register.note(now, why, train.number)
        train.waits = why

    def _send(self, call: Call, now: float) -> None:
        if now >= self._sent_at.get(call[:2], -math.inf) + ASKS_AGAIN_S:
            self._sent_at[call[:2]] = now
            self.calls.append(call)
