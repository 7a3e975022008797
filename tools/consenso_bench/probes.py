"""Breaks the detection of points under a clear signal, and times who hears of it."""

from __future__ import annotations

import asyncio
import random
import time
from dataclasses import dataclass, field

from consenso.base.names import Ref
from consenso.plant.keywords import SignalKind
from consenso.plant.model import Plant
from consenso.plant.route import Route
from consenso_bench.field import Field
from consenso_bench.listening import PUBLISHING_INTERVAL_S, ProbeDesk

MOST_PROBES = 4
SHORTEST_ROUND_S, PERIODS_IN_A_ROUND = 0.25, 8
"""Each probe keeps to this pace, so that a daemon which answers sooner is not given more work."""
PATIENCE_S = 60.0


@dataclass
class Delays:
    """In nanoseconds from the change in the module."""

    output: list[int] = field(default_factory=list)
    opcua: list[int] = field(default_factory=list)
    mqtt: list[int] = field(default_factory=list)
    unprovoked: int = 0
    """How often a signal fell before its wire was broken, as when a module is lost."""


def choose_routes(plant: Plant) -> list[Route]:
    """Arrivals over points. No two conflict, and none needs the points that another breaks."""
    chosen: dict[Ref, Route] = {}
    for route in sorted(plant.routes.values(), key=lambda route: len(route.path.diverging)):
        is_arrival = plant.layout.signals[route.origin].kind is SignalKind.HOME
        rivals = (conflict.other for conflict in plant.conflicts[route.ref])
        if not (is_arrival and route.points and chosen.keys().isdisjoint(rivals)):
            continue
        if not any(_disturbs(route, other) or _disturbs(other, route) for other in chosen.values()):
            chosen[route.ref] = route
    return list(chosen.values())[:MOST_PROBES]


def _disturbs(route: Route, other: Route) -> bool:
    return next(iter(route.points)) in other.all_points


class Probes:
    def __init__(self, routes: list[Route], modules: Field, desk: ProbeDesk) -> None:
        self._routes, self._field, self._desk = routes, modules, desk
        self._listeners = desk.opcua, desk.mqtt
        self._chance = random.Random(1)

    async def measure(self, seconds: float, period_s: float) -> Delays:
        """Each probe takes at least one sample."""
        delays, end = Delays(), time.monotonic() + seconds
        async with asyncio.TaskGroup() as group:
            for route in self._routes:
                group.create_task(self._probe(route, delays, end, period_s))
        return delays

    async def _probe(self, route: Route, delays: Delays, end: float, period_s: float) -> None:
        points, lie = next(iter(route.points.items()))
        detection, proceed = (points, f"Detected{lie.title()}"), (route.origin, "Proceed")
        round_s = max(SHORTEST_ROUND_S, PERIODS_IN_A_ROUND * period_s)
        due = time.monotonic() + round_s * self._routes.index(route) / len(self._routes)
        while True:
            await asyncio.sleep(due - time.monotonic())
            due += round_s
            async with asyncio.timeout(PATIENCE_S):
                await self._clear(route, period_s)
                is_heard = all(listener.says(route.origin, False) for listener in self._listeners)
                # At any moment of the scan's period, and of the publishing interval.
                await asyncio.sleep(self._chance.uniform(0, max(period_s, PUBLISHING_INTERVAL_S)))
                if not (is_heard and self._field.level(proceed)):
                    delays.unprovoked += 1
                    continue
                fell = self._field.next_write(proceed, False)
                broke = self._field.set_wire(detection, whole=False)
                delays.output.append(await fell - broke)
                delays.opcua.append(await self._desk.opcua.hears(route.origin, True) - broke)
                delays.mqtt.append(await self._desk.mqtt.hears(route.origin, True) - broke)
                self._field.set_wire(detection, whole=True)
            if time.monotonic() >= end:
                return

    async def _clear(self, route: Route, period_s: float) -> None:
        proceed = route.origin, "Proceed"
        while not self._field.level(proceed):
            rose = self._field.next_write(proceed, True)
            accepted = await self._desk.set_route(route.ref)
            await asyncio.wait([rose], timeout=1 if accepted else period_s)
        for listener in self._listeners:
            while not listener.says(route.origin, False):
                # It may fall again before anyone has heard that it rose.
                if not self._field.level(proceed):
                    return
                await asyncio.sleep(0.005)
