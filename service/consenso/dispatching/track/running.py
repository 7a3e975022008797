"""How long a train takes over a leg, if it runs as fast as it may."""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from consenso.dispatching.timetable.booked import RollingStock
from consenso.dispatching.track.legs import TrackLeg
from consenso.dispatching.track.network import BerthNetwork
from consenso.dispatching.track.stands import Stand

BRAKING_SHARE = 0.85
"""Drivers plan on less than their full braking."""
SPARE_S = 10.0
"""A signal is to be clear this long before its driver would have to brake for it."""


class PieceTime(NamedTuple):
    """The stops on a leg cut it into pieces, and a train may have to await its time at each."""

    piece: int
    seconds: float


class RunTiming(NamedTuple):
    pieces: tuple[float, ...]
    sections: tuple[PieceTime, ...]
    """When the train's head comes to each."""
    halts: tuple[PieceTime, ...]
    frees: tuple[tuple[int, int, float], ...]
    """Each resource that it leaves behind, with the moment at which it does."""
    stand: Stand
    speed: int
    """At the end."""
    notice: float
    """How long before it gets there the next signal must be clear, if it is not to slow down."""


@dataclass(eq=False)
class Hop:
    """A leg, with the stops that a train makes on it. Its calls are counted from 0."""

    leg: TrackLeg
    halts: tuple[tuple[float, int], ...]
    """The place and the number of each call on the way."""
    call: int | None
    """The one that it makes in the berth at the end."""
    made: int
    """How many calls it has then made."""
    stock: RollingStock
    network: BerthNetwork = field(repr=False)
    timings: dict[tuple[Stand, int], RunTiming] = field(default_factory=dict, repr=False)

    def timing(self, stand: Stand, speed: int) -> RunTiming:
        if (known := self.timings.get((stand, speed))) is None:
            known = self.timings[stand, speed] = _time(self, stand, speed)
        return known


def _time(hop: Hop, before: Stand, speed: int) -> RunTiming:
    leg, stock, practice = hop.leg, hop.stock, hop.network.plant.layout.practice
    stand, left = hop.network.stands.after(before, leg, stock.length)
    if leg.is_placing:
        return RunTiming((0.0,), (PieceTime(0, 0.0),) * len(leg.sections), (), (), stand, 0, 0.0)
    cleared = [end + stock.length for end in (*leg.starts[1:], leg.length)]
    places = [*leg.starts, *leg.halts.values(), *cleared, *(end + stock.length for _, end in left)]
    curve = _Curve(hop, speed, places)
    frees = [(number, *curve.at(end + stock.length, practice.settling)) for number, end in left]
    if route := leg.route:
        for number, held_by in leg.rivals.items():
            if route.ends_in_berth and held_by == len(route.sections) - 1:
                inside = curve.at(leg.starts[-1] + stock.length, practice.settling)
                frees.append((number, inside.piece, inside.seconds + practice.overlap_release))
            else:
                last = min(held_by, len(cleared) - 1)
                frees.append((number, *curve.at(cleared[last], practice.settling)))
    final = curve.speeds[-1]
    braking_m = final**2 / (2 * stock.braking * BRAKING_SHARE)
    return RunTiming(
        tuple(curve.pieces),
        tuple(map(curve.at, leg.starts)),
        tuple(map(curve.at, leg.halts.values())),
        tuple(frees),
        stand,
        round(final),
        max(braking_m, leg.sighting) / final + SPARE_S if final else 0.0,
    )


class _Curve:
    """The speed at each place that matters: as high as speeding up and braking allow."""

    def __init__(self, hop: Hop, speed: float, wanted: Iterable[float]) -> None:
        leg, stock = hop.leg, hop.stock
        gain, braking = stock.acceleration, stock.braking * BRAKING_SHARE
        limits = [(start, end + stock.length, most) for start, end, most in leg.limits]
        edges = (0.0, leg.length, *wanted, *(place for limit in limits for place in limit[:2]))
        self._places = places = sorted({min(max(place, 0.0), leg.length) for place in edges})
        spans = list(itertools.pairwise(places))
        tops = [_lowest(limits, (start + end) / 2, stock.speed) for start, end in spans]
        halts = {place for place, _ in hop.halts}
        stops = halts | ({leg.length} if hop.call is not None or leg.target.is_dead_end else set())
        self.speeds = speeds = [min([speed, *tops[:1]])]
        for number, (start, end) in enumerate(spans):
            reached = math.sqrt(speeds[-1] ** 2 + 2 * gain * (end - start))
            speeds.append(0.0 if end in stops else min(reached, *tops[number : number + 2]))
        for number, (start, end) in reversed(list(enumerate(spans))):
            allowed = math.sqrt(speeds[number + 1] ** 2 + 2 * braking * (end - start))
            speeds[number] = min(speeds[number], allowed)
        # It has had to start braking before the signal.
        seconds = (speed - speeds[0]) ** 2 / (2 * braking * speed) if speed and leg.origin else 0.0
        self.pieces: list[float] = []
        self._moments = []
        for number, place in enumerate(places):
            if number:
                ends = speeds[number - 1], speeds[number]
                metres = place - places[number - 1]
                seconds += _seconds(metres, ends, tops[number - 1], gain, braking)
            self._moments.append(PieceTime(len(self.pieces), seconds))
            for _ in range(sum(at == place for at, _ in hop.halts)):
                self.pieces.append(seconds)
                seconds = 0.0
        self.pieces.append(seconds)

    def at(self, place: float, later: float = 0.0) -> PieceTime:
        number = min(bisect.bisect_left(self._places, place), len(self._places) - 1)
        piece, seconds = self._moments[number]
        if place > self._places[-1] and self.speeds[-1]:
            seconds += (place - self._places[-1]) / self.speeds[-1]
        return PieceTime(piece, seconds + later)


def _lowest(limits: Sequence[tuple[float, float, float]], place: float, top: float) -> float:
    return min([top, *(most for start, end, most in limits if start <= place <= end)])


def _seconds(
    metres: float, ends: tuple[float, float], top: float, gain: float, braking: float
) -> float:
    """It speeds up, holds its speed, and brakes."""
    first, last = ends
    squared = (2 * gain * braking * metres + braking * first**2 + gain * last**2) / (gain + braking)
    peak = max(min(top, math.sqrt(squared)), first, last)
    changing = (peak**2 - first**2) / (2 * gain) + (peak**2 - last**2) / (2 * braking)
    return (peak - first) / gain + (peak - last) / braking + max(0.0, metres - changing) / peak
