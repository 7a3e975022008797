"""A program with its state, and the one function that changes that state."""

from __future__ import annotations

import sys
from collections.abc import Collection, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING

from consenso.base.reasons import reason
from consenso.kernel.channels.by_change import IDLE, ByChange, Changes
from consenso.kernel.commands import Verdict
from consenso.kernel.declarations import Logic
from consenso.kernel.ladder.program import State
from consenso.kernel.ladder.tables import NO_WRITER
from consenso.kernel.scan.comparison import compare
from consenso.kernel.scan.events import Disagreement, ScanInput, ScanResult
from consenso.kernel.scan.outputs import OutputImage
from consenso.kernel.scan.verdicts import request_slots, verdicts_of

if TYPE_CHECKING:
    from consenso.kernel.channels.every_rung import EveryRung


def second_channel_trouble() -> str:
    """Why this computer cannot run channel B. Empty if it can."""
    if sys.byteorder != "little":
        return "WebAssembly's numbers are little-endian, and this processor's are not"
    try:
        from consenso.kernel.channels import every_rung

        every_rung.try_out()
    # It has no build for this processor, or the system allows no memory to be made executable.
    except Exception as error:
        return f"wasmtime cannot be used: {_cause(error)}"
    return ""


class Machine:
    """`relays`, `counts` and `outputs` are read-only windows, which follow every step.

    Once the channels have disagreed, neither can be believed, and this machine drives nothing
    again. Its owner may make a new one, from the last state on which they agreed.
    """

    def __init__(
        self, logic: Logic, start: State | None = None, scan: int = 0, *, two_channels: bool = False
    ) -> None:
        self.logic = logic
        self.scan = scan
        """The number of the last scan."""
        self.disagreement: Disagreement | None = None
        start, self._tables = start or logic.program.initial_state(), logic.program.tables
        self.channel_a = ByChange(self._tables, logic.program.reader_index, start)
        terminals = (output for element in logic.elements.values() for output in element.outputs)
        self._image = OutputImage(terminals)
        self.channel_b: EveryRung | None = None
        if two_channels:
            from consenso.kernel.channels import every_rung

            self.channel_b = every_rung.EveryRung(self._tables, start, self._image.levels)
        self.relays = memoryview(self.channel_a.relays).toreadonly()
        self.counts = memoryview(self.channel_a.counts).toreadonly()
        self.outputs: Mapping[int, bool] = MappingProxyType(self._image.levels)

    @property
    def next_due_ns(self) -> int | None:
        """Before this time, a step with no inputs and no requests would move no relay."""
        return IDLE if self.relays[self.logic.restart.slot] else self.channel_a.next_due_ns

    @property
    def awaited_scan(self) -> int | None:
        """The earliest scan that must reach the disk before an output can rise."""
        return min(self._image.waiting.values(), default=None)

    def state(self) -> State:
        starts = [None if start == IDLE else start for start in self.channel_a.timer_starts]
        return State(bytearray(self.relays), starts, list(self.counts))

    def shut(self) -> dict[int, bool]:
        """Drops every output between scans, and returns those that were up. No relay moves."""
        return self._image.shut()

    def take_over(self, state: State, scan: int, standing: Collection[int]) -> None:
        """Carries on, with no restart, from where another machine stands after that scan.

        Making a machine is slow, and this is quick. So one can be made beforehand, from a state
        that is nearly right. The `standing` outputs are up in the field, and stay up if their
        coils are. Every other output passes the gate as if it rose in the next scan.
        """
        self.scan = scan
        self.channel_a.load(state)
        if self.channel_b:
            self.channel_b.load(state)
        self._image.take_over(standing, self.relays, scan + 1)

    def step(self, given: ScanInput) -> ScanResult:
        levels = {**given.inputs, self.logic.restart.slot: given.restart}
        if coils := [slot for slot in levels if self._tables.writers[slot] != NO_WRITER]:
            name = self.logic.program.relays[coils[0]].name
            raise ValueError(f"{name} is not an input, so only its rung may write it")
        self.scan += 1
        self.disagreement = self.disagreement or self._damage_since_last_scan()
        if self.disagreement:
            return self._disowned(given, self.disagreement)
        pulses = request_slots(given.requests) if given.requests else []
        asked = levels | dict.fromkeys(pulses, True)

        before, scanned = self._run_channels(given, asked)
        if self.disagreement:
            return self._disowned(given, self.disagreement)

        verdicts = []
        if pulses:
            relays, writers = self.channel_a.relays, self._tables.writers
            verdicts = verdicts_of(given.requests, relays, scanned.relays, writers)
            self._end_pulses(pulses, before)
        durable = self.scan if given.durable is None else given.durable
        moved = [*before.relays, *scanned.relays]
        outputs = self._image.follow(moved, self.relays, self.scan, durable)
        changes = _combined(before, scanned)
        return ScanResult(self.scan, given.now_ns, *changes, outputs, verdicts)

    def _damage_since_last_scan(self) -> Disagreement | None:
        """A bit that flips to the value which it is about to take would hide that change.

        The channels would agree after the scan, and nobody would hear of it. So we also look first.
        """
        if self.channel_b is None:
            return None
        program = self.logic.program
        if found := compare(program, self.channel_a, self.channel_b):
            return found
        if (slot := self._image.astray(self.channel_b.output_levels)) is not None:
            return Disagreement(
                program.relays[slot].name, "otherwise in the output image", str(self.relays[slot])
            )
        return None

    def _run_channels(
        self, given: ScanInput, levels: Mapping[int, bool]
    ) -> tuple[Changes, Changes]:
        """What moved before the rungs were evaluated, and what they moved.

        A damaged channel can fail in any way, so every error counts as a disagreement.
        """
        a, b = self.channel_a, self.channel_b
        before = scanned = Changes({}, {}, {})
        try:
            if given.restart:
                before = a.restart(self.outputs)
            before.relays.update(a.latch(levels))
            scanned = a.scan(given.now_ns)
        except Exception as error:
            if b is None:
                raise
            self.disagreement = Disagreement("", _cause(error), "")
        if b and not self.disagreement:
            try:
                if given.restart:
                    b.restart(self.outputs)
                b.latch(levels)
                b.scan(given.now_ns)
            except Exception as error:
                self.disagreement = Disagreement("", "", _cause(error))
            else:
                self.disagreement = compare(self.logic.program, a, b)
        return before, scanned

    def _end_pulses(self, pulses: list[int], before: Changes) -> None:
        """A request is over with its scan, so it is no part of the state or of the result."""
        dropped = dict.fromkeys(pulses, False)
        self.channel_a.latch(dropped)
        if self.channel_b:
            self.channel_b.latch(dropped)
        for slot in pulses:
            before.relays.pop(slot, None)

    def _disowned(self, given: ScanInput, disagreement: Disagreement) -> ScanResult:
        verdicts = [
            Verdict.refused(reason("channels-disagree", "GEN-2", request.command.element))
            for request in given.requests
        ]
        self.shut()
        # All of them, since the output image itself may be what is damaged.
        outputs = dict(self.outputs)
        return ScanResult(self.scan, given.now_ns, {}, {}, {}, outputs, verdicts, disagreement)


def _cause(error: Exception) -> str:
    """A WebAssembly trap gives its stack first, and its cause in the last line."""
    last_line = str(error).strip().rpartition("\n")[2]
    return f"{type(error).__name__}: {last_line.strip()}"


def _combined(before: Changes, scanned: Changes) -> Changes:
    """A coil that a restart dropped, and its rung then picked up again, has not moved."""
    relays = {**before.relays, **scanned.relays}
    for slot in before.relays.keys() & scanned.relays.keys():
        del relays[slot]
    return Changes(relays, {**before.timer_starts, **scanned.timer_starts}, scanned.counts)
