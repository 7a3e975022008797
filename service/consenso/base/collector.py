"""Keeps Python's cycle collector away from work that makes much and frees little."""

from __future__ import annotations

import contextlib
import gc
from collections.abc import Iterator


@contextlib.contextmanager
def collector_paused(*, keep_for_ever: bool = False) -> Iterator[None]:
    """Stops the collector meanwhile. It would take half of the time to build a large plant.

    With `keep_for_ever`, later collections skip all that exists by the end, so no scan waits long.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
        if keep_for_ever:
            gc.freeze()
    finally:
        if was_enabled:
            gc.enable()


def collect_everything() -> None:
    """Also what was kept for ever, such as a program that a reload has replaced."""
    gc.unfreeze()
    gc.collect()
    gc.freeze()
