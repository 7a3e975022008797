"""Every way by which a train can make its calls, as a graph with no cycle.

A stage is a berth together with the number of calls made on reaching it. A train that has no calls
to make is bound for any way out, or any dead end.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from consenso.dispatching.timetable.booked import RollingStock
from consenso.dispatching.track.legs import STOP_SHORT_M, Berth, BerthKind, TrackLeg
from consenso.dispatching.track.network import BerthNetwork
from consenso.dispatching.track.running import Hop
from consenso.plant.schema import Direction

LONGEST_DETOUR_S = 300.0
"""A booked train is not sent by a way that takes this much longer than its best."""
UNWISHED_S = 60.0
"""The cost of a leg that was not asked for. It decides only between legs that are free."""
RIGHT_HAND_S = 30.0
OVERHANG_S = 120.0
CHANGING_ENDS_S = 600.0
"""So high that a train changes ends only where it must."""

_Key = tuple[Berth | None, int]


class Wish(NamedTuple):
    """All that decides a train's ways. Trains with the same wish share one itinerary."""

    stock: RollingStock
    places: tuple[str, ...] = ()
    from_beyond: bool = False
    goes_beyond: bool = False
    ends: frozenset[Berth] | None = None
    """The berths from which the train that it forms could start."""
    liked: frozenset[TrackLeg] = frozenset()
    liked_tracks: frozenset[tuple[str, str]] = frozenset()
    closed: frozenset[TrackLeg] = frozenset()
    fixed_tracks: frozenset[tuple[str, str]] = frozenset()


class Choice(NamedTuple):
    hop: Hop
    stage: JourneyStage
    extra: float
    """How many seconds worse than the best it is."""


@dataclass(eq=False, slots=True)
class JourneyStage:
    berth: Berth | None
    """None before the train has come."""
    made: int
    choices: tuple[Choice, ...] = field(default=(), repr=False)
    """The best first. There are none at the end."""
    to_go: float = 0.0
    needs: int = 0
    """All that its best way to the end needs."""
    end: JourneyStage | None = field(default=None, repr=False)
    """Of that way."""


class Itinerary:
    def __init__(self, network: BerthNetwork, wish: Wish, hops: dict[object, Hop]) -> None:
        self._network, self._wish, self._hops = network, wish, hops
        self._fixed, self._liked = dict(wish.fixed_tracks), dict(wish.liked_tracks)
        self._stages: dict[_Key, JourneyStage | None] = {}
        self._onward: dict[_Key, list[tuple[Hop, float]]] = {}
        self._to_go: dict[_Key, float] = {}

    def stage(self, berth: Berth | None, made: int) -> JourneyStage | None:
        """None if the train could not finish its journey from there."""
        key = (berth, made)
        if key not in self._stages:
            self._explore(key)
            self._build(key, set())
        return self._stages[key]

    def hop(self, leg: TrackLeg, made: int) -> Hop:
        places, count, halts, call = self._wish.places, made, [], None
        for place, metres in leg.halts.items():
            if place in places[count : count + 1]:
                halts.append((metres, count))
                count += 1
        if count < len(places) and self._calls_at(leg.target, places[count]):
            call, count = count, count + 1
        key = (leg, tuple(halts), call, count, self._wish.stock)
        if key not in self._hops:
            self._hops[key] = Hop(*key, self._network)
        return self._hops[key]

    def _calls_at(self, berth: Berth, place: str) -> bool:
        """At a post with no starting signal, a train calls at the home signal."""
        if berth.area != place or berth.kind is BerthKind.WAY_OUT:
            return False
        inside = (leg for leg in berth.legs if leg.target.area == place and not leg.line)
        onward = any(leg.target.kind is not BerthKind.WAY_OUT for leg in inside)
        return berth.kind is BerthKind.PLATFORM or not onward

    def _is_end(self, berth: Berth | None, made: int) -> bool:
        wish = self._wish
        if berth is None or made < len(wish.places):
            return False
        if wish.goes_beyond:
            return berth.kind is BerthKind.WAY_OUT
        if wish.places:
            return berth.area == wish.places[-1] and (wish.ends is None or berth in wish.ends)
        return not berth.legs

    def _legs_from(self, berth: Berth | None, made: int) -> Iterator[TrackLeg]:
        wish, network = self._wish, self._network
        if berth and (made < len(wish.places) or wish.goes_beyond or not wish.places):
            yield from berth.legs
            if berth.turned and self._may_change_ends(berth, made):
                yield from berth.turned.legs
        elif berth is None and wish.from_beyond:
            yield from network.entries
        elif berth is None and wish.places:
            own = (b for b in network.berths.values() if self._calls_at(b, wish.places[0]))
            room = wish.stock.length + STOP_SHORT_M
            yield from (network.placing(b, wish.stock.length) for b in own if b.rear.length >= room)

    def _may_change_ends(self, berth: Berth, made: int) -> bool:
        """Only at a call on the way, and where the whole train is inside the berth."""
        wish = self._wish
        is_on_the_way = 1 < made < len(wish.places)
        return (
            is_on_the_way
            and wish.places[made - 1] == berth.area
            and wish.stock.length <= berth.room
        )

    def _cost(self, hop: Hop, berth: Berth | None) -> float:
        leg, wish, target = hop.leg, self._wish, hop.leg.target
        seconds = 1 + sum(hop.timing(self._network.stands.nowhere, 0).pieces)
        seconds += CHANGING_ENDS_S * (leg.origin is not berth)
        if wish.liked and leg not in wish.liked:
            seconds += UNWISHED_S + seconds
        if target.kind is BerthKind.PLATFORM:
            seconds += UNWISHED_S * (self._liked.get(target.area, target.track) != target.track)
            seconds += OVERHANG_S * (wish.stock.length > target.room)
        if leg.line and (leg.route or leg.enters):
            tracks = self._network.plant.layout.lines[leg.line.track.area].tracks
            left_hand = tracks[0 if leg.line.direction is Direction.UP else -1]
            seconds += RIGHT_HAND_S * (leg.line.track != left_hand)
        return seconds

    def _is_open(self, leg: TrackLeg) -> bool:
        target = leg.target
        elsewhere = self._fixed.get(target.area, target.track) != target.track
        return leg not in self._wish.closed and not (
            elsewhere and target.kind is BerthKind.PLATFORM
        )

    def _explore(self, start: _Key) -> None:
        """Finds the stages that lie beyond, and the least cost from each to the end."""
        pending = [start]
        while pending:
            if (key := pending.pop()) not in self._onward:
                legs = () if self._is_end(*key) else filter(self._is_open, self._legs_from(*key))
                hops = [self.hop(leg, key[1]) for leg in legs]
                self._onward[key] = [(hop, self._cost(hop, key[0])) for hop in hops]
                pending += [(hop.leg.target, hop.made) for hop in hops]
        before: dict[_Key, list[tuple[_Key, float]]] = defaultdict(list)
        for key, onward in self._onward.items():
            for hop, cost in onward:
                before[hop.leg.target, hop.made].append((key, cost))
        order, self._to_go = itertools.count(), {}
        heap = [(0.0, next(order), key) for key in self._onward if self._is_end(*key)]
        while heap:
            to_go, _, key = heapq.heappop(heap)
            if key not in self._to_go:
                self._to_go[key] = to_go
                for earlier, cost in before[key]:
                    heapq.heappush(heap, (to_go + cost, next(order), earlier))

    def _build(self, key: _Key, on_the_way: set[_Key]) -> JourneyStage | None:
        """Leaves out any leg that would lead back to a stage `on_the_way` here."""
        if key in self._stages:
            return self._stages[key]
        if (to_go := self._to_go.get(key)) is None:
            return self._stages.setdefault(key, None)
        longest = LONGEST_DETOUR_S if self._wish.places else math.inf
        onward = [
            (cost + self._to_go[after] - to_go, hop, after)
            for hop, cost in self._onward[key]
            if (after := (hop.leg.target, hop.made)) in self._to_go
        ]
        on_the_way.add(key)
        choices = tuple(
            Choice(hop, stage, extra)
            for extra, hop, after in sorted(onward, key=lambda way: way[0])
            if extra <= longest and after not in on_the_way
            if (stage := self._build(after, on_the_way))
        )
        on_the_way.remove(key)
        if onward and not choices:
            return None
        self._stages[key] = stage = JourneyStage(*key, choices, to_go)
        for hop, onward_stage, _ in choices[:1]:
            stage.needs = hop.leg.needs | onward_stage.needs
            stage.end = onward_stage.end or onward_stage
        return stage


class Itineraries(dict[Wish, Itinerary]):
    MOST_KEPT = 500

    def __init__(self, network: BerthNetwork) -> None:
        self._network = network
        self._hops: dict[object, Hop] = {}

    def __missing__(self, wish: Wish) -> Itinerary:
        if len(self) >= self.MOST_KEPT:
            self.clear()
        self[wish] = itinerary = Itinerary(self._network, wish, self._hops)
        return itinerary
