"""Slows down failed logins, and limits how fast a user may give commands."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import TypeVar

FAILURE_DELAYS_S = (0.5, 1.0, 2.0, 3.0)
FAILURES_FORGOTTEN_AFTER_S = 300.0
MAX_HOSTS = 1000
BURST_S = 3.0

Result = TypeVar("Result")


@dataclass
class _Host:
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    failures: int = 0
    not_before: float = 0.0


class LoginBrake:
    """A host's attempts take turns, so neither hanging up nor more connections skip the delay."""

    def __init__(self) -> None:
        self._hosts: dict[str, _Host] = {}

    async def attempt(
        self, address: str, check: Callable[[], Awaitable[Result | None]]
    ) -> Result | None:
        host = self._hosts[address] = self._hosts.pop(address, _Host())
        if len(self._hosts) > MAX_HOSTS:
            del self._hosts[next(iter(self._hosts))]
        async with host.turn:
            await asyncio.sleep(host.not_before - time.monotonic())
            now = time.monotonic()
            if now - host.not_before > FAILURES_FORGOTTEN_AFTER_S:
                host.failures = 0
            before = host.not_before
            # Counted from now, so the time of the answer does not show whether the user exists.
            host.not_before = now + FAILURE_DELAYS_S[min(host.failures, len(FAILURE_DELAYS_S) - 1)]
            host.failures += 1
            result = await check()
            if result is None:
                await asyncio.sleep(host.not_before - time.monotonic())
            else:
                host.failures, host.not_before = host.failures - 1, before
            return result


class RateLimit:
    """A token bucket for each name."""

    def __init__(self, per_second: float) -> None:
        self.per_second = per_second
        self._buckets: dict[str, tuple[float, float]] = {}

    def allows(self, name: str, now: float) -> bool:
        full = self.per_second * BURST_S
        tokens, then = self._buckets.get(name, (full, now))
        tokens = min(full, tokens + (now - then) * self.per_second)
        self._buckets[name] = tokens - (tokens >= 1), now
        return tokens >= 1
