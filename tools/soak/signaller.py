"""Works the plant over OPC UA: the demo's dispatcher, and the sealed keys after each upset.

It declares only what is true, which it knows by asking the simulator where the trains are.
"""

import asyncio
import contextlib
import time
from typing import NamedTuple

from consenso.apps.client.session import open_session
from consenso.assurance.sim.instructor import instruct
from consenso.assurance.sim.world import TrainReport
from consenso.assurance.traffic import dispatcher
from consenso.base.names import Kind, Ref
from consenso.base.problems import UsageError
from consenso.kernel.declarations import ValueType
from consenso.logic.rules.build import build_logic

STRANDED_AFTER_S = 60
SETTLE_S = 3


class Accepted(NamedTuple):
    element: str
    name: str
    sent: float
    answered: float


class Signaller:
    def __init__(self, plant, target, instructor):
        dispatcher.RETRY_AFTER_S = dispatcher.NEW_TRAIN_EVERY_S = 1
        self.accepted = []
        self.refused = self.stranded = 0
        self.just_accepted = asyncio.Event()
        self._plant, self._target, self._instructor = plant, target, instructor
        self._logic = build_logic(plant)
        self._dispatcher = dispatcher.Dispatcher(plant)
        self._since = {}

    async def run(self):
        members = [(one.element, one.name) for one in self._logic.indications()]
        while True:
            with contextlib.suppress(UsageError, TimeoutError):
                async with open_session(self._target) as self._session:
                    while True:
                        await self._look(await self._session.read(members))
                        await asyncio.sleep(0.4)
            await asyncio.sleep(0.3)

    async def _look(self, shown):
        trains = [TrainReport(**one) for one in (await self._instruct())["trains"]]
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

    async def _free_routes(self, trains, shown):
        for ref, route in self._plant.routes.items():
            needed = any(
                train.next_signal == route.origin.path or _is_using(train, route)
                for train in trains
            )
            is_left_over = shown[ref, "State"] not in ("Free", "Releasing") and not needed
            if self._has_lasted(ref, is_left_over, SETTLE_S):
                await self._use_key(Ref(ref.area, Kind.KEYS, "Release"), "Release", ref)

    async def _free_the_line(self, trains, shown):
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

    async def _drive_on(self, trains, shown):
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

    def _has_lasted(self, what, holds, seconds):
        """True once, and then the time runs again."""
        now = time.monotonic()
        if holds and now - self._since.setdefault(what, now) < seconds:
            return False
        self._since.pop(what, None)
        return holds

    async def _use_key(self, key, command, on=None):
        await self._command(key, "Unseal")
        await self._command(on or key, command)
        await self._command(key, "Reseal")

    async def _command(self, ref, name):
        arguments = {
            one.name: one.type is ValueType.BOOLEAN or "after a fault of the soak"
            for one in self._logic.elements[ref].commands[name].arguments
        }
        sent = time.time()
        if (await self._session.call(ref, name, arguments)).accepted:
            self.accepted.append(Accepted(ref.path, name, sent, time.time()))
            self.just_accepted.set()
        else:
            self.refused += 1

    async def _instruct(self, **instruction):
        return await instruct(self._instructor, instruction)


def _is_using(train, route):
    """From the section of its signal on, since a train may have stopped just past that."""
    sections = {one.path for one in (*route.approach[:1], *route.sections)}
    return not train.at_buffer_stop and not sections.isdisjoint(train.sections)
