"""`consenso sim --timetable`: trains that follow a timetable in real time, day after day."""

from __future__ import annotations

import asyncio
import datetime
import time
from collections.abc import Callable
from dataclasses import replace

from consenso.assurance.sim.booking import LOOK_EVERY_S
from consenso.assurance.sim.depot import Depot
from consenso.assurance.sim.timetabled import TimetabledTrains
from consenso.assurance.sim.world import World
from consenso.base.lifetime import first_to_end
from consenso.base.problems import InvalidFile, UsageError
from consenso.dispatching.timetable.booked import Timetable
from consenso.plant.model import Plant

READ_AHEAD_S = 3600
_ONE_DAY = datetime.timedelta(days=1)


class LiveTimetable:
    """Its clock is POSIX time, put forward by `offset`. Trains that left before now never run."""

    def __init__(
        self,
        plant: Plant,
        first: Timetable,
        read_day: Callable[[datetime.date], Timetable],
        offset: float,
    ) -> None:
        self._plant, self._first, self._read_day, self._offset = plant, first, read_day, offset
        self._began = self._now()

    async def run(self, world: World) -> None:
        depot = Depot(TimetabledTrains(world, self._plant.stops))
        await first_to_end(self._drive(depot), self._book(depot))

    def _now(self) -> float:
        return time.time() + self._offset

    async def _drive(self, depot: Depot) -> None:
        while True:
            depot.follow(self._now())
            await asyncio.sleep(LOOK_EVERY_S)

    async def _book(self, depot: Depot) -> None:
        self._add(depot, self._first)
        # Yesterday's timetable may have trains that start after midnight.
        await self._add_day(depot, self._first.date - _ONE_DAY)
        coming = self._first
        while True:
            coming = replace(coming, date=coming.date + _ONE_DAY)
            await asyncio.sleep(coming.origin - READ_AHEAD_S - self._now())
            await self._add_day(depot, coming.date)

    async def _add_day(self, depot: Depot, date: datetime.date) -> None:
        try:
            self._add(depot, await asyncio.to_thread(self._read_day, date))
        except (InvalidFile, UsageError) as error:
            depot.trains.world.tell(f"no trains of {date} will run: {error}")

    def _add(self, depot: Depot, timetable: Timetable) -> None:
        shifted = (train.later_by(round(timetable.origin)) for train in timetable.trains)
        depot.add([train for train in shifted if train.departure >= self._began])
