"""Gives a train the legs whose signals a person has cleared, or that clear by themselves."""

from __future__ import annotations

from consenso.base.reasons import reason
from consenso.dispatching.describer import Describer
from consenso.dispatching.endings import Endings
from consenso.dispatching.planning.outsets import place_in_queue
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.readings import Readings
from consenso.dispatching.register import Register
from consenso.dispatching.route_setting import RouteSetter
from consenso.dispatching.track.legs import Berth, TrackLeg
from consenso.dispatching.trains import GrantProgress, TrainRecord
from consenso.dispatching.views import TrainState


class Adoption:
    def __init__(
        self,
        router: Router,
        register: Register,
        describer: Describer,
        endings: Endings,
        setter: RouteSetter,
        shown: Readings,
    ) -> None:
        self._router, self._register, self._describer = router, register, describer
        self._endings, self._setter, self._shown = endings, setter, shown

    def adopt(self, train: TrainRecord, now: float) -> None:
        while (berth := train.limit) and train.head >= 0:
            leg = self._open_from(berth, train) or self._taken_back(berth, train)
            if leg is None or (
                train.state is TrainState.ARRIVED and self._endings.hand_over(train, now)
            ):
                return
            turns = leg.origin is not berth
            if leg.origin and turns:
                self._register.place(train, leg.origin, leg.origin.room, now)
            self._give(train, leg, now)
            if turns:
                self._describer.take_over(train, now)

    def _give(self, train: TrainRecord, leg: TrackLeg, now: float) -> None:
        was_astray = self._router.is_astray(train)
        train.state = TrainState.RUNNING
        train.standing.cancelled_at.discard(leg.origin.name if leg.origin else "")
        train.made = self._router.calls_before(train, leg)
        cleared_at = None if leg.route else now
        self._setter.give(train, leg, GrantProgress(now, was_set=True, cleared_at=cleared_at))
        train.grants[-1].ask_at = now + 2 * leg.setting_s
        if self._router.is_astray(train) and not was_astray:
            train.standing.automatic = False
            why = reason("ctc-astray", "CTC-5", leg.target.name, train=train.number)
            self._register.note(now, why, train.number)

    def _taken_back(self, berth: Berth, train: TrainRecord) -> TrackLeg | None:
        """A route set behind a train may be for another, so it counts only once the train moves."""
        ghosts = self._describer.ghosts
        if ghosts and berth.turned and train.is_inside_its_berth:
            for leg in berth.turned.legs:
                ghost = ghosts.get(leg.sections[0])
                is_locked = leg.route and leg.route.ref in self._shown.locked_routes
                if ghost and ghost.name is None and is_locked:
                    return leg
        return None

    def _open_from(self, berth: Berth, train: TrainRecord) -> TrackLeg | None:
        shown = self._shown
        for leg in berth.legs:
            if leg.route:
                is_open = (
                    leg.route.ref in shown.locked_routes and shown[leg.route.ref, "State"] == "Set"
                )
            else:
                is_open = shown[berth.signal, "AtStop"] is False
            if is_open and not self._is_for_another(leg, train):
                return leg
        return None

    def _is_for_another(self, leg: TrackLeg, train: TrainRecord) -> bool:
        """One that has just passed still has the leg, as the signal may be slow to show that."""
        for other in self._register.in_berths:
            near = other.path[other.tail :]
            if any(spot.grant.hop.leg is leg and spot.number == 0 for spot in near):
                return True
            if other is not train and other.limit is leg.origin:
                is_ahead = place_in_queue(other) < place_in_queue(train)
                if is_ahead or other.limit is not train.limit:
                    return True
        return False
