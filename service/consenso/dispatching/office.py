"""Puts the CTC's parts together, and has each do its work in turn."""

from __future__ import annotations

import math
from collections.abc import Mapping
from copy import copy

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
from consenso.dispatching.views import TrainState
from consenso.kernel.declarations import Value
from consenso.plant.model import Plant
from consenso.protocol.blocking import BLOCKED

CHECKS_EVERY_S = 30.0
"""How often trains that show no movement are held against the plan."""
MOST_ROUNDS = 4
_RESTRICTIONS = {BLOCKED, "OutOfService", "Active"}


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
        self._summary: object = None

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
        due = [self.placeholders.name_ghosts(now)]
        due += [self.endings.review(t, now) for t in self.register.in_berths if t.grants]
        self._check(now)
        for _ in range(MOST_ROUNDS):
            due_for_routes = self._work_routes(now)
            if not self.planner.is_stale:
                break
        later = [self._check_at, self._tidy_at, self.planner.expires_at]
        self.wake_at = max(now + 0.05, min(*due, due_for_routes, *later))
        self._note_revision()
        return self.signalman.calls

    def plan(self, now: float) -> None:
        self.obstacles.close_legs()
        searched = self.planner.plan(now)
        self.announcer.announce(now, meets_too=searched)
        self.setter.due_at.clear()
        self.revision += 1

    def _describe(self, now: float, former: Mapping[Member, Value | None]) -> None:
        sections: dict[Ref, None] = {ref: None for ref, name in former if name == "Occupied"}
        if not sections:
            return
        fresh = {ref for ref in sections if former[ref, "Occupied"] is None}
        changes, describer = self.register.changes, self.describer
        self.placeholders.follow(describer.follow(now, sections, fresh), now)
        if describer.strayed or self.register.changes != changes:
            self.planner.upset(order_holds=False)
        for train in describer.moved:
            self.setter.due_at.pop(train, None)
            if not self.planner.is_stale and self.planner.has_drifted(train, now):
                self.planner.upset()

    def _check(self, now: float) -> None:
        planner, register = self.planner, self.register
        if now >= self._tidy_at:
            self._tidy_at = register.tidy(now)
        if self.obstacles.review(now) or now >= planner.expires_at:
            planner.upset()
        if register.changes != self._changes:
            self._changes, self._tidy_at = register.changes, register.tidy(now)
            if not planner.covers(register.in_berths):
                planner.upset(order_holds=False)
        if now >= self._check_at:
            if not planner.is_stale and any(planner.has_drifted(t, now) for t in planner.next_move):
                planner.upset()
            if planner.deadlocked:
                planner.upset()
            self._check_at = now + CHECKS_EVERY_S

    def _work_routes(self, now: float) -> float:
        register, due = self.register, math.inf
        for train in register.in_berths:
            self.adoption.adopt(train, now)
        if self.planner.is_stale:
            self.plan(now)
        count = -1
        # One train's leg may be all that another was waiting for.
        while count != len(self.planner.pending):
            count, due = len(self.planner.pending), math.inf
            for train in [*self.planner.next_move, *self.planner.deadlocked]:
                if train.state is not TrainState.EXPECTED:
                    due = min(due, self.setter.extend(train, now))
        for train in register.in_berths:
            due = min(due, self.signalman.tend(train, now))
        if not register.in_berths and not self.obstacles.refused:
            first = min((move.given for move in self.planner.pending), default=math.inf)
            self._check_at = max(self._check_at, first)
        return due

    def _note_revision(self) -> None:
        summary = [
            (t, t.state, t.head, t.tail, t.waits, [copy(g.progress) for g in t.ahead])
            for t in self.register.in_berths
        ]
        ghosts = [(ref, ghost.name) for ref, ghost in self.describer.ghosts.items()]
        whole = summary, ghosts, self.register.changes
        if whole != self._summary:
            self._summary, self.revision = whole, self.revision + 1
