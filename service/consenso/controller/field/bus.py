"""One connection, and the modules that take turns on it.

A Modbus TCP module has a bus to itself, and any failure drops the connection, with its late
replies. RTU units share a line that cannot be dropped. One that fails is left alone for a quiet
period, and only one such is tried at a time, so the others are still polled within their timeouts.
"""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import Awaitable, Callable, Sequence

import structlog

from consenso.base.addresses import Address
from consenso.controller.field.connection import Connection, LinkError, connect
from consenso.controller.field.polled import PolledModule
from consenso.kernel.wiring.modules import Framing, SerialLine

RECONNECT_DELAY_S = 0.25
SAFE_STOP_TIMEOUT_S = 2.0
SHARED_REPLIES_PER_TIMEOUT = 5
REPLY_TIMES_BETWEEN_RETRIES = 3

log = structlog.get_logger(__name__)


class Bus:
    def __init__(self, address: Address | SerialLine, modules: Sequence[PolledModule]) -> None:
        self._address = address
        self._modules = modules
        self._framing = modules[0].module.framing
        self._reply_s = min(one.module.timeout for one in modules)
        if len(modules) > 1:
            self._reply_s /= SHARED_REPLIES_PER_TIMEOUT
        self._is_up = False
        self._wake = asyncio.Event()
        self._read_done: asyncio.Future[None] | None = None
        self._scanned = False
        self._quiet_until: dict[PolledModule, float] = {}
        self._next_retry = 0.0

    def start_read(self) -> asyncio.Future[None] | None:
        """Gives a future that is done with the read, unless the bus is down or still behind."""
        if not self._is_up or self._read_done is not None:
            return None
        self._read_done = asyncio.get_running_loop().create_future()
        self._wake.set()
        return self._read_done

    def start_write(self, now_ns: int) -> None:
        if any(one.is_due(now_ns) for one in self._modules):
            self._scanned = True
            self._wake.set()

    async def run(self) -> None:
        while True:
            try:
                async with connect(self._address, self._reply_s, self._framing) as link:
                    self._is_up = True
                    await self._serve(link)
            except LinkError as error:
                for one in self._in_turn():
                    self._lose(one, error)
            finally:
                self._is_up, self._read_done = False, None
            await asyncio.sleep(RECONNECT_DELAY_S)

    async def make_safe(self) -> None:
        """GEN-2: writes every output to 0. If that fails, the module's watchdog must do it."""
        left = sorted(self._modules, key=lambda one: one.trouble is not None)
        with contextlib.suppress(LinkError, TimeoutError):
            async with (
                asyncio.timeout(SAFE_STOP_TIMEOUT_S),
                connect(self._address, self._reply_s, self._framing) as link,
            ):
                # Twice over, since the reply to a request that the stop cut short may come first.
                for one in left * 2:
                    with contextlib.suppress(LinkError):
                        if one in left:
                            await one.write_zeros(link)
                            left.remove(one)
        for one in left:
            log.warning("could not write safe outputs", module=one.name)

    async def _serve(self, link: Connection) -> None:
        while True:
            await self._wake.wait()
            self._wake.clear()
            self._recall_one()
            if self._scanned:
                self._scanned = False
                for one in self._in_turn():
                    await self._write_news(link)
                    if one.is_due(time.monotonic_ns()):
                        await self._attempt(one, one.write, link)
            if done := self._read_done:
                for one in self._in_turn():
                    await self._write_news(link)
                    await self._attempt(one, one.read, link)
                self._read_done = None
                done.set_result(None)

    async def _write_news(self, link: Connection) -> None:
        """On a slow line, an output that changes does not wait for its module's turn."""
        for one in self._modules:
            if one.has_news:
                await self._attempt(one, one.write, link)

    async def _attempt(
        self, one: PolledModule, exchange: Callable[[Connection], Awaitable[None]], link: Connection
    ) -> None:
        if one in self._quiet_until:
            return
        try:
            await exchange(link)
        except LinkError as error:
            # With no unit left that answers, it may be the connection that is dead.
            if not link.is_open or len(self._in_turn()) == 1:
                raise
            self._lose(one, error)

    def _lose(self, one: PolledModule, error: LinkError) -> None:
        one.lose(str(error))
        if self._framing is Framing.RTU:
            now = time.monotonic()
            self._quiet_until[one] = now + one.module.timeout
            self._next_retry = now + REPLY_TIMES_BETWEEN_RETRIES * self._reply_s * self._is_shared

    @property
    def _is_shared(self) -> bool:
        return len(self._modules) > 1

    def _recall_one(self) -> None:
        """The unit that has been left alone for longest gets its turn again."""
        one, now = next(iter(self._quiet_until), None), time.monotonic()
        if one and now >= max(self._quiet_until[one], self._next_retry):
            del self._quiet_until[one]

    def _in_turn(self) -> list[PolledModule]:
        return [one for one in self._modules if one not in self._quiet_until]
