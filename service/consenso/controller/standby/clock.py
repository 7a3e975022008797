"""The clock of the fence."""

import time

_CLOCK = getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC)


def fence_clock_ns() -> int:
    """Monotonic, and it runs on while the machine is suspended."""
    return time.clock_gettime_ns(_CLOCK)
