"""All of a plant's I/O, as the scan uses it: read just before, write just after."""

from __future__ import annotations

import asyncio
from collections.abc import Mapping, Sequence

from consenso.base.addresses import Address
from consenso.base.lifetime import first_to_end
from consenso.base.names import Ref
from consenso.controller.field.bus import Bus
from consenso.controller.field.modules import FieldModule, InputSlots, PushingPlc
from consenso.controller.field.moving import reached_at, require_apart
from consenso.controller.field.polled import PolledModule
from consenso.kernel.declarations import Logic
from consenso.kernel.wiring.module_wiring import ModuleWiring, by_device
from consenso.kernel.wiring.modules import Framing, SerialLine, line_name


class PlantIo:
    def __init__(
        self, logic: Logic, wirings: Sequence[ModuleWiring], moved: Mapping[str, Address]
    ) -> None:
        """`moved` gives other addresses for some modules, by name."""
        require_apart(wirings, moved)
        live = {wiring.module.ref: logic.module_live[wiring.module.ref].slot for wiring in wirings}
        inputs = {
            terminal.wire: InputSlots(terminal.relay.slot, live[wiring.module.ref])
            for wiring in wirings
            for terminal in wiring.inputs
        }
        outputs = {t.wire: t.relay.slot for wiring in wirings for t in wiring.outputs}
        devices: dict[Ref, FieldModule] = {}
        self.plcs: dict[Ref, PushingPlc] = {}
        self._polled: list[PolledModule] = []
        sharing: dict[tuple[str, Ref | None], tuple[Address | SerialLine, list[PolledModule]]] = {}
        wired = by_device(wirings)
        for number, wiring in enumerate(wired):
            module, ref = wiring.module, wiring.module.ref
            if (address := reached_at(module, moved)) is None:
                pushed = [inputs[terminal.wire] for terminal in wiring.inputs]
                devices[ref] = self.plcs[ref] = PushingPlc(module, pushed)
            else:
                alone = ref if module.framing is Framing.TCP else None
                # So that they are not all written in one scan. Those on a line take turns anyway.
                phase = number / len(wired) if alone else None
                devices[ref] = polled = PolledModule(wiring, inputs, outputs, phase)
                self._polled.append(polled)
                sharing.setdefault((line_name(address), alone), (address, []))[1].append(polled)
        self.modules = {wiring.module.ref: devices[wiring.module.device] for wiring in wirings}
        """Under each of their names."""
        self._buses = [Bus(address, modules) for address, modules in sharing.values()]
        self._live_slots = live
        self._devices = [(device, live[ref]) for ref, device in devices.items()]
        self._other_names = [
            (live[ref], live[device.module.ref])
            for ref, device in self.modules.items()
            if ref not in devices
        ]
        self._parts = [
            (live[part], live[wiring.module.ref])
            for wiring in wirings
            for part in wiring.module.carriers
            if part not in wiring.module.names
        ]

    async def run(self) -> None:
        """Each bus has its own task, so a dead one delays no other."""
        await first_to_end(*(bus.run() for bus in self._buses), _forever())

    async def read(self, patience: float) -> None:
        """Starts a read everywhere. What takes longer than `patience` is for a later scan."""
        if reads := [read for bus in self._buses if (read := bus.start_read())]:
            await asyncio.wait(reads, timeout=patience)

    def latch_inputs(self, relays: dict[int, bool], now_ns: int) -> None:
        for device, slot in self._devices:
            relays[slot] = device.is_live(now_ns)
        for other, first in self._other_names:
            relays[other] = relays[first]
        for part, whole in self._parts:
            relays[whole] = relays[whole] and relays[part]
        for device, _ in self._devices:
            device.latch_inputs(relays)

    def write_outputs(self, relays: Mapping[int, bool], now_ns: int, lifetime_ns: int) -> None:
        for one in self._polled:
            one.take_outputs(relays, now_ns, lifetime_ns)
        for bus in self._buses:
            bus.start_write(now_ns)

    def awaited(self, relays: Sequence[int], now_ns: int) -> list[str]:
        """The modules that were live in this state, and have no fresh data now."""
        return [
            str(ref)
            for ref, slot in self._live_slots.items()
            if relays[slot] and not self.modules[ref].is_fresh(now_ns)
        ]

    def forget(self) -> None:
        for device, _ in self._devices:
            device.forget()

    async def make_safe(self) -> None:
        await asyncio.gather(*(bus.make_safe() for bus in self._buses))


async def _forever() -> None:
    await asyncio.Event().wait()
