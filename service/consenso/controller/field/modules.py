"""What every module has, which is inputs with an age, and the kind that pushes them to us."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Mapping
from typing import Self

import structlog

from consenso.kernel.wiring.modules import Module

InputListener = Callable[[int, bool], None]
"""Is told the slot of an input's relay, or of a module's Live relay, and its new level."""

log = structlog.get_logger(__name__)


class FieldModule:
    """`input_slots` has each input's relay, under what tells that input in a changed plant."""

    def __init__(
        self,
        module: Module,
        live_slot: int,
        input_slots: Mapping[Hashable, int],
        report: InputListener,
    ) -> None:
        self.module = module
        self.name = str(module.ref)
        self.live_slot = live_slot
        self.inputs = [False] * len(input_slots)
        self.timeout_ns = round(module.timeout * 1e9)
        self.data_from: int | None = None
        """When its data was asked for, or None while it has none to believe."""
        self._newest: int | None = None
        self._input_keys, self._input_slots = list(input_slots), list(input_slots.values())
        self._report = report

    def take_over(self, earlier: Self) -> None:
        """Goes on where the same device stands under another wiring. A new input starts at 0."""
        levels = dict(zip(earlier._input_keys, earlier.inputs, strict=True))
        for index, key in enumerate(self._input_keys):
            self._set_input(index, levels.get(key, False))
        self.data_from, self._newest = earlier.data_from, earlier._newest
        if self.data_from is not None:
            self._report(self.live_slot, True)

    def silence(self) -> None:
        """Its slots are those of an earlier program, so it must not be heard again."""
        self._report = lambda slot, level: None

    def is_fresh(self, now_ns: int) -> bool:
        return self.data_from is not None and now_ns - self.data_from <= self.timeout_ns

    def age_ns(self, now_ns: int) -> int | None:
        """Of the newest data that it ever gave."""
        return None if self._newest is None else now_ns - self._newest

    def expire(self) -> None:
        """Its data has grown older than its timeout."""
        self._disbelieve()

    def forget(self) -> None:
        """Disowns all that it has heard, and whatever is on its way."""
        self._disbelieve()

    def _disbelieve(self) -> None:
        if self.data_from is not None:
            self.data_from = None
            self._report(self.live_slot, False)

    def _set_input(self, index: int, level: bool) -> None:
        if level != self.inputs[index]:
            self.inputs[index] = level
            self._report(self._input_slots[index], level)


class PushingPlc(FieldModule):
    """Its inputs count only while its heartbeat register keeps changing."""

    def __init__(
        self,
        module: Module,
        live_slot: int,
        input_slots: Mapping[Hashable, int],
        report: InputListener,
    ) -> None:
        super().__init__(module, live_slot, input_slots, report)
        self.heartbeat = 0
        self._written_at = [0] * len(self.inputs)
        self._void_before = 0
        self._next_beat_is_old = False

    def take_over(self, earlier: Self) -> None:
        super().take_over(earlier)
        times = dict(zip(earlier._input_keys, earlier._written_at, strict=True))
        self._written_at = [times.get(key, 0) for key in self._input_keys]
        self.heartbeat, self._void_before = earlier.heartbeat, earlier._void_before
        self._next_beat_is_old = earlier._next_beat_is_old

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
            self._report(self.live_slot, True)
        self.data_from = self._newest = now
        self._void_before = now + self.timeout_ns

    def forget(self) -> None:
        # What the PLC sent while we were frozen is still in the socket, and will look new.
        super().forget()
        self._next_beat_is_old = True
