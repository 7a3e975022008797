"""What is asked of a polled module, and when its answers are believed.

Any failed exchange loses the module. It comes back in a fixed order: a scan sees the loss, every
output is written as that scan left it, one read is thrown away, and the next is believed. An RTU
reply does not say which request it answers, so a late one can pass for that first read's.
"""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence

import structlog

from consenso.base.names import Ref
from consenso.controller.field.connection import Connection, LinkError
from consenso.controller.field.modules import FieldModule, InputSlots
from consenso.kernel.wiring.channels import (
    Cell,
    CellRange,
    Channel,
    ChannelRole,
    blocks_to_read,
    blocks_to_write,
    pack,
)
from consenso.kernel.wiring.module_wiring import ModuleWiring

WRITES_PER_TIMEOUT = 5
MAX_PULSES_PER_POLL = 1000
"""A counter that moves by more was reset, or is not a counter."""

log = structlog.get_logger(__name__)


class PolledModule(FieldModule):
    def __init__(
        self,
        wiring: ModuleWiring,
        inputs: Mapping[tuple[Ref, str], InputSlots],
        outputs: Mapping[tuple[Ref, str], int],
        phase: float | None = None,
    ) -> None:
        """`phase`, from 0 to 1, is the point of each round at which to write unchanged outputs."""
        channels = {
            role: [one for one in wiring.channels if one.role is role] for role in ChannelRole
        }
        super().__init__(wiring.module, [inputs[one.wire] for one in channels[ChannelRole.INPUT]])
        self.trouble: str | None = "it has not answered yet"
        self._channels = channels
        self._output_slots = [outputs[one.wire] for one in channels[ChannelRole.OUTPUT]]
        read = [one.cell for one in wiring.channels if not one.is_written]
        written = [one.cell for one in wiring.channels if one.is_written]
        self._reads = blocks_to_read(read, self.module.read_gap)
        self._writes = blocks_to_write(written)
        self._outputs: list[bool] | None = None
        self._outputs_until = 0
        self._written: list[bool] | None = None
        self._written_at = 0
        self._round_ns = self.timeout_ns // WRITES_PER_TIMEOUT
        self._phase_ns = None if phase is None else round(phase * self._round_ns)
        self._beats = 0
        self._last_read: list[Sequence[int]] | None = None
        self._counts: dict[Cell, int] = {}
        self._is_steady = False
        self._lost_at = 0
        self._loss_unseen = False

    def is_live(self, now_ns: int) -> bool:
        if self.data_from is not None and not self.is_fresh(now_ns):
            self.lose("its data grew older than its timeout")
        unseen, self._loss_unseen = self._loss_unseen, False
        return self.data_from is not None and not unseen

    def lose(self, cause: str) -> None:
        if cause != self.trouble:
            log.warning("module is lost", module=self.name, cause=cause)
        unseen = self._loss_unseen or self.data_from is not None
        self.forget()
        self.trouble, self._loss_unseen = cause, unseen

    def forget(self) -> None:
        super().forget()
        self._loss_unseen = False
        self._outputs = self._written = self._last_read = None
        self._lost_at = time.monotonic_ns()

    def take_outputs(self, relays: Mapping[int, bool], now_ns: int, lifetime_ns: int) -> None:
        self._outputs = [relays[slot] for slot in self._output_slots]
        self._outputs_until = now_ns + min(lifetime_ns, self.timeout_ns)

    @property
    def has_news(self) -> bool:
        return self._outputs is not None and self._outputs != self._written

    def is_due(self, now_ns: int) -> bool:
        """Unchanged outputs are written too, which feeds the module's watchdog."""
        since = self._written_at
        if self._phase_ns is not None:
            since -= (since - self._phase_ns) % self._round_ns
        return self.has_news or now_ns - since >= self._round_ns

    async def write(self, link: Connection) -> None:
        if self.module.read_back and self._written and any(self._written):
            await self._read_back(link, self._written)
        began, outputs = time.monotonic_ns(), self._outputs
        if outputs is None:
            return
        self._beats += 1
        image = self._image(outputs)
        # Where it takes several requests, those that lower an output go first.
        pairs = zip(self._channels[ChannelRole.OUTPUT], self._written or (), outputs, strict=False)
        lowered = {channel.cell for channel, was, now in pairs if was and not now}
        for block in sorted(self._writes, key=lambda one: lowered.isdisjoint(one.cells())):
            # After a freeze, the last scan's outputs are too old to write.
            if self._lost_at > began or time.monotonic_ns() > self._outputs_until:
                return
            await link.write(self.module.unit, block, block.pick(image))
        if self._lost_at <= began:
            self._require_unbroken()
            self._written, self._written_at = outputs, began

    async def write_zeros(self, link: Connection) -> None:
        for block in self._writes:
            await link.write(self.module.unit, block, [0] * block.size)

    async def read(self, link: Connection) -> None:
        if self._written is None:
            return
        # Data is as old as the request for it, however late the reply.
        asked_at = time.monotonic_ns()
        replies = [await link.read(self.module.unit, block) for block in self._reads]
        if self._lost_at > asked_at:
            return
        self._require_unbroken()
        previous, self._last_read = self._last_read, replies
        if previous is None or replies != previous or not self._is_steady:
            await self._decode(link, _by_cell(self._reads, replies), believed=previous is not None)
        if previous is not None and self._lost_at <= asked_at:
            # A module that we cannot write is no more ours than one that we cannot read.
            self.data_from, self._newest = min(asked_at, self._written_at), asked_at
            if self.trouble is not None:
                log.info("module is live", module=self.name)
                self.trouble = None

    async def _decode(self, link: Connection, image: dict[Cell, int], believed: bool) -> None:
        latched = [one for one in self._channels[ChannelRole.LATCH] if one.level(image[one.cell])]
        counted = [
            one for one in self._channels[ChannelRole.COUNTER] if self._has_counted(one, image)
        ]
        pulsed = {one.wire for one in (*latched, *counted)}
        self._is_steady = believed and not pulsed
        if believed:
            for index, one in enumerate(self._channels[ChannelRole.INPUT]):
                self._set_input(index, one.level(image[one.cell]) and one.wire not in pulsed)
        for block in blocks_to_write(one.cell for one in latched if one.table.is_writable):
            await link.write(self.module.unit, block, [0] * block.size)

    def _has_counted(self, counter: Channel, image: dict[Cell, int]) -> bool:
        """What a counter did while the module was lost proves nothing: it may have restarted."""
        count = image[counter.cell]
        pulses = (count - self._counts.get(counter.cell, count)) % 65_536
        self._counts[counter.cell] = count
        if self.data_from is not None and pulses > MAX_PULSES_PER_POLL:
            raise LinkError(f"the counter in {counter.table} {counter.address} jumped")
        return self.data_from is not None and pulses > 0

    async def _read_back(self, link: Connection, written: list[bool]) -> None:
        """A restart or a watchdog may drop the outputs and leave no other sign."""
        replies = [await link.read(self.module.unit, block) for block in self._writes]
        image = _by_cell(self._writes, replies)
        for one, level in zip(self._channels[ChannelRole.OUTPUT], written, strict=True):
            if level and not one.level(image[one.cell]):
                raise LinkError(f"{one.table} {one.address} fell to 0 by itself")

    def _image(self, outputs: list[bool]) -> dict[Cell, int]:
        image = pack(self._channels[ChannelRole.OUTPUT], outputs)
        for beat in self._channels[ChannelRole.HEARTBEAT]:
            counts = beat.bit is None and not beat.table.holds_bits
            share = self._beats % 65_536 if counts else beat.value(self._beats % 2 == 1)
            image[beat.cell] = image.get(beat.cell, 0) | share
        return image

    def _require_unbroken(self) -> None:
        """A gap longer than the timeout is a loss, even if no scan ran during it."""
        if self.data_from is not None and not self.is_fresh(time.monotonic_ns()):
            raise LinkError("its data grew older than its timeout")


def _by_cell(blocks: Sequence[CellRange], replies: Sequence[Sequence[int]]) -> dict[Cell, int]:
    return {
        cell: value
        for block, values in zip(blocks, replies, strict=True)
        for cell, value in zip(block.cells(), values, strict=True)
    }
