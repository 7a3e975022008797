"""Breaks the detection of points under a clear signal, and times who hears of it."""

from __future__ import annotations

import asyncio
import json
import random
import time
from collections.abc import AsyncIterator
from dataclasses import dataclass, field

import aiomqtt

from consenso.apps.client.session import Session
from consenso.apps.client.updates import Update, ValueUpdate
from consenso.base.names import Ref
from consenso.plant.keywords import SignalKind
from consenso.plant.model import Plant
from consenso.plant.route import Route
from consenso_bench.field import Field

MOST_PROBES = 4
PUBLISHING_INTERVAL_S = 0.05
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
        if not any(_disturbs(route, one) or _disturbs(one, route) for one in chosen.values()):
            chosen[route.ref] = route
    return list(chosen.values())[:MOST_PROBES]


def _disturbs(route: Route, other: Route) -> bool:
    return next(iter(route.points)) in other.all_points


class ProbeListener:
    """What one protocol says of the signals."""

    def __init__(self) -> None:
        self._at_stop: dict[Ref, tuple[bool | None, int]] = {}
        self._news = asyncio.Event()

    def hear(self, signal: Ref, at_stop: bool | None) -> None:
        if self._at_stop.get(signal, (None,))[0] != at_stop:
            self._at_stop[signal] = at_stop, time.monotonic_ns()
            self._news.set()
            self._news = asyncio.Event()

    def says(self, signal: Ref, at_stop: bool) -> bool:
        return self._at_stop.get(signal, (None,))[0] is at_stop

    async def hears(self, signal: Ref, at_stop: bool) -> int:
        """Since when it has said so."""
        while not self.says(signal, at_stop):
            await self._news.wait()
        return self._at_stop[signal][1]


class Probes:
    def __init__(self, routes: list[Route], modules: Field, session: Session) -> None:
        self._routes, self._field, self._session = routes, modules, session
        self._opcua, self._mqtt = ProbeListener(), ProbeListener()
        self._chance = random.Random(1)

    async def follow_opcua(self, updates: AsyncIterator[Update]) -> None:
        async for update in updates:
            if isinstance(update, ValueUpdate):
                self._opcua.hear(
                    update.element, None if update.value is None else bool(update.value)
                )

    async def follow_mqtt(self, client: aiomqtt.Client) -> None:
        async for message in client.messages:
            said = json.loads(message.payload)
            self._mqtt.hear(Ref.from_path(said["element"]), said["state"]["AtStop"])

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
        while True:
            async with asyncio.timeout(PATIENCE_S):
                await self._clear(route, period_s)
                is_heard = all(one.says(route.origin, False) for one in (self._opcua, self._mqtt))
                # At any moment of the scan's period, and of the publishing interval.
                await asyncio.sleep(self._chance.uniform(0, max(period_s, PUBLISHING_INTERVAL_S)))
                if not (is_heard and self._field.level(proceed)):
                    delays.unprovoked += 1
                    continue
                fell = self._field.next_write(proceed, False)
                broke = self._field.set_wire(detection, whole=False)
                delays.output.append(await fell - broke)
                delays.opcua.append(await self._opcua.hears(route.origin, True) - broke)
                delays.mqtt.append(await self._mqtt.hears(route.origin, True) - broke)
                self._field.set_wire(detection, whole=True)
            if time.monotonic() >= end:
                return

    async def _clear(self, route: Route, period_s: float) -> None:
        proceed = route.origin, "Proceed"
        while not self._field.level(proceed):
            rose = self._field.next_write(proceed, True)
            verdict = await self._session.call(route.ref, "SetRoute", {})
            await asyncio.wait([rose], timeout=1 if verdict.accepted else period_s)
        for listener in (self._opcua, self._mqtt):
            while not listener.says(route.origin, False):
                # It may fall again before anyone has heard that it rose.
                if not self._field.level(proceed):
                    return
                await asyncio.sleep(0.005)
