"""Runs `consenso` commands as children on free loopback ports, and leaves none behind."""

from __future__ import annotations

import asyncio
import contextlib
import json
import os
import socket
from collections.abc import AsyncIterator, Mapping, Sequence
from typing import IO, Any, NamedTuple

from consenso.base.addresses import Address
from consenso.base.lifetime import PARENT_VARIABLE, end_child, own_command
from consenso.base.problems import UsageError

ANY_PORT = "127.0.0.1:0"


class Child(NamedTuple):
    process: asyncio.subprocess.Process
    ready: dict[str, Any]
    """The line that it prints when it is ready."""


def free_addresses(count: int) -> list[Address]:
    """Finds free ports, for servers whose address must be known before they start."""
    with contextlib.ExitStack() as stack:
        held = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [Address(*listener.getsockname()) for listener in held]


@contextlib.asynccontextmanager
async def started(
    arguments: Sequence[str], variables: Mapping[str, str], log: IO[str] | None = None
) -> AsyncIterator[Child]:
    # The user's own settings may name real equipment, which the demo must never touch.
    inherited = {
        name: v for name, v in os.environ.items() if not name.upper().startswith("CONSENSO_")
    }
    child = await asyncio.create_subprocess_exec(
        *own_command("consenso", *arguments, "--json"),
        env={**inherited, **variables, PARENT_VARIABLE: str(os.getpid())},
        stdin=asyncio.subprocess.DEVNULL,
        stdout=asyncio.subprocess.PIPE,
        stderr=log,
        limit=2**24,
        start_new_session=True,
    )
    try:
        assert child.stdout is not None
        line = await child.stdout.readline()
        if not line or "error" in (ready := json.loads(line)):
            raise UsageError(f"'consenso {arguments[0]}' did not start")
        yield Child(child, ready)
    finally:
        await end_child(child, patience=8)


async def fail_on_exit(child: Child, name: str) -> None:
    raise UsageError(f"{name} ended with status {await child.process.wait()}, so the demo stops")
