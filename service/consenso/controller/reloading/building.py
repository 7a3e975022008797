"""Has a child process make the new program from the daemon's file."""

from __future__ import annotations

import asyncio
import os

import msgspec

from consenso.base.lifetime import end_child, own_command
from consenso.base.reasons import reason
from consenso.protocol.launch import Launch
from consenso.protocol.reloading import RELOAD_RULE, BuildJob, BuildOutcome, BuildRefused

BUILD_PATIENCE_S = 600


async def build_again(launch: Launch, running: bytes) -> BuildOutcome:
    job = BuildJob(launch.source, launch.gateway_settings, running)
    child = await asyncio.create_subprocess_exec(
        *own_command("consenso.cli.rebuilding", str(os.getpid())),
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        # So that Ctrl-C reaches us alone.
        start_new_session=True,
    )
    try:
        async with asyncio.timeout(BUILD_PATIENCE_S):
            answer, _ = await child.communicate(msgspec.msgpack.encode(job))
    except TimeoutError:
        return BuildRefused(reason("reload-build-too-slow", RELOAD_RULE, seconds=BUILD_PATIENCE_S))
    finally:
        await end_child(child, patience=1)
    if child.returncode:
        return BuildRefused(reason("reload-build-ended", RELOAD_RULE, status=child.returncode))
    outcome: BuildOutcome = msgspec.msgpack.decode(answer, type=BuildOutcome)
    return outcome
