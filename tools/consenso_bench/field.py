"""The simulator's equipment behind the rack's modules, and wires that can be broken."""

from __future__ import annotations

import asyncio
import contextlib
import itertools
import multiprocessing
import operator
import socket
import time
from collections.abc import AsyncIterator, Sequence
from multiprocessing.connection import Connection

from consenso.assurance.sim.world import World
from consenso.base.lifetime import ticks
from consenso.base.names import Ref
from consenso.kernel.wiring.channels import ChannelRole
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.plant.model import Plant
from consenso_bench.processes import bystander
from consenso_bench.rack import INPUT_BYTES, CoilChange, run_rack

Wire = tuple[Ref, str]

STEP_S = 0.1


class BenchModule:
    """This process's view of a module. In each integer, a bit is an address."""

    def __init__(self, wiring: ModuleWiring, shared_inputs: memoryview) -> None:
        self.ref, self._shared_inputs = wiring.module.ref, shared_inputs
        self.inputs = _addresses(wiring, ChannelRole.INPUT)
        self.outputs = _addresses(wiring, ChannelRole.OUTPUT)
        self.coils = self._levels = self._broken = 0

    def sense(self, wire: Wire, level: bool) -> None:
        self._levels = _with_bit(self._levels, self.inputs[wire], level)
        self._publish()

    def set_wire(self, wire: Wire, whole: bool) -> None:
        self._broken = _with_bit(self._broken, self.inputs[wire], not whole)
        self._publish()

    def level(self, output: Wire) -> bool:
        return bool(self.coils >> self.outputs[output] & 1)

    def _publish(self) -> None:
        self._shared_inputs[:] = (self._levels & ~self._broken).to_bytes(INPUT_BYTES, "little")


def _addresses(wiring: ModuleWiring, role: ChannelRole) -> dict[Wire, int]:
    return {channel.wire: channel.address for channel in wiring.channels if channel.role is role}


def _with_bit(bits: int, address: int, level: bool) -> int:
    return bits & ~(1 << address) | level << address


class Field:
    def __init__(self, plant: Plant, wirings: Sequence[ModuleWiring]) -> None:
        self._world = World(plant.layout, plant.modules)
        context = multiprocessing.get_context("spawn")
        self._inputs = context.RawArray("B", INPUT_BYTES * len(wirings))
        self._polls = context.RawArray("q", len(wirings))
        shared = memoryview(self._inputs).cast("B")
        self.modules = [
            BenchModule(wiring, shared[number * INPUT_BYTES : (number + 1) * INPUT_BYTES])
            for number, wiring in enumerate(wirings)
        ]
        self._module_of = {
            wire: module for module in self.modules for wire in (*module.inputs, *module.outputs)
        }
        self._watchers: dict[tuple[Wire, bool], asyncio.Future[int]] = {}
        for module in self.modules:
            for wire in module.inputs:
                module.sense(wire, self._world.inputs[wire])

    @contextlib.asynccontextmanager
    async def serve(self) -> AsyncIterator[tuple[Sequence[str], int]]:
        """Gives the daemon's flags for the loopback ports that it took, and the rack's pid."""
        loop = asyncio.get_running_loop()
        async with contextlib.AsyncExitStack() as stack:
            listeners = [
                stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in self.modules
            ]
            ours, theirs = multiprocessing.Pipe(duplex=False)
            loop.add_reader(ours, self._take_writes, ours)
            stack.callback(loop.remove_reader, ours)
            starting = bystander(run_rack, listeners, self._inputs, self._polls, theirs)
            rack = await stack.enter_async_context(starting)
            stack.callback(asyncio.create_task(self._keep_time()).cancel)
            flags = [
                f"--module={module.ref}=127.0.0.1:{listener.getsockname()[1]}"
                for module, listener in zip(self.modules, listeners, strict=True)
            ]
            yield flags, rack.pid

    def polls(self) -> list[int]:
        """How often each module's inputs have been read."""
        return list(self._polls)

    def set_wire(self, input_: Wire, whole: bool) -> int:
        """Breaks or mends the wire of an input, and says when."""
        now_ns = time.monotonic_ns()
        self._module_of[input_].set_wire(input_, whole)
        return now_ns

    def level(self, output: Wire) -> bool:
        return self._module_of[output].level(output)

    def next_write(self, output: Wire, level: bool) -> asyncio.Future[int]:
        """When a write that turns the output to this level next arrives."""
        arrival = self._watchers[output, level] = asyncio.Future[int]()
        return arrival

    def _take_writes(self, news: Connection) -> None:
        change: CoilChange = news.recv()
        module = self.modules[change.module]
        moved, module.coils = module.coils ^ change.coils, change.coils
        levels = [
            (wire, module.level(wire)) for wire, at in module.outputs.items() if moved >> at & 1
        ]
        self._world.write_outputs(module.ref, levels, from_now_on=True)
        for level in levels:
            if (watcher := self._watchers.pop(level, None)) and not watcher.done():
                watcher.set_result(change.arrived_ns)

    async def _keep_time(self) -> None:
        async for _ in ticks(STEP_S):
            before = self._world.inputs
            self._world.step(STEP_S)
            if (after := self._world.inputs) is not before:
                # The world keeps its inputs in one order, so no wire need be looked up.
                moved = map(operator.ne, after.values(), before.values())
                for wire, level in itertools.compress(after.items(), moved):
                    if module := self._module_of.get(wire):
                        module.sense(wire, level)
