"""The vital process, which also writes down when each tick's scan woke and when it had done.

The daemon's own histograms are too coarse for a ratio. This module imports nothing that the
controller would not, so that the start and the memory are the controller's own.
"""

from __future__ import annotations

import runpy
import sys
import time
from array import array
from pathlib import Path
from typing import Any, NamedTuple

from consenso.base.collector import collector_paused
from consenso.controller.footprint import stay_small


class TickTimes(NamedTuple):
    channels: int
    first_tick_ns: int
    """When the first tick was due. The others follow it by whole periods."""
    first_scan_ns: int
    """When the first scan had ended."""
    wakes: list[int]
    ends: list[int]


def read_times(file: Path) -> TickTimes:
    channels, first_tick_ns, first_scan_ns, *times = array("q", file.read_bytes())
    return TickTimes(channels, first_tick_ns, first_scan_ns, times[::2], times[1::2])


def _time_the_scanner(file: Path) -> None:
    stay_small()
    with collector_paused():
        from consenso.controller import scanning

    class TimedScanner(scanning.Scanner):
        def __init__(self, engine: Any, *arguments: Any, **options: Any) -> None:
            super().__init__(engine, *arguments, **options)
            self._timed_engine = engine

        async def run(self, outside: Any) -> None:
            head, times, scanned = array("q"), array("q"), outside.scanned

            def pass_on_and_note(result: object, woke_ns: int | None) -> None:
                scanned(result, woke_ns)
                ended_ns = time.monotonic_ns()
                if not head:
                    channels = 2 if self._timed_engine.machine.channel_b else 1
                    head.extend((channels, self.first_tick_ns, ended_ns))
                if woke_ns is not None:
                    times.extend((woke_ns, ended_ns))

            outside.scanned = pass_on_and_note
            try:
                await super().run(outside)
            finally:
                file.write_bytes((head + times).tobytes())

    scanning.Scanner = TimedScanner  # type: ignore[misc]


if __name__ == "__main__":
    _time_the_scanner(Path(sys.argv.pop(1)))
    runpy.run_module("consenso.controller", run_name="__main__")
