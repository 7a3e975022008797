"""Each bus has its own task, so a dead one delays no other. A reload may add and remove buses."""

from __future__ import annotations

import asyncio
from collections.abc import Iterator, Mapping

from consenso.base.lifetime import first_to_end
from consenso.controller.field.bus import Bus, BusPlace
from consenso.controller.field.switchboard import Switchboard


class BusTasks:
    def __init__(self) -> None:
        self.switchboard = Switchboard()
        self._buses: dict[BusPlace, Bus] = {}
        self._changed = asyncio.Event()

    def __iter__(self) -> Iterator[Bus]:
        return iter(self._buses.values())

    def change_to(self, buses: Mapping[BusPlace, Bus]) -> None:
        """A bus that is at one of these places already goes on, with the new one's modules."""
        for place in buses.keys() & self._buses.keys():
            self._buses[place].take_up(buses[place].modules)
        self._buses = {place: self._buses.get(place, bus) for place, bus in buses.items()}
        self._changed.set()

    async def run(self) -> None:
        """Until it is cancelled, or a bus raises an error that is not the link's."""
        tasks: dict[Bus, asyncio.Task[None]] = {}
        try:
            while True:
                self._changed.clear()
                # These go first, since a new bus may drive the same module.
                gone = [bus for bus in tasks if bus not in self]
                await _end([tasks.pop(bus) for bus in gone])
                await asyncio.gather(*(bus.make_safe() for bus in gone))
                tasks |= {
                    bus: asyncio.create_task(bus.run(self.switchboard))
                    for bus in self
                    if bus not in tasks
                }
                await first_to_end(self._await_change(), *map(_outcome, tasks.values()))
        finally:
            await _end(list(tasks.values()))

    async def _await_change(self) -> None:
        await self._changed.wait()


async def _outcome(task: asyncio.Task[None]) -> None:
    await asyncio.shield(task)


async def _end(tasks: list[asyncio.Task[None]]) -> None:
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)
