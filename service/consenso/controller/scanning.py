"""The scan in real time: read the modules, scan, write them. And what to do when that stalls."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Mapping, Sequence
from typing import Protocol

import structlog

from consenso.base.lifetime import first_to_end, ticks
from consenso.controller.field.plant_io import PlantIo
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.journal.recorder import UserRequest
from consenso.kernel.scan import ScanResult

READ_PATIENCE_S = 0.005
MODULE_PATIENCE_S = 5.0
# Unlike the monotonic clock, this one runs on while the machine is suspended.
_STALL_CLOCK = getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC)

log = structlog.get_logger(__name__)


class Outside(Protocol):
    """Whoever gives the scan its commands, and hears of its results. No call may wait."""

    def inputs(self, now_ns: int, not_before_ns: int) -> Mapping[int, bool]: ...

    def requests(self, now_ns: int, not_before_ns: int) -> Sequence[UserRequest]: ...

    def scanned(self, result: ScanResult, woke_ns: int) -> None: ...


class Scanner:
    def __init__(self, engine: JournalledMachine, io: PlantIo, period: float, limit: float) -> None:
        self._engine = engine
        self._io = io
        self._period = period
        self._limit = limit
        self._alive_at = _stall_clock()

    @property
    def is_stalled(self) -> bool:
        return _stall_clock() - self._alive_at > self._limit

    async def run(self, outside: Outside) -> None:
        cause = "stopped"
        try:
            await first_to_end(self._scan_forever(outside), self._io.run())
        except Exception as error:
            cause = f"failed: {error!r}"
            raise
        finally:
            # However the scan ends, and before anything slower is shut down.
            self._engine.drop_outputs()
            plcs_read = asyncio.sleep(self._period * 2 if self._io.plcs else 0)
            await asyncio.gather(self._io.make_safe(), plcs_read)
            self._engine.close(cause)
            log.info("stopped, with every output at 0")

    async def _scan_forever(self, outside: Outside) -> None:
        engine, io, outputs = self._engine, self._io, self._engine.machine.outputs
        levels: dict[int, bool] = {}
        self._alive_at = _stall_clock()
        began_ns: int | None = time.monotonic_ns()
        steady_since_ns, lifetime_ns = 0, round(self._limit * 1e9)
        async for woke_ns in ticks(self._period):
            await io.read(min(READ_PATIENCE_S, self._period / 2))
            if self._notice_stall():
                began_ns = time.monotonic_ns()
            now_ns = time.monotonic_ns()
            if began_ns is not None:
                if self._awaits_modules(now_ns, began_ns):
                    io.write_outputs(outputs, now_ns, lifetime_ns)
                    continue
                steady_since_ns = began_ns
                began_ns = None
            io.latch_inputs(levels, now_ns)
            levels |= outside.inputs(now_ns, steady_since_ns)
            result = engine.step(now_ns, levels, outside.requests(now_ns, steady_since_ns))
            if self._notice_stall():
                began_ns = time.monotonic_ns()
            io.write_outputs(outputs, now_ns, lifetime_ns)
            # The buses send before the rest of the work is done.
            await asyncio.sleep(0)
            outside.scanned(result, woke_ns)

    def _awaits_modules(self, now_ns: int, began_ns: int) -> bool:
        """A module that has merely not been asked yet must not read as a train on every route."""
        awaited = self._io.awaited(self._engine.machine.relays, now_ns)
        if awaited and now_ns - began_ns > MODULE_PATIENCE_S * 1e9:
            log.warning("scanning without modules that do not answer", modules=awaited)
            return False
        return bool(awaited)

    def _notice_stall(self) -> bool:
        now = _stall_clock()
        seconds, self._alive_at = now - self._alive_at, now
        if seconds <= self._limit:
            return False
        log.error("the scan stalled, so every output falls", seconds=round(seconds, 2))
        self._engine.overran(seconds)
        self._io.forget()
        return True


def _stall_clock() -> float:
    return time.clock_gettime(_STALL_CLOCK)
