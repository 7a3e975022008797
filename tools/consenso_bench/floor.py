"""The least that a cycle can cost in Python here, to show how far there is still to go.

A bare loop asks every module for its inputs, waits for the replies, and runs channel B. It checks
nothing, writes no output, keeps no journal, and has no channel A and no event loop.
"""

from __future__ import annotations

import asyncio
import socket
import struct
import time
from collections.abc import Sequence
from dataclasses import dataclass
from multiprocessing.synchronize import Event
from pathlib import Path

from consenso.kernel.channels.every_rung import EveryRung
from consenso.kernel.image import read_image
from consenso.plant.model import load_plant
from consenso_bench.field import Field
from consenso_bench.images import image_beside
from consenso_bench.processes import bystander
from consenso_bench.rack import READ_INPUTS


@dataclass(frozen=True)
class Floor:
    period_ms: float
    polling_ms: float
    """Processor time for a cycle, as is the next."""
    channel_b_ms: float


async def measure_floor(path: Path, period_s: float, seconds: float) -> Floor:
    plant = load_plant(path)
    image = image_beside(path, plant).read_bytes()
    field = Field(plant, read_image(image).wirings)
    async with field.serve() as (flags, _):
        ports = [int(flag.rpartition(":")[2]) for flag in flags]
        sizes = [len(module.inputs) for module in field.modules]
        modules = list(zip(ports, sizes, strict=True))
        async with bystander(run_bare_loop, image, modules, period_s) as loop:
            await asyncio.sleep(seconds)
    polling_ms, channel_b_ms = loop.result
    return Floor(period_s * 1000, polling_ms, channel_b_ms)


def run_bare_loop(
    image: bytes, modules: Sequence[tuple[int, int]], period_s: float, ready: Event, stop: Event
) -> tuple[float, float]:
    """`modules` are ports, each with its number of inputs."""
    program = read_image(image).logic.program
    channel = EveryRung(program.tables, program.initial_state())
    lines = [
        (socket.create_connection(("127.0.0.1", port)), _read_request(inputs))
        for port, inputs in modules
    ]
    cycles = polling_ns = channel_ns = 0
    ready.set()
    while not stop.is_set():
        time.sleep(period_s)
        began = time.thread_time_ns()
        for line, request in lines:
            line.send(request)
        for line, _ in lines:
            line.recv(1024)
        polled = time.thread_time_ns()
        channel.scan(polled)
        channel_ns += time.thread_time_ns() - polled
        polling_ns += polled - began
        cycles += 1
    return round(polling_ns / cycles / 1e6, 2), round(channel_ns / cycles / 1e6, 2)


def _read_request(inputs: int) -> bytes:
    return struct.pack(">HHHBBHH", 1, 0, 6, 1, READ_INPUTS, 0, max(inputs, 1))
