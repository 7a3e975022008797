"""Whether every train could still finish its journey, in some order (CTC-3).

Time plays no part. A train that can run to its end with all the others standing still is taken
away, since that can only help them. If some are left, one of them is moved one leg, and the search
goes on from there. It gives up after a set number of tries, and then says no, so that its yes can
always be trusted.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from consenso.dispatching.planning.routing import Router
from consenso.dispatching.track.itineraries import JourneyStage
from consenso.dispatching.track.stands import Stand
from consenso.dispatching.trains import TrainRecord

TRIES_FOR_EACH_TRAIN = 25
MOST_REMEMBERED = 50_000


class Whereabouts(NamedTuple):
    stage: JourneyStage
    stand: Stand
    forms: TrainRecord | None
    """A train that forms another has not finished until that one has."""


class DeadlockGuard:
    def __init__(self, router: Router) -> None:
        self._router, self._edition = router, router.edition
        self._known: dict[frozenset[Whereabouts], bool] = {}
        self._tries = 0

    def all_can_finish(self, trains: Iterable[Whereabouts]) -> bool:
        if self._edition != self._router.edition or len(self._known) > MOST_REMEMBERED:
            self._edition, self._known = self._router.edition, {}
        state = list(trains)
        self._tries = TRIES_FOR_EACH_TRAIN * len(state)
        return self._search(state)

    def _search(self, state: list[Whereabouts]) -> bool:
        key = frozenset(state)
        if (known := self._known.get(key)) is not None:
            return known
        self._tries -= 1
        left = self._without_the_free(state)
        found = not left
        if left and not _some_block_each_other(left):
            for after in self._after_one_move(left):
                if self._tries < 0:
                    return False
                if found := self._search(after):
                    break
        if found or self._tries >= 0:
            self._known[key] = found
        return found

    def _without_the_free(self, state: list[Whereabouts]) -> list[Whereabouts]:
        left, count = list(state), -1
        while count != len(left):
            count = len(left)
            for train in list(left):
                if self._can_finish(train.stage, train.forms, _held_by_others(left, train), set()):
                    left.remove(train)
        return left

    def _can_finish(
        self, stage: JourneyStage, forms: TrainRecord | None, held: int, seen: set[object]
    ) -> bool:
        pending = [stage]
        while pending:
            stage = pending.pop()
            if (stage, forms) in seen:
                continue
            seen.add((stage, forms))
            if stage.end and not stage.needs & held and (stage.end, forms) not in seen:
                seen.remove((stage, forms))
                pending += [stage, stage.end]
                continue
            if stage.choices:
                pending += [c.stage for c in reversed(stage.choices) if not c.hop.leg.needs & held]
                continue
            start = self._start_of(forms, stage)
            if start is None or self._can_finish(start.stage, start.forms, held, seen):
                return True
        return False

    def _start_of(self, forms: TrainRecord | None, end: JourneyStage) -> Whereabouts | None:
        router = self._router
        if forms and end.berth and (start := router.start_of(forms, end.berth)):
            stand = router.stand_after(router.network.stands.nowhere, start[0])
            return Whereabouts(start[1], stand, forms.forms)
        return None

    def _after_one_move(self, state: list[Whereabouts]) -> Iterator[list[Whereabouts]]:
        """Trains on the open line are tried first, since they are the most in the way."""
        for train in sorted(state, key=lambda t: not (t.stage.berth and t.stage.berth.line)):
            others = [other for other in state if other is not train]
            held = _held_by_others(state, train)
            if not train.stage.choices and (start := self._start_of(train.forms, train.stage)):
                yield [*others, start]
            for hop, stage, _ in train.stage.choices:
                if not hop.leg.needs & held:
                    stand = self._router.stand_after(train.stand, hop)
                    yield [*others, Whereabouts(stage, stand, train.forms)]


def _held_by_others(state: list[Whereabouts], train: Whereabouts) -> int:
    held = 0
    for other in state:
        if other is not train:
            held |= other.stand.mask
    return held


def _some_block_each_other(state: list[Whereabouts]) -> bool:
    """Whether there are trains of which none can move until another of them has."""
    stuck, count = [train for train in state if train.stage.choices], -1
    while count != len(stuck):
        count, before = len(stuck), stuck
        stuck = [train for train in before if _is_blocked(train, _held_by_others(before, train))]
    return bool(stuck)


def _is_blocked(train: Whereabouts, held: int) -> bool:
    return all(choice.hop.leg.needs & held for choice in train.stage.choices)
