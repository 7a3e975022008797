"""Turns scans into the journal's records. A scan that changes nothing costs three comparisons."""

from __future__ import annotations

import time
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from consenso.controller.journal.records import (
    EntryType,
    JournalEntry,
    ScanMark,
    Snapshot,
    input_names,
    output_names,
)
from consenso.controller.journal.writer import Writer
from consenso.kernel.commands import Request, Verdict
from consenso.kernel.declarations import Logic
from consenso.kernel.ladder import State

MAX_BACKLOG = 100_000
"""Records that wait for a failing disk. Beyond this only commands and notes do, as many again."""
PROBE_EVERY_NS = 10_000_000_000


class UserRequest(NamedTuple):
    request: Request
    user: str


class Recorder:
    def __init__(self, logic: Logic, writer: Writer, start: Snapshot) -> None:
        self.scan = start.scan
        self._logic = logic
        self._writer = writer
        self._snapshot = start
        self._before = start.state(logic.program)
        self._kept = start.kept
        self._notes: list[JournalEntry] = []
        self._written_at = 0
        self._gap_from: int | None = None
        self._inputs, self._outputs = input_names(logic), output_names(logic)

    @property
    def recorded(self) -> int:
        """The last scan that went to the writer. Those since then have changed nothing."""
        return self._snapshot.scan

    def keep(self, kept: Mapping[str, Any]) -> None:
        """Saved with the next scan."""
        self._kept = kept

    def add(self, entry: JournalEntry) -> None:
        """Something that changed no relay. It is written with the next scan."""
        self._notes.append(entry)

    def note(self, name: str, **detail: Any) -> None:
        self.add(JournalEntry(self.scan, time.time(), EntryType.NOTE, "", name, None, "", detail))

    def finish(self) -> None:
        """Writes what no scan will follow."""
        if self._gap_from is None:
            last = replace(self._snapshot, scan=self.scan, time=time.time(), kept=self._kept)
            self._writer.put(self._notes, None, last)
        else:
            self._put_aside(self._notes)

    def record(
        self, state: State, now_ns: int, orders: Sequence[UserRequest], verdicts: Sequence[Verdict]
    ) -> None:
        """Call after every scan."""
        if self._gap_from is not None and self._writer.is_idle:
            self._end_gap()
        self.scan += 1
        news = orders or self._notes or state.relays[self._logic.restart.slot]
        if news or state != self._before or self._kept is not self._snapshot.kept:
            self._record(state, now_ns, orders, verdicts)
        elif self._gap_from is None and now_ns - self._written_at >= PROBE_EVERY_NS:
            # A disk that has failed should be known of before a train needs it.
            self._snapshot = replace(self._snapshot, scan=self.scan, time=time.time())
            self._writer.put((), None, self._snapshot)
            self._written_at = now_ns

    def _record(
        self, state: State, now_ns: int, orders: Sequence[UserRequest], verdicts: Sequence[Verdict]
    ) -> None:
        now, relays, counts = time.time(), bytes(state.relays), self._snapshot.counts
        if state.counts != self._before.counts:
            counters = self._logic.program.counters
            counts = {**counts, **{c.name: n for c in counters if (n := state.counts[c.index])}}
        changed = list(_differences(relays, self._snapshot.relays))
        self._before = State(state.relays.copy(), state.timer_starts.copy(), state.counts.copy())
        timers = self._before.timer_starts
        self._snapshot = Snapshot(self.scan, now, relays, counts, timers, self._kept)
        self._written_at = now_ns

        inputs, outputs = (
            [
                JournalEntry(self.scan, now, type_, *names[slot], state.relays[slot] == 1)
                for slot in changed
                if slot in names
            ]
            for type_, names in ((EntryType.INPUT, self._inputs), (EntryType.OUTPUT, self._outputs))
        )
        commands = [self._command(now, *pair) for pair in zip(orders, verdicts, strict=True)]
        notes, self._notes = self._notes, []
        if self._gap_from is None and self._writer.backlog > MAX_BACKLOG:
            self._gap_from = self.scan
        if self._gap_from is None:
            mark = ScanMark(self.scan, now, now_ns, zlib.crc32(relays))
            self._writer.put([*notes, *inputs, *commands, *outputs], mark, self._snapshot)
        else:
            self._put_aside([*notes, *commands])

    def _command(self, now: float, order: UserRequest, verdict: Verdict) -> JournalEntry:
        command = order.request.command
        detail: dict[str, Any] = {"arguments": dict(order.request.arguments), "scanned": True}
        if not verdict.accepted:
            detail |= {"rule": verdict.rule, "message": verdict.message}
        name = command.element.path, command.name
        return JournalEntry(
            self.scan, now, EntryType.COMMAND, *name, verdict.accepted, order.user, detail
        )

    def _put_aside(self, entries: Sequence[JournalEntry]) -> None:
        if self._writer.backlog <= 2 * MAX_BACKLOG:
            self._writer.put(entries)

    def _end_gap(self) -> None:
        self._writer.skip_to(replace(self._snapshot, scan=self.scan))
        message = f"scans {self._gap_from} to {self.scan} were lost while the disk was failing"
        self._gap_from = None
        self.note("Gap", message=message)


def _differences(ours: bytes, theirs: bytes) -> Iterator[int]:
    """The slots that differ, found without a Python loop over all of them."""
    flipped = (int.from_bytes(ours) ^ int.from_bytes(theirs)).to_bytes(len(ours))
    slot = -1
    while (slot := flipped.find(1, slot + 1)) >= 0:
        yield slot
