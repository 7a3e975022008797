"""Places things on one axis, as tightly as their least distances allow."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Hashable, Iterable
from graphlib import TopologicalSorter


class Axis:
    """Minimises the weighted sum of distances. The demands must form no cycle.

    That linear program is the dual of a least-cost flow, found here by shortest paths.
    """

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._least: dict[tuple[int, int], int] = {}
        self._pull: dict[int, int] = defaultdict(int)

    def add(self, thing: Hashable) -> int:
        return self._numbers.setdefault(thing, len(self._numbers))

    def keep(self, first: Hashable, second: Hashable, apart: float, weight: int = 0) -> None:
        pair = self.add(first), self.add(second)
        self._least[pair] = max(round(apart), self._least.get(pair, round(apart)))
        self._pull[pair[0]] += weight
        self._pull[pair[1]] -= weight

    def align(self, things: Iterable[Hashable], weight: int) -> None:
        """Draws the things toward one place, as far as their least distances allow."""
        least = object()
        for thing in things:
            self.keep(least, thing, 0, weight)

    def solve(self) -> dict[Hashable, int]:
        count = len(self._numbers)
        after: list[dict[int, int]] = [{} for _ in range(count)]
        before: dict[int, list[int]] = {number: [] for number in range(count)}
        for (first, second), apart in self._least.items():
            after[first][second] = apart
            before[second].append(first)
        places = [0] * count
        for number in TopologicalSorter(before).static_order():
            places[number] = max((places[b] + after[b][number] for b in before[number]), default=0)
        pull = [self._pull[number] for number in range(count)]
        pushed_by: list[dict[int, int]] = [defaultdict(int) for _ in range(count)]
        for number in range(count):
            while pull[number] > 0:
                _push(number, places, pull, after, pushed_by)
        return {thing: places[number] for thing, number in self._numbers.items()}


def _push(
    start: int,
    places: list[int],
    pull: list[int],
    after: list[dict[int, int]],
    pushed_by: list[dict[int, int]],
) -> None:
    """Moves `start`, and all that it drives, until it rests on something that pulls back."""
    reached: dict[int, tuple[int, int, bool]] = {}
    queue = [(0, start, start, True)]
    while True:
        slack, here, came_from, forward = heapq.heappop(queue)
        if here in reached:
            continue
        reached[here] = slack, came_from, forward
        if pull[here] < 0:
            break
        for other, apart in after[here].items():
            heapq.heappush(queue, (slack + places[other] - places[here] - apart, other, here, True))
        for other, force in pushed_by[here].items():
            if force:
                heapq.heappush(queue, (slack, other, here, False))
    for number, (own_slack, _, _) in reached.items():
        places[number] += slack - own_slack
    end, steps = here, []
    while here != start:
        _, came_from, forward = reached[here]
        steps.append((came_from, here, forward))
        here = came_from
    force = min(pull[start], -pull[end], *(pushed_by[a][b] for a, b, on in steps if not on))
    for first, second, forward in steps:
        if forward:
            pushed_by[second][first] += force
        else:
            pushed_by[first][second] -= force
    pull[start] -= force
    pull[end] += force
