"""Whether trains can all still leave the plant: the dispatcher's guard against deadlock."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Set
from dataclasses import dataclass

from consenso.names import Ref
from consenso.plant.model import Plant
from consenso.plant.routes import Route
from consenso.plant.schema import Lie
from consenso.plant.walk import next_signal_on_plain_track


@dataclass(frozen=True)
class Move:
    route: Route
    needs: frozenset[Ref]
    """Every section that must be clear for it."""
    next_signal: Ref | None
    """Where the train has to stop next. None if it leaves the plant, or ends at a buffer stop."""
    occupies: frozenset[Ref]
    """What the train then keeps from the others."""


@dataclass(frozen=True)
class Stand:
    signal: Ref
    occupies: frozenset[Ref]


class Paths:
    def __init__(self, plant: Plant) -> None:
        self.moves: dict[Ref, list[Move]] = defaultdict(list)
        """From each signal, the straightest first."""
        by_straightness = sorted(
            plant.routes.values(), key=lambda route: list(route.points.values()).count(Lie.REVERSE)
        )
        for route in by_straightness:
            self.moves[route.origin].append(_move(plant, route))

    def can_leave(self, signal: Ref, blocked: Set[Ref] = frozenset()) -> bool:
        seen, pending = {signal}, [signal]
        while pending:
            for move in self.moves[pending.pop()]:
                if move.needs.isdisjoint(blocked):
                    if move.next_signal is None:
                        return True
                    if move.next_signal not in seen:
                        seen.add(move.next_signal)
                        pending.append(move.next_signal)
        return False

    def all_can_leave(self, stands: Mapping[str, Stand]) -> bool:
        """One at a time, in some order. A train on a closed circuit is not asked to."""
        left = dict(stands)
        while waiting := [train for train in left if self.can_leave(left[train].signal)]:
            for train in waiting:
                others = (stand.occupies for other, stand in left.items() if other != train)
                if self.can_leave(left[train].signal, frozenset().union(*others)):
                    del left[train]
                    break
            else:
                return False
        return True


def _move(plant: Plant, route: Route) -> Move:
    needs = frozenset(plant.sections_needed(route))
    if route.line is None:
        stops_at = route.destination if route.destination in plant.layout.signals else None
        return Move(route, needs, stops_at, frozenset(route.sections[-1:]))
    line = frozenset(plant.blocks[route.line.track].sections)
    home = next_signal_on_plain_track(plant.layout, route.line).signal
    return Move(route, needs, home.ref if home else None, line)
