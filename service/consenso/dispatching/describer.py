"""The train describer: moves each number along with its train, from indications alone (CTC-1).

A train's path is the sections of the legs that it has been given, or whose signals were cleared
for it. Its number moves along that path and nowhere else. The describer works from what reads
occupied now, and not from the order in which changes came. So a flicker ahead of a train moves its
number on and back again, a change that comes late does no harm, and the same method finds the
trains after the CTC or a link has been away.

An occupation that no train explains is a ghost, and after a few seconds it gets a placeholder.
A section that says nothing useful is blind: it has no track circuit, or its state is not known, or
it had a ghost before the train came near. A train may vanish into a blind section, and is then
looked for beyond it.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Set
from dataclasses import dataclass

from consenso.base.names import Ref
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.planning.runners import reckon
from consenso.dispatching.readings import Readings
from consenso.dispatching.register import Register
from consenso.dispatching.track.legs import Berth, TrackLeg
from consenso.dispatching.trains import GrantProgress, TrainRecord
from consenso.dispatching.views import TrainState

GRACE_S = 3.0
"""Longer than a flicker lasts, and than the changes from two daemons are apart."""
FARTHEST_SEARCH = 40
"""How many legs beyond its own a train is looked for, after a time with no indications."""


@dataclass
class Ghost:
    since: float
    name: str | None = None
    """None until it has lasted, and empty if a person has removed it."""


class Describer:
    def __init__(self, router: Router, register: Register, shown: Readings) -> None:
        self._router, self._register, self._shown = router, register, shown
        self._undetected = router.network.plant.layout.undetected
        self.ghosts: dict[Ref, Ghost] = {}
        self.moved: list[TrainRecord] = []
        """The trains that the last call moved."""
        self.strayed = False
        """Whether it found one beyond the legs that it had."""
        self._owners: dict[Ref, TrainRecord] = {}
        self._fresh: Set[Ref] = frozenset()

    def follow(self, now: float, changed: Collection[Ref], fresh: Set[Ref]) -> list[Ref]:
        """`fresh` are the sections that have just become known. Gives the new ghosts."""
        trains, self._fresh = self._register.in_berths, fresh
        self.moved, self.strayed, former = [], False, self._owners
        if fresh:
            trains, self._owners = self._rearmost_first(trains), {}
        else:
            self._owners = {ref: train for ref, train in former.items() if train.grants}
        for train in trains:
            if fresh or train.unseen_since or any(spot.section in changed for spot in train.path):
                self._find(train, now)
        for train in trains if fresh else ():
            if train.unseen_since:
                self._look_beyond(train, now, by_any_way=True)
        new = self._note_ghosts([*changed, *former], now)
        for train in trains if new else ():
            if train.unseen_since:
                self._find(train, now)
        return [section for section in new if section in self.ghosts]

    def take_over(self, train: TrainRecord, now: float) -> None:
        """For a number that was just put in a berth: whatever shows there is its train."""
        former, self._fresh = self._owners, frozenset()
        self._owners = {ref: t for ref, t in former.items() if t is not train and t.grants}
        for spot in train.path[train.tail :]:
            self.ghosts.pop(spot.section, None)
        self._find(train, now)
        self._note_ghosts([*former, *(spot.section for spot in train.path)], now)

    def note_removed(self, now: float) -> None:
        """What still shows of a train whose number has gone is a ghost."""
        former = self._owners
        self._owners = {ref: train for ref, train in former.items() if train.grants}
        self._note_ghosts(former, now)

    def _note_ghosts(self, sections: Iterable[Ref], now: float) -> list[Ref]:
        new = []
        for section in sections:
            occupied = self._shown[section, "Occupied"]
            if occupied is False:
                self.ghosts.pop(section, None)
            elif occupied and section not in self._owners and section not in self.ghosts:
                self.ghosts[section] = Ghost(now)
                new.append(section)
        return new

    def is_hidden(self, train: TrainRecord) -> bool:
        """It does not show, and need not."""
        return self._is_blind(train, train.head)

    def _shows(self, train: TrainRecord, place: int) -> bool:
        section = train.path[place].section
        return bool(self._shown[section, "Occupied"]) and not self._is_another(train, place)

    def _is_another(self, train: TrainRecord, place: int) -> bool:
        section, grant, _ = train.path[place]
        if ghost := self.ghosts.get(section):
            came_near = max(train.seen_at, grant.progress.given_at)
            return place <= train.head or ghost.since < came_near - GRACE_S
        return self._owners.get(section, train) is not train

    def _is_blind(self, train: TrainRecord, place: int) -> bool:
        section = train.path[place].section
        unknown = section in self._undetected or self._shown[section, "Occupied"] is None
        return unknown or self._is_another(train, place)

    def _release(self, train: TrainRecord) -> None:
        self._owners = {ref: owner for ref, owner in self._owners.items() if owner is not train}

    def _find(self, train: TrainRecord, now: float) -> None:
        own = [place for place in range(train.tail, train.head + 1) if self._shows(train, place)]
        head = own[-1] if own else self._first_ahead(train)
        if own and self._fresh and (onward := self._gone_on_to(train, own[-1])) is not None:
            head = onward
        if head is None:
            self._miss(train, now)
            return
        head = self._front_of(train, head)
        if head < train.head and self._is_blind(train, train.head):
            head = train.head
        tail = head
        for place in range(head - 1, train.tail - 1, -1):
            if self._shows(train, place):
                tail = place
            elif not self._is_blind(train, place):
                break
        claimed = [train.path[p].section for p in range(tail, head + 1) if self._shows(train, p)]
        self._release(train)
        for section in claimed:
            self._owners[section] = train
            self.ghosts.pop(section, None)
        train.tail, train.unseen_since = tail, None
        self._move_head(train, head, now)

    def _gone_on_to(self, train: TrainRecord, old: int) -> int | None:
        """Its route was used while nothing was known, so another train now has its old place."""
        places = range(old + 1, len(train.path))
        ahead = [p for p in places if train.path[p].grant is not train.path[old].grant]
        route = train.path[ahead[0]].grant.hop.leg.route if ahead else None
        if route is None or self._shown[route.ref, "State"] in ("Set", None):
            return None
        showing = (place for place in ahead if self._shows(train, place))
        return next((p for p in showing if not self._awaits(train.path[p].section, train)), None)

    def _first_ahead(self, train: TrainRecord) -> int | None:
        """One track circuit may miss a train. Those that were not known may all have had it."""
        missed = 0
        for place in range(train.head + 1, len(train.path)):
            section, grant, _ = train.path[place]
            if self._shows(train, place) and (missed < 2 or section in self._fresh):
                return place
            missed += not (self._is_blind(train, place) or grant.hop.leg.is_placing)
        return None

    def _front_of(self, train: TrainRecord, head: int) -> int:
        """A train can span a blind section only if it is longer than that."""
        blind_m = 0.0
        for place in range(head + 1, len(train.path)):
            section, grant, number = train.path[place]
            if self._shows(train, place) and not (self._fresh and self._awaits(section, train)):
                head, blind_m = place, 0.0
                continue
            leg = grant.hop.leg
            blind_m += [*leg.starts, leg.length][number + 1] - leg.starts[number]
            if not self._is_blind(train, place) or blind_m > train.stock.length:
                break
        return head

    def _awaits(self, section: Ref, but_for: TrainRecord) -> bool:
        """Whether a train that is yet to be found may be there."""
        found = set(self._owners.values())
        others = (t for t in self._register.in_berths if t is not but_for and t not in found)
        return any(spot.section == section for t in others for spot in t.path[t.tail :])

    def _miss(self, train: TrainRecord, now: float) -> None:
        self._release(train)
        if self._look_beyond(train, now, by_any_way=False) or train.head < 0:
            return
        train.unseen_since = train.unseen_since or now
        onward = train.head + 1
        can_hide = onward < len(train.path) and self._is_blind(train, onward)
        if can_hide and not self.is_hidden(train):
            self._move_head(train, onward, now)

    def _move_head(self, train: TrainRecord, head: int, now: float) -> None:
        if head != train.head:
            self.moved.append(train)
        if head > train.head:
            train.waits = None
            for _, grant, _ in train.path[train.head + 1 : head + 1]:
                if grant.progress.entered_at is None:
                    grant.progress.entered_at = now
            train.head, train.seen_at = head, now
            if train.state is TrainState.CALLED:
                train.state = TrainState.RUNNING
            pin_to_head(train, now)
        elif head < train.head:
            train.head = head
            for grant in train.ahead:
                grant.progress.entered_at = grant.progress.pin = grant.progress.speed = None
                grant.progress.faulted = True
        self._register.retire(train, train.grants.index(train.path[train.tail].grant), now)

    def _look_beyond(self, train: TrainRecord, now: float, by_any_way: bool) -> bool:
        """It has passed a signal that the CTC did not see cleared for it."""
        if (berth := train.limit) is None or not (self._fresh or train.head >= len(train.path) - 1):
            return False
        for legs in self._ways_from(berth, by_any_way):
            sections = legs[-1].sections if self._fresh else legs[-1].sections[:2]
            if any(self._may_be(train, section) for section in sections):
                for leg in legs:
                    train.grant(
                        self._router.hop(train, leg), GrantProgress(train.seen_at, was_set=True)
                    )
                self.strayed = True
                if self._first_ahead(train) is not None:
                    self._find(train, now)
                return True
        return False

    def _may_be(self, train: TrainRecord, section: Ref) -> bool:
        ghost = self.ghosts.get(section)
        is_new = section in self._fresh if self._fresh else True
        is_free = ghost.since >= train.seen_at if ghost else section not in self._owners
        return bool(self._shown[section, "Occupied"]) and is_new and is_free

    def _ways_from(self, berth: Berth, by_any_way: bool) -> Iterator[list[TrackLeg]]:
        """The nearest first. From each signal, a route that is locked or lies right comes first."""
        shown, ways, seen = self._shown, [(berth, list[TrackLeg]())], {berth}
        for berth, before in ways:
            for leg in sorted(berth.legs, key=self._unlikeliness):
                likely = shown.is_unasked(leg) if self._fresh else True
                if by_any_way or (likely and (not leg.route or shown.lies_right(leg.route))):
                    yield (legs := [*before, leg])
                    if self._fresh and leg.target not in seen and len(legs) < FARTHEST_SEARCH:
                        seen.add(leg.target)
                        ways.append((leg.target, legs))

    def _unlikeliness(self, leg: TrackLeg) -> tuple[bool, bool]:
        if (route := leg.route) is None:
            return False, False
        return not self._shown[route.ref, "Locked"], not self._shown.lies_right(route)

    def _rearmost_first(self, trains: Collection[TrainRecord]) -> list[TrainRecord]:
        """Trains do not overtake, so each is the first that shows from where it was."""
        reach = {}
        for train in trains:
            ways = self._ways_from(train.limit, by_any_way=False) if train.limit else ()
            reach[train] = {spot.section for spot in train.path[train.head + 1 :]}
            reach[train].update(section for legs in ways for section in legs[-1].sections)

        def followers(train: TrainRecord) -> float:
            if train.head < 0 or not train.path:
                return -math.inf
            return sum(train.path[train.head].section in own for own in reach.values())

        return sorted(trains, key=followers)


def pin_to_head(train: TrainRecord, now: float) -> None:
    """Notes that the train's head has just come to its section."""
    _, grant, number = train.path[train.head]
    progress = grant.progress
    if progress.speed is None:
        reckon(train, now, wary=False)
    piece, seconds = grant.hop.timing(grant.before, progress.speed or 0).sections[number]
    progress.pin = piece, now - seconds
