"""Puts the CTC's parts together, and has each do its work in turn."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from msgspec.structs import astuple

from consenso.base.names import Ref
from consenso.dispatching.adoption import Adoption
from consenso.dispatching.announcing import Announcer
from consenso.dispatching.describer import Describer
from consenso.dispatching.endings import Endings
from consenso.dispatching.errands import Call
from consenso.dispatching.obstacles import Obstacles
from consenso.dispatching.placeholders import Placeholders
from consenso.dispatching.planning.planner import Planner
from consenso.dispatching.planning.regulation import Regulator
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.readings import Member, Readings
from consenso.dispatching.register import Register
from consenso.dispatching.route_setting import RouteSetter
from consenso.dispatching.signalling import Signalman
from consenso.dispatching.track.itineraries import Itineraries
from consenso.dispatching.track.network import BerthNetwork
from consenso.dispatching.trains import TrainRecord
from consenso.dispatching.views import TrainState
from consenso.kernel.declarations import Value
from consenso.plant.model import Plant
from consenso.protocol.blocking import BLOCKED

CHECKS_EVERY_S = 30.0
"""How often trains that show no movement are held against the plan."""
MOST_ROUNDS = 8
SHORTEST_SLEEP_S = 0.05
_RESTRICTIONS = {BLOCKED, "OutOfService", "Active"}


class TrainWatch(NamedTuple):
    """What makes a train worth another look, so that a step costs no more than what changed."""

    until: float
    areas: frozenset[str]
    is_waiting: bool
    """Any change does."""


class Office:
    def __init__(self, plant: Plant, keeps_meets: bool) -> None:
        self.network = network = BerthNetwork(plant)
        self.shown = shown = Readings(network)
        self.router = router = Router(network, Itineraries(network))
        self.regulator = Regulator(router, keeps_meets)
        self.register = register = Register(router, self.regulator)
        self.describer = describer = Describer(router, register, shown)
        self.placeholders = Placeholders(router, register, describer, shown)
        self.endings = Endings(router, register, describer, shown)
        self.obstacles = obstacles = Obstacles(router, register, describer, shown)
        self.planner = planner = Planner(
            router, self.regulator, lambda: register.unfinished, obstacles.closed_until
        )
        self.setter = setter = RouteSetter(router, register, planner, shown, obstacles)
        self.signalman = Signalman(register, planner, setter, shown, obstacles)
        self.adoption = Adoption(router, register, describer, self.endings, setter, shown)
        self.announcer = Announcer(register, self.regulator, planner, plant.layout)
        self.now = self.wake_at = -math.inf
        self.revision = self._changes = 0
        self._check_at = self._tidy_at = -math.inf
        self._watches: dict[TrainRecord, TrainWatch] = {}
        self._ghosts: list[tuple[Ref, str | None]] = []

    def stir(self) -> None:
        """After a change that did not come from the indications."""
        self.wake_at = self._check_at = self._tidy_at = -math.inf
        self.revision += 1
        self.planner.upset()

    def step(self, now: float, changed: Mapping[Member, Value | None]) -> list[Call]:
        former = self.shown.take(now, changed)
        if not former and now < self.wake_at:
            return []
        self.now, self.signalman.calls = now, []
        self._describe(now, former)
        if any(name in _RESTRICTIONS for _, name in former):
            self.obstacles.read_restrictions()
            self._check_at = now
        self.placeholders.name_ghosts(now)
        areas = {ref.area for ref, _ in former}
        for train, watch in list(self._watches.items()):
            if watch.is_waiting or now >= watch.until or not watch.areas.isdisjoint(areas):
                del self._watches[train]
        for _ in range(MOST_ROUNDS):
            if not self._work(now):
                break
        later = [self.placeholders.due_at, self._check_at, self._tidy_at, self.planner.expires_at]
        later += (watch.until for watch in self._watches.values())
        self.wake_at = max(now + SHORTEST_SLEEP_S, now if self.planner.is_stale else min(later))
        return self.signalman.calls

    def plan(self, now: float) -> None:
        self.obstacles.close_legs()
        searched = self.planner.plan(now)
        if self.shown:
            self.announcer.announce(now, meets_too=searched)
        self.setter.due_at.clear()
        self._watches.clear()
        self.revision += 1

    def _describe(self, now: float, former: Mapping[Member, Value | None]) -> None:
        sections: dict[Ref, None] = {ref: None for ref, name in former if name == "Occupied"}
        if not sections:
            return
        fresh = {ref for ref in sections if former[ref, "Occupied"] is None}
        changes, describer = self.register.changes, self.describer
        for train in list(self.register.in_berths) if fresh else ():
            # What shows at the boundary may be the next train, coming in where this one left.
            last = train.path[-1].section if train.path else None
            has_left = last in fresh and self.endings.has_left_unseen(train, now)
            if last and has_left and self.placeholders.due_on(last, now):
                self.register.finish(train, TrainState.GONE, now)
        self.placeholders.follow(describer.follow(now, sections, fresh), now)
        if describer.strayed or self.register.changes != changes:
            self.planner.upset(order_holds=False)
        for train in self.register.in_berths:
            if train.unseen_since or fresh:
                self._watches.pop(train, None)
        for train in describer.moved:
            self.revision += 1
            self._watches.pop(train, None)
            self.setter.due_at.pop(train, None)
            if not self.planner.is_stale and self.planner.has_drifted(train, now):
                self.planner.upset()

    def _work(self, now: float) -> bool:
        """Attends to each train that has no watch set. Gives whether to go round again."""
        register, planner, watches = self.register, self.planner, self._watches
        due = {}
        for train in register.in_berths:
            if train.grants and train not in watches:
                before = train.state, len(train.grants)
                due[train] = self.endings.review(train, now)
                self.adoption.adopt(train, now)
                self.revision += before != (train.state, len(train.grants))
        self._check(now)
        if planner.is_stale:
            self.plan(now)
            return True
        moves = len(planner.pending)
        for train in [*register.in_berths, *register.offered]:
            if train not in watches:
                summary = _summary(train)
                until = min(self.setter.extend(train, now), self.signalman.tend(train, now))
                watches[train] = self._watch(train, min(until, due.get(train, math.inf)))
                self.revision += summary != _summary(train)
        if planner.is_stale or moves == len(planner.pending):
            return planner.is_stale
        # One train's leg may be all that another was waiting for, or lead on to a clear signal.
        self._watches = {t: w for t, w in watches.items() if not w.is_waiting and t not in due}
        return True

    def _watch(self, train: TrainRecord, until: float) -> TrainWatch:
        berths = [train.limit, *(grant.hop.leg.origin for grant in train.ahead)]
        is_waiting = self.setter.is_overdue(train) or any(
            grant.progress.cleared_at is None for grant in train.ahead
        )
        return TrainWatch(until, frozenset(berth.area for berth in berths if berth), is_waiting)

    def _check(self, now: float) -> None:
        planner, register = self.planner, self.register
        if now >= self._tidy_at or register.changes != self._changes:
            self._tidy_at = register.tidy(now)
            self._changes, self.revision = register.changes, self.revision + 1
            self._watches = {t: w for t, w in self._watches.items() if t in register.unfinished}
            if not planner.covers(register.in_berths):
                planner.upset(order_holds=False)
        ghosts = [(ref, ghost.name) for ref, ghost in self.describer.ghosts.items()]
        if ghosts != self._ghosts or now >= self._check_at:
            self.revision += ghosts != self._ghosts
            self._ghosts, self._check_at = ghosts, now + CHECKS_EVERY_S
            drifts = (planner.has_drifted(train, now) for train in planner.next_move)
            if self.obstacles.review(now) or planner.is_stale or planner.deadlocked or any(drifts):
                planner.upset()
            elif not register.in_berths and not self.obstacles.refused:
                first = min((move.given for move in planner.pending), default=math.inf)
                self._check_at = max(self._check_at, first)
        if now >= planner.expires_at:
            planner.upset()


def _summary(train: TrainRecord) -> object:
    """What a look at the train may change of the view, or of the saved state."""
    return train.waits, len(train.grants), [astuple(grant.progress) for grant in train.ahead]
