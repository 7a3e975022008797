"""Starting, pacing and ending our processes."""

from __future__ import annotations

import asyncio
import contextlib
import os
import signal
import sys
import time
from collections.abc import AsyncIterator, Callable, Coroutine
from typing import Any

PARENT_VARIABLE = "_CONSENSO_PARENT"
"""Holds the id of a process that this one must not outlive."""


def own_command(module: str, *arguments: str) -> list[str]:
    """Runs one of our modules. -P keeps files in the current folder from being imported."""
    return [sys.executable, "-P", "-m", module, *arguments]


def run_until_stopped(main: Callable[[], Coroutine[Any, Any, None]]) -> None:
    """Runs until `main` ends, or is cancelled by Ctrl-C, SIGTERM, SIGHUP or its parent's death."""

    async def guarded() -> None:
        task = asyncio.create_task(main())

        def stop() -> None:
            # A second Ctrl-C must not cut short the clean-up that makes the outputs safe.
            if not task.cancelling():
                task.cancel()

        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
                asyncio.get_running_loop().add_signal_handler(number, stop)
        parent = os.environ.pop(PARENT_VARIABLE, None)
        while not task.done():
            await asyncio.wait([task], timeout=0.5 if parent else None)
            if parent and os.getppid() != int(parent):
                stop()
        # Closing the loop closes this descriptor first, and a late signal would print a traceback.
        signal.set_wakeup_fd(-1)
        if not task.cancelled():
            task.result()

    asyncio.run(guarded())


def raise_if_cancelled() -> None:
    """Call this after awaiting aiomqtt.

    Before Python 3.12, its wait_for drops a cancellation that comes together with the result.
    """
    task = asyncio.current_task()
    if task and task.cancelling():
        raise asyncio.CancelledError


async def first_to_end(*jobs: Coroutine[Any, Any, None]) -> None:
    """Runs the jobs until one ends or raises, then cancels the others and waits for them."""
    tasks = [asyncio.create_task(job) for job in jobs]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        # Repeated, in case a library swallows a cancellation.
        everything = asyncio.gather(*tasks, return_exceptions=True)
        while not everything.done():
            for task in tasks:
                task.cancel()
            await asyncio.wait([everything], timeout=5)
    for task in done:
        task.result()


async def end_child(child: asyncio.subprocess.Process, patience: float) -> None:
    with contextlib.suppress(ProcessLookupError):
        child.terminate()
    try:
        async with asyncio.timeout(patience):
            await child.wait()
    except TimeoutError:
        with contextlib.suppress(ProcessLookupError):
            child.kill()
        await child.wait()


async def ticks(period: float) -> AsyncIterator[int]:
    """Yields monotonic nanoseconds on a fixed grid. Missed ticks are skipped, not caught up."""
    period_ns = round(period * 1e9)
    due = time.monotonic_ns()
    while True:
        yield time.monotonic_ns()
        now = time.monotonic_ns()
        due += period_ns * ((now - due) // period_ns + 1 if now >= due else 1)
        await asyncio.sleep((due - now) / 1e9)
