"""Sorts the addresses of a plant's daemons into stations, with the two of a pair as one.

Each daemon of a pair lists both in its answer to FindServers, which needs no login.
"""

from __future__ import annotations

import asyncio
import contextlib
import itertools
from collections.abc import Callable, Coroutine, Sequence
from typing import Any, TypeVar

from asyncua import Client, ua

from consenso.apps.client.connecting import Target
from consenso.base.files.values import parse_address
from consenso.base.problems import Mistake

PATIENCE_S = 2.0
ASK_AGAIN_S = (1.0, 2.0, 4.0, 8.0)
"""The last pause is repeated."""

Outcome = TypeVar("Outcome")
_Known = dict[Target, dict[str, list[str]]]
"""For each target that has answered, the URI and the URLs of each server that it knows."""


async def with_daemons(
    targets: Sequence[Target], job: Callable[[list[Target]], Coroutine[Any, Any, Outcome]]
) -> Outcome:
    """Runs the job with one target for each daemon or pair.

    If a daemon that was away turns out to be another's partner, the job is started again.
    """
    if len(targets) < 2:
        return await job(list(targets))
    known: _Known = {}
    pauses = itertools.chain(ASK_AGAIN_S, itertools.repeat(ASK_AGAIN_S[-1]))
    await _ask(targets, known)
    while True:
        daemons = _grouped(targets, known)
        running = asyncio.create_task(job(daemons))
        try:
            while _grouped(targets, known) == daemons:
                await asyncio.wait([running], timeout=next(pauses))
                if running.done():
                    return running.result()
                # A daemon that has only just started may not know its partner yet.
                await _ask([daemon for daemon in daemons if not daemon.others], known)
        finally:
            running.cancel()
            await asyncio.wait([running])


async def _ask(targets: Sequence[Target], known: _Known) -> None:
    async def ask(target: Target) -> None:
        client = Client(target.url, timeout=PATIENCE_S)
        with contextlib.suppress(OSError, ua.UaError):
            servers = await client.connect_and_find_servers()
            known[target] = {
                str(server.ApplicationUri): server.DiscoveryUrls or [] for server in servers
            }

    await asyncio.gather(*map(ask, targets))


def _grouped(targets: Sequence[Target], known: _Known) -> list[Target]:
    daemons: dict[Target, Target] = {}
    for target in targets:
        first = next((daemon for daemon in daemons if _are_partners(daemon, target, known)), None)
        daemons[first or target] = daemons[first].with_partner(target) if first else target
    return list(daemons.values())


def _are_partners(earlier: Target, other: Target, known: _Known) -> bool:
    ours, theirs = known.get(earlier, {}), known.get(other, {})
    if ours and theirs:
        # Daemons that run alone on one machine have the same URI, so one in common is not enough.
        return len(ours) > 1 and ours.keys() == theirs.keys()
    return _names(ours, other) or _names(theirs, earlier)


def _names(servers: dict[str, list[str]], silent: Target) -> bool:
    with contextlib.suppress(Mistake):
        return any(
            parse_address(url) == silent.address for urls in servers.values() for url in urls
        )
    return False
