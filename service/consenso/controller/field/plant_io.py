"""All of a plant's I/O, as the scan uses it: read just before, write just after.

A module reports each input that moves to `_hear`, and reports its own loss and return there too,
as its Live relay. `latch_inputs` passes the news to the next scan, under two rules:

- GEN-1: an input is 1 only while every module that carries its element is live.
- What falls reaches a scan even if it has risen again by then, and stays 0 for a whole period.
  So a treadle's pulse or a module's loss is never missed, nor cut short by a scan between ticks.

`write_outputs` hands each output that a scan changed to its module, and sets the buses writing.
"""

from __future__ import annotations

import asyncio
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from consenso.base.addresses import Address
from consenso.base.lifetime import first_to_end
from consenso.controller.field.assembly import assemble
from consenso.controller.field.bus import Bus
from consenso.controller.field.modules import PushingPlc
from consenso.kernel.declarations import Logic
from consenso.kernel.wiring.module_wiring import ModuleWiring


class PlantIo:
    def __init__(
        self, logic: Logic, wirings: Sequence[ModuleWiring], moved: Mapping[str, Address]
    ) -> None:
        """`moved` gives other addresses for some modules, by name."""
        self.on_news: Callable[[], None] = lambda: None
        """Called when an input has moved, and when the reads or the urgent writes have ended."""
        devices, self._buses = assemble(logic, wirings, moved, self._hear, self._note_progress)
        self._devices = list(devices.values())
        self.plcs = {ref: plc for ref, plc in devices.items() if isinstance(plc, PushingPlc)}
        self.modules = {wiring.module.ref: devices[wiring.module.device] for wiring in wirings}
        """Under each of their names."""
        self._live_slots = {ref: logic.module_live[ref].slot for ref in self.modules}
        self._polled = [(module, bus) for bus in self._buses for module in bus.modules]
        self._outputs = {slot: module for module, _ in self._polled for slot in module.output_bits}
        self._reading: set[Bus] = set()
        self._writing: set[Bus] = set()

        self._needs: dict[int, tuple[int, ...]] = {}
        """For each relay that the scan is given, all that must be up for it to be."""
        self._needed_by: dict[int, list[int]] = defaultdict(list)
        """For each module's Live relay, the relays that fall with it."""
        for wiring in wirings:
            carriers = {self.modules[name].live_slot for name in wiring.module.carriers}
            slots = [terminal.relay.slot for terminal in wiring.inputs]
            self._needs |= {slot: (slot, *carriers) for slot in slots}
            self._needs[self._live_slots[wiring.module.ref]] = tuple(carriers)
            for carrier in carriers:
                self._needed_by[carrier] += [self._live_slots[wiring.module.ref], *slots]
        self._up: set[int] = set()
        """As the modules last reported."""
        self._moved = set(self._needs)
        self._fallen: set[int] = set()
        """Like `_moved`, since the last scan."""
        self._held_until: dict[int, int] = {}
        self._given: dict[int, bool] = {}

    async def run(self) -> None:
        """Each bus has its own task, so a dead one delays no other."""
        await first_to_end(*(bus.run() for bus in self._buses), _forever())

    def start_reads(self) -> None:
        """Asks on every bus that is up, and not still behind with its last read."""
        self._reading = {bus for bus in self._buses if bus.start_read()}

    def is_ready(self) -> bool:
        """Whether a scan should wait no longer: every read has ended, or something has fallen."""
        return bool(self._fallen) or not self._reading

    def has_news(self) -> bool:
        return bool(self._moved)

    def has_written(self) -> bool:
        """Whether the last scan's changes have reached every module that can be reached."""
        return not self._writing

    def _note_progress(self, bus: Bus) -> None:
        if bus in self._reading and not bus.is_reading:
            self._reading.remove(bus)
            if not self._reading:
                self.on_news()
        if bus in self._writing and not bus.is_writing():
            self._writing.remove(bus)
            if not self._writing:
                self.on_news()

    def _hear(self, slot: int, level: bool) -> None:
        self._moved.add(slot)
        if level:
            self._up.add(slot)
        else:
            self._up.discard(slot)
            self._fallen.add(slot)
        self.on_news()

    def latch_inputs(self, now_ns: int, hold_until_ns: int) -> dict[int, bool]:
        """The relays that moved since the last call. What falls now stays 0 until that time."""
        for device in self._devices:
            if device.data_from is not None and now_ns - device.data_from > device.timeout_ns:
                device.expire()
        if not (self._moved or self._held_until):
            return {}
        stirred = self._moved | self._held_until.keys()
        held = {slot: until for slot, until in self._held_until.items() if now_ns < until}
        self._held_until = held = held | dict.fromkeys(self._fallen, hold_until_ns)
        self._moved, self._fallen = set(), set()
        for live_slot in stirred & self._needed_by.keys():
            stirred.update(self._needed_by[live_slot])
        moved = {}
        for slot in stirred:
            needs = self._needs[slot]
            level = self._up.issuperset(needs) and held.keys().isdisjoint(needs)
            if self._given.get(slot) != level:
                self._given[slot] = moved[slot] = level
        return moved

    def write_outputs(self, changed: Mapping[int, bool], now_ns: int, lifetime_ns: int) -> None:
        """Call it after every scan: no output is written once `lifetime_ns` has passed."""
        for slot in changed.keys() & self._outputs.keys():  # A PLC fetches its own.
            module = self._outputs[slot]
            bit = module.output_bits[slot]
            module.wanted = module.wanted | bit if changed[slot] else module.wanted & ~bit
        due = [bus for module, bus in self._polled if module.confirm_outputs(now_ns, lifetime_ns)]
        self._writing = {bus for bus in due if bus.is_writing()}
        # Changes go before the writes that only refresh.
        for bus in dict.fromkeys([*self._writing, *due]):
            bus.start_write()

    def awaited(self, relays: Sequence[int], now_ns: int) -> list[str]:
        """The modules that were live in this state, and have no fresh data now."""
        return [
            str(ref)
            for ref, slot in self._live_slots.items()
            if relays[slot] and not self.modules[ref].is_fresh(now_ns)
        ]

    def forget(self) -> None:
        """After a stall, every output is 0 and every module must answer anew.

        The stall was ours, so a module that comes back before the next scan was never lost.
        """
        for device in self._devices:
            device.forget()
            self._fallen.discard(device.live_slot)
        for module, _ in self._polled:
            module.wanted = 0

    async def make_safe(self) -> None:
        await asyncio.gather(*(bus.make_safe() for bus in self._buses))


async def _forever() -> None:
    await asyncio.Event().wait()
