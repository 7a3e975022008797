"""Lets the scan have the processor whenever it and the gateway both want it."""

from __future__ import annotations

import contextlib
import os
import threading
from pathlib import Path

NICENESS = 5
"""A third of the scan's share of a busy core. Much less, and other programs could starve it."""


def yield_to_the_scan() -> None:
    """Where the system forbids it, as a sandbox may, the gateway runs as it is.

    The kernel tends to wake a reader on the writer's core, so each message from the scan would put
    the gateway in the scan's place. A batch thread never displaces another by waking.
    """
    # Linux may share the processor between sessions first, and we have a session of our own.
    if os.getsid(0) == os.getpid():
        with contextlib.suppress(OSError):
            Path("/proc/self/autogroup").write_text(str(NICENESS))
    # It keeps the other two settings for each thread, and a new thread takes those of its maker.
    for thread in threading.enumerate():
        id_ = thread.native_id or 0
        with contextlib.suppress(OSError, AttributeError):
            os.sched_setscheduler(id_, os.SCHED_BATCH, os.sched_param(0))
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, id_, os.getpriority(os.PRIO_PROCESS, id_) + NICENESS)
