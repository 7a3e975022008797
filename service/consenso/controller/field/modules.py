"""The scan's side of a module: inputs with an age."""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import NamedTuple

import structlog

from consenso.kernel.wiring.modules import Module

log = structlog.get_logger(__name__)


class InputSlots(NamedTuple):
    relay: int
    live: int
    """Of the module that serves its element, which may have more parts than this one."""


class FieldModule:
    def __init__(self, module: Module, input_slots: Sequence[InputSlots]) -> None:
        self.module = module
        self.name = str(module.ref)
        self.inputs = [False] * len(input_slots)
        self.timeout_ns = round(module.timeout * 1e9)
        self.data_from: int | None = None
        """When its data was asked for, or None while it has none to believe."""
        self._newest: int | None = None
        self._input_slots = input_slots
        self._dipped: set[int] = set()
        self._live_slots = sorted({slots.live for slots in input_slots})
        self._latched_as_live: list[bool] | None = None

    def is_fresh(self, now_ns: int) -> bool:
        return self.data_from is not None and now_ns - self.data_from <= self.timeout_ns

    def age_ns(self, now_ns: int) -> int | None:
        """Of the newest data that it ever gave."""
        return None if self._newest is None else now_ns - self._newest

    def is_live(self, now_ns: int) -> bool:
        """Asked once a scan."""
        return self.is_fresh(now_ns)

    def forget(self) -> None:
        """Disowns all that it has heard, and whatever is on its way."""
        self.data_from = None

    def latch_inputs(self, relays: dict[int, bool]) -> None:
        """GEN-1: stale inputs read restrictive. The modules' own relays must be latched first."""
        live = [relays[slot] for slot in self._live_slots]
        if live == self._latched_as_live:
            return
        for (slot, live_slot), value in zip(self._input_slots, self.inputs, strict=True):
            relays[slot] = relays[live_slot] and value
        for index in self._dipped:
            relays[self._input_slots[index].relay] = False
        self._latched_as_live = None if self._dipped else live
        self._dipped.clear()

    def _set_input(self, index: int, value: bool) -> None:
        """A drop reaches a scan even if it is over by then."""
        if value != self.inputs[index]:
            self.inputs[index] = value
            self._latched_as_live = None
            if not value:
                self._dipped.add(index)


class PushingPlc(FieldModule):
    """Its inputs count only while its heartbeat register keeps changing."""

    def __init__(self, module: Module, input_slots: Sequence[InputSlots]) -> None:
        super().__init__(module, input_slots)
        self.heartbeat = 0
        self._written_at = [0] * len(self.inputs)
        self._void_before = 0
        self._next_beat_is_old = False

    def push(self, index: int, value: bool) -> None:
        self._set_input(index, value)
        self._written_at[index] = time.monotonic_ns()

    def beat(self, value: int) -> None:
        if value == self.heartbeat:
            return
        self.heartbeat, now = value, time.monotonic_ns()
        if self._next_beat_is_old:
            self._next_beat_is_old, self._void_before = False, now
            return
        if not self.is_fresh(now):
            # A heartbeat that comes back must not revive what was pushed before the silence.
            oldest = max(now - self.timeout_ns, self._void_before)
            for index, written_at in enumerate(self._written_at):
                if written_at < oldest:
                    self._set_input(index, False)
            log.info("module is live", module=self.name)
        self.data_from = self._newest = now
        self._void_before = now + self.timeout_ns

    def forget(self) -> None:
        # What the PLC sent while we were frozen is still in the socket, and will look new.
        super().forget()
        self._next_beat_is_old = True
