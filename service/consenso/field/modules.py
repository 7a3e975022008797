"""The scan's side of the field: inputs with an age, from polled modules and pushing PLCs."""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import Sequence

import structlog

from consenso.field.connection import Connection, LinkError, connect
from consenso.field.tables import Table
from consenso.field.wiring import ModuleWiring
from consenso.files.values import Address
from consenso.ladder import Relay

RECONNECT_DELAY_S = 0.25
SAFE_STOP_TIMEOUT_S = 2.0

log = structlog.get_logger(__name__)


class FieldModule:
    def __init__(self, wiring: ModuleWiring, live: Relay) -> None:
        self.wiring = wiring
        self.name = str(wiring.module.ref)
        self.inputs = [False] * len(wiring.inputs)
        self._timeout_ns = round(wiring.module.timeout * 1e9)
        self._fresh_until: int | None = None
        self._live_slot = live.slot
        self._input_slots = [terminal.relay.slot for terminal in wiring.inputs]

    def is_fresh(self, now_ns: int) -> bool:
        return self._fresh_until is not None and now_ns <= self._fresh_until

    def latch_inputs(self, relays: list[bool], now_ns: int) -> None:
        """GEN-1: stale inputs read restrictive."""
        live = relays[self._live_slot] = self.is_fresh(now_ns)
        for slot, value in zip(self._input_slots, self.inputs, strict=True):
            relays[slot] = live and value


class PushingPlc(FieldModule):
    """Its inputs count only while its heartbeat register keeps changing."""

    def __init__(self, wiring: ModuleWiring, live: Relay) -> None:
        super().__init__(wiring, live)
        self.heartbeat = 0
        self._written_at = [0] * len(self.inputs)

    def push(self, index: int, value: bool) -> None:
        self.inputs[index] = value
        self._written_at[index] = time.monotonic_ns()

    def beat(self, value: int) -> None:
        if value == self.heartbeat:
            return
        now = time.monotonic_ns()
        if not self.is_fresh(now):
            # A heartbeat that comes back must not revive what was pushed before the silence.
            oldest = max(now - self._timeout_ns, self._fresh_until or 0)
            self.inputs = [
                value and at >= oldest
                for value, at in zip(self.inputs, self._written_at, strict=True)
            ]
            log.info("module is live", module=self.name)
        self.heartbeat = value
        self._fresh_until = now + self._timeout_ns


class PolledModule(FieldModule):
    """After each scan its outputs are all written, which feeds its watchdog, and its inputs read.

    Each module has its own task and connection, so a dead one delays no other.
    """

    def __init__(self, wiring: ModuleWiring, live: Relay, address: Address) -> None:
        super().__init__(wiring, live)
        self._address = address
        self._output_slots = [terminal.relay.slot for terminal in wiring.outputs]
        self._outputs = [False] * len(wiring.outputs)
        self._outputs_valid_until = 0
        self._scanned = asyncio.Event()
        self._trouble: str | None = ""

    def take_outputs(self, relays: Sequence[bool], now_ns: int) -> None:
        self._outputs = [relays[slot] for slot in self._output_slots]
        self._outputs_valid_until = now_ns + self._timeout_ns
        self._scanned.set()

    async def poll(self) -> None:
        while True:
            try:
                async with self._connect() as connection:
                    # Only a scan that has seen the loss may write to a module that comes back.
                    self._scanned.clear()
                    while True:
                        await self._scanned.wait()
                        self._scanned.clear()
                        await self._exchange(connection)
            except LinkError as error:
                self._fresh_until = None
                if self._trouble != str(error):
                    log.warning("module is lost", module=self.name, cause=str(error))
                self._trouble = str(error)
            await asyncio.sleep(RECONNECT_DELAY_S)

    async def make_safe(self) -> None:
        """GEN-2: writes every output to 0. If that fails, the module's watchdog must do it."""
        if not self._outputs:
            return
        with contextlib.suppress(LinkError, TimeoutError):
            async with asyncio.timeout(SAFE_STOP_TIMEOUT_S), self._connect() as connection:
                await connection.write_coils(0, [False] * len(self._outputs))
                return
        log.warning("could not write safe outputs", module=self.name)

    def _connect(self) -> contextlib.AbstractAsyncContextManager[Connection]:
        return connect(self._address, self.wiring.module.unit, self.wiring.module.timeout)

    async def _exchange(self, connection: Connection) -> None:
        # After a freeze, the last scan's outputs are too old to write.
        if time.monotonic_ns() > self._outputs_valid_until:
            return
        await connection.write_coils(0, self._outputs)
        # Data is as old as the request for it, however late the reply.
        asked_at = time.monotonic_ns()
        inputs = await connection.read_bits(Table.DISCRETE_INPUT, 0, len(self.inputs))
        if self._fresh_until is not None and not self.is_fresh(time.monotonic_ns()):
            raise LinkError("its data grew older than its timeout")
        self.inputs, self._fresh_until = inputs, asked_at + self._timeout_ns
        if self._trouble is not None:
            log.info("module is live", module=self.name)
            self._trouble = None
