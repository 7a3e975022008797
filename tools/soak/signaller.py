"""Works the plant over OPC UA: the demo's dispatcher, and the sealed keys after each upset.

It declares only what is true, which it knows by asking the simulator where the trains are.
"""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

from consenso.apps.client.connecting import Target
from consenso.apps.client.session import open_session
from consenso.assurance.sim.instructor import instruct
from consenso.assurance.sim.world import TrainReport
from consenso.assurance.traffic import dispatcher
from consenso.assurance.traffic.errands import Indications
from consenso.base.addresses import Address
from consenso.base.names import Kind, Ref
from consenso.base.problems import UsageError
from consenso.kernel.declarations import Value, ValueType
from consenso.logic.rules.build import build_logic
from consenso.plant.model import Plant
from consenso.plant.route import Route

STRANDED_AFTER_S = 60
SETTLE_S = 3


class Accepted(NamedTuple):
    element: str
    name: str
    sent: float
    answered: float


class Signaller:
    def __init__(self, plant: Plant, target: Target, instructor: Address) -> None:
        dispatcher.RETRY_AFTER_S = dispatcher.NEW_TRAIN_EVERY_S = 1
        self.accepted: list[Accepted] = []
        self.refused = self.stranded = 0
        self.just_accepted = asyncio.Event()
        self._plant, self._target, self._instructor = plant, target, instructor
        self._logic = build_logic(plant)
        self._dispatcher = dispatcher.Dispatcher(plant)
        self._since: dict[object, float] = {}

    async def run(self) -> None:
        members = [(shown.element, shown.name) for shown in self._logic.indications()]
        while True:
            with contextlib.suppress(UsageError, TimeoutError):
                async with open_session(self._target) as self._session:
                    while True:
                        await self._look(await self._session.read(members))
                        await asyncio.sleep(0.4)
            await asyncio.sleep(0.3)

    async def _look(self, shown: Indications) -> None:
        trains = [TrainReport(**report) for report in (await self._instruct())["trains"]]
        if None in shown.values():
            return
        routes, instructions = self._dispatcher.decide(time.monotonic(), trains, shown)
        for route in routes:
            await self._command(route, "SetRoute")
        for instruction in instructions:
            await self._instruct(**instruction)
        if not routes and not instructions:
            await self._free_routes(trains, shown)
            await self._free_the_line(trains, shown)
            await self._drive_on(trains, shown)

    async def _free_routes(self, trains: Sequence[TrainReport], shown: Indications) -> None:
        for ref, route in self._plant.routes.items():
            needed = any(
                train.next_signal == route.origin.path or _is_using(train, route)
                for train in trains
            )
            is_left_over = shown[ref, "State"] not in ("Free", "Releasing") and not needed
            if self._has_lasted(ref, is_left_over, SETTLE_S):
                await self._use_key(Ref(ref.area, Kind.KEYS, "Release"), "Release", ref)

    async def _free_the_line(self, trains: Sequence[TrainReport], shown: Indications) -> None:
        if not all(
            train.speed_kmh == 0 and "A-B/" not in "".join(train.sections) for train in trains
        ):
            return
        for (ref, member), value in shown.items():
            if member == "TrainLost" and value:
                await self._use_key(Ref("A", Kind.KEYS, "Block-toB"), "ReleaseBlock")
            is_stuck = member == "ProlongedClosure" and value and shown[ref, "Announced"]
            if is_stuck and self._has_lasted(ref, True, SETTLE_S):
                await self._use_key(Ref("A", Kind.KEYS, "T1PLL-toB"), "T1PLL")

    async def _drive_on(self, trains: Sequence[TrainReport], shown: Indications) -> None:
        """A driver who could not stop for a dropped signal waits for word to go on."""
        places = tuple((train.id, *train.sections) for train in trains)
        is_deadlock = self._has_lasted(places, True, STRANDED_AFTER_S)
        routes = self._plant.routes
        held = [routes[ref] for ref in routes if shown[ref, "State"] in ("Set", "Entered")]
        for train in trains:
            if is_deadlock:
                self.stranded += 1
                await self._instruct(order="withdraw", to=train.id)
            elif train.speed_kmh == 0 and any(_is_using(train, route) for route in held):
                await self._instruct(order="go", to=train.id)

    def _has_lasted(self, what: object, holds: bool, seconds: float) -> bool:
        """True once, and then the time runs again."""
        now = time.monotonic()
        if holds and now - self._since.setdefault(what, now) < seconds:
            return False
        self._since.pop(what, None)
        return holds

    async def _use_key(self, key: Ref, command: str, on: Ref | None = None) -> None:
        await self._command(key, "Unseal")
        await self._command(on or key, command)
        await self._command(key, "Reseal")

    async def _command(self, ref: Ref, name: str) -> None:
        arguments: dict[str, Value] = {
            argument.name: argument.type is ValueType.BOOLEAN or "after a fault of the soak"
            for argument in self._logic.elements[ref].commands[name].arguments
        }
        sent = time.time()
        if (await self._session.call(ref, name, arguments)).accepted:
            self.accepted.append(Accepted(ref.path, name, sent, time.time()))
            self.just_accepted.set()
        else:
            self.refused += 1

    async def _instruct(self, **instruction: str) -> dict[str, Any]:
        return await instruct(self._instructor, instruction)


def _is_using(train: TrainReport, route: Route) -> bool:
    """From the section of its signal on, since a train may have stopped just past that."""
    sections = {section.path for section in (*route.approach[:1], *route.sections)}
    return not train.at_buffer_stop and not sections.isdisjoint(train.sections)
