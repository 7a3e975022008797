"""I/O modules that time what they are told, with the simulator's equipment behind them.

Real modules are machines of their own. These share two cores with the daemon, so they answer
from ready-made bytes: a Modbus library would take as long for each request as the daemon does.
"""

from __future__ import annotations

import asyncio
import contextlib
import struct
import time
from collections.abc import AsyncIterator, Iterable, Sequence

from consenso.assurance.sim.world import World
from consenso.base.lifetime import ticks
from consenso.base.names import Ref
from consenso.kernel.wiring.channels import ChannelRole
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.plant.model import Plant

Wire = tuple[Ref, str]

STEP_S = 0.1
READ_COILS, READ_INPUTS, WRITE_COILS = 1, 2, 15
_HEADER = struct.Struct(">HHHB")
_RANGE = struct.Struct(">BHH")


class BenchModule:
    """It has the default wiring: discrete inputs and coils, each from 0. A bit is an address."""

    def __init__(self, wiring: ModuleWiring, world: World) -> None:
        self.ref, self._world = wiring.module.ref, world
        self.inputs = {c.wire: c.address for c in wiring.channels if c.role is ChannelRole.INPUT}
        self.outputs = {c.wire: c.address for c in wiring.channels if c.role is ChannelRole.OUTPUT}
        self.cut = 0
        """The inputs whose wire is broken."""
        self.watchers: dict[tuple[Wire, bool], asyncio.Future[int]] = {}
        self._levels = self._coils = 0

    def sense(self) -> None:
        levels = self._world.inputs
        self._levels = sum(levels[wire] << address for wire, address in self.inputs.items())

    def level(self, output: Wire) -> bool:
        return bool(self._coils >> self.outputs[output] & 1)

    def answer(self, request: bytes) -> bytes:
        function, address, count = _RANGE.unpack_from(request)
        mask = (1 << count) - 1
        if function in (READ_COILS, READ_INPUTS):
            bits = self._coils if function == READ_COILS else self._levels & ~self.cut
            data: bytes = (bits >> address & mask).to_bytes((count + 7) // 8, "little")
            return bytes((function, len(data))) + data
        if function != WRITE_COILS:
            return bytes((function | 0x80, 1))
        written = int.from_bytes(request[_RANGE.size + 1 :], "little") & mask
        before, self._coils = self._coils, self._coils & ~(mask << address) | written << address
        if self._coils != before:
            self._tell(time.monotonic_ns(), self._coils ^ before)
        return request[: _RANGE.size]

    def _tell(self, now_ns: int, changed: int) -> None:
        levels = [(one, self.level(one)) for one, at in self.outputs.items() if changed >> at & 1]
        self._world.write_outputs(self.ref, levels, from_now_on=True)
        for level in levels:
            if (watcher := self.watchers.pop(level, None)) and not watcher.done():
                watcher.set_result(now_ns)


class _BenchConnection(asyncio.Protocol):
    def __init__(self, module: BenchModule) -> None:
        self._module, self._data = module, b""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        assert isinstance(transport, asyncio.Transport)
        self._transport = transport

    def data_received(self, data: bytes) -> None:
        self._data += data
        while len(self._data) >= _HEADER.size:
            number, _, length, unit = _HEADER.unpack_from(self._data)
            if len(self._data) < (end := _HEADER.size + length - 1):
                return
            reply, self._data = (
                self._module.answer(self._data[_HEADER.size : end]),
                self._data[end:],
            )
            self._transport.write(_HEADER.pack(number, 0, len(reply) + 1, unit) + reply)


class Field:
    def __init__(self, plant: Plant, wirings: Iterable[ModuleWiring]) -> None:
        self._world = World(plant.layout, plant.modules)
        self.modules = [BenchModule(wiring, self._world) for wiring in wirings]
        self._at = {wire: one for one in self.modules for wire in (*one.inputs, *one.outputs)}
        for module in self.modules:
            module.sense()

    @contextlib.asynccontextmanager
    async def serve(self) -> AsyncIterator[Sequence[str]]:
        """Gives the daemon's flags for the free loopback ports that it took."""
        loop, flags = asyncio.get_running_loop(), []
        with contextlib.ExitStack() as servers:
            for module in self.modules:

                def accept(module: BenchModule = module) -> _BenchConnection:
                    return _BenchConnection(module)

                server = await loop.create_server(accept, "127.0.0.1", 0)
                servers.callback(server.close)
                flags.append(
                    f"--module={module.ref}=127.0.0.1:{server.sockets[0].getsockname()[1]}"
                )
            servers.callback(asyncio.create_task(self._keep_time()).cancel)
            yield flags

    def set_wire(self, input_: Wire, whole: bool) -> int:
        """Breaks or mends the wire of an input, and says when."""
        module = self._at[input_]
        bit = 1 << module.inputs[input_]
        module.cut = module.cut & ~bit if whole else module.cut | bit
        return time.monotonic_ns()

    def level(self, output: Wire) -> bool:
        return self._at[output].level(output)

    def next_write(self, output: Wire, level: bool) -> asyncio.Future[int]:
        """When a write that turns the output to this level next arrives."""
        arrival = self._at[output].watchers[output, level] = asyncio.Future[int]()
        return arrival

    async def _keep_time(self) -> None:
        async for _ in ticks(STEP_S):
            before = self._world.inputs
            self._world.step(STEP_S)
            if self._world.inputs is not before:
                changed = {
                    self._at.get(wire) for wire, _ in self._world.inputs.items() - before.items()
                }
                for module in filter(None, changed):
                    module.sense()
