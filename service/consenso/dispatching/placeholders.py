"""Names the occupations that no train explains, and follows those that move like a train."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable

from consenso.base.names import Ref
from consenso.base.reasons import reason
from consenso.dispatching.describer import GRACE_S, Describer
from consenso.dispatching.planning.outsets import start_time
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.readings import Readings
from consenso.dispatching.register import Register
from consenso.dispatching.timetable.booked import RollingStock
from consenso.dispatching.track.legs import Berth, TrackLeg
from consenso.dispatching.trains import GrantProgress, Standing, TrainRecord
from consenso.dispatching.views import TrainState

PREFIX = "*"
EARLIEST_S, LATEST_S = 900.0, 1800.0
"""How long before and after its time an occupation is taken for a train that is due there."""


class Placeholders:
    def __init__(
        self, router: Router, register: Register, describer: Describer, shown: Readings
    ) -> None:
        self._router, self._network, self._register = router, router.network, register
        self._describer, self._shown = describer, shown
        self.count = 0
        self.trains_are_offered = False
        """Someone says when each train comes, so there is no need to go by the timetable."""
        self._steps_into: dict[Ref, list[tuple[Ref, TrackLeg]]] = defaultdict(list)
        self._leading_to: dict[Ref, Berth] = {}
        for leg in self._network.legs.values():
            sections = (*(leg.origin.sections[:1] if leg.origin else ()), *leg.sections)
            for before, section in itertools.pairwise(sections):
                self._steps_into[section].append((before, leg))
            self._leading_to = dict.fromkeys(leg.sections, leg.target) | self._leading_to

    def berth_of(self, section: Ref) -> Berth | None:
        """None in a siding, where no train runs."""
        own = self._network.berths_in.get(section, ())
        likeliest = max(own, key=lambda b: (self._runs_its_way(b), bool(b.legs)), default=None)
        return likeliest or self._leading_to.get(section)

    def section_of(self, name: str) -> Ref | None:
        ghosts = self._describer.ghosts.items()
        return next((section for section, ghost in ghosts if ghost.name == name), None)

    @property
    def due_at(self) -> float:
        """When the next ghost will have lasted."""
        unnamed = (ghost for ghost in self._describer.ghosts.values() if ghost.name is None)
        return min((ghost.since + GRACE_S for ghost in unnamed), default=math.inf)

    def name_ghosts(self, now: float) -> None:
        for section, ghost in list(self._describer.ghosts.items()):
            is_due = ghost.name is None and now >= ghost.since + GRACE_S
            if not is_due or section not in self._describer.ghosts:
                continue
            if self.berth_of(section) is None:
                ghost.name = ""
            elif not self._is_a_train_due(section, now):
                ghost.name = self._new_name()
                why = reason("ctc-unexplained", "CTC-1", section, placeholder=ghost.name)
                self._register.note(now, why, ghost.name)

    def follow(self, new_ghosts: Iterable[Ref], now: float) -> None:
        """A ghost that spreads to the next section, in the way that is set, is a train."""
        ghosts = self._describer.ghosts
        for section in new_ghosts:
            for before, leg in self._steps_into.get(section, ()):
                if section in ghosts and before in ghosts and self._is_set(leg, section):
                    name = ghosts[before].name or self._new_name()
                    train = TrainRecord(name, RollingStock(), placeholder=True)
                    train.standing = Standing(automatic=False)
                    if leg.origin and before not in leg.sections:
                        self._register.place(train, leg.origin, 0.0, now)
                    self._put_on(train, leg, before, now)

    def _put_on(self, train: TrainRecord, leg: TrackLeg, section: Ref, now: float) -> None:
        grant = train.grant(self._router.hop(train, leg), GrantProgress(now, was_set=True))
        if section in leg.sections:
            train.tail = train.head = leg.sections.index(section)
            grant.progress.entered_at = now
        train.state, train.seen_at = TrainState.RUNNING, now
        self._register.trains[train.number] = train
        self._register.refresh()
        self._describer.take_over(train, now)

    def due_on(self, section: Ref, now: float) -> list[tuple[float, TrainRecord, TrackLeg]]:
        """The booked trains that could be coming there, each with how far off its time it is."""
        due = []
        for train in () if self.trains_are_offered else self._register.unfinished:
            if train.state is TrainState.EXPECTED and train.formed_from is None:
                late = now - start_time(train, self._router)
                choices = self._router.stage(train).choices if -EARLIEST_S < late < LATEST_S else ()
                due += [
                    (abs(late), train, c.hop.leg) for c in choices if section in c.hop.leg.sections
                ]
        return due

    def _is_a_train_due(self, section: Ref, now: float) -> bool:
        if not (due := self.due_on(section, now)):
            return False
        _, train, leg = min(due, key=lambda entry: entry[0])
        self._put_on(train, leg, section, now)
        return True

    def _is_set(self, leg: TrackLeg, section: Ref) -> bool:
        if leg.route and section in leg.route.sections:
            return bool(self._shown[leg.route.ref, "Locked"])
        return self._runs_its_way(leg)

    def _runs_its_way(self, on: TrackLeg | Berth) -> bool:
        if on.line is None:
            return True
        block = self._network.plant.blocks[on.line.track].ref
        return self._shown[block, "Direction"] == on.line.direction.title()

    def _new_name(self) -> str:
        self.count += 1
        return f"{PREFIX}{self.count:03}"
