"""Runs a journal's inputs and commands through the program again, and compares what comes out."""

from __future__ import annotations

import functools
import itertools
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from consenso.assurance.replay.programs import logic_of
from consenso.controller.journal.bits import pack, with_levels
from consenso.controller.journal.reader import Damaged, Reader
from consenso.controller.journal.records import (
    EntryType,
    JournalEntry,
    ScanMark,
    input_names,
    output_names,
)
from consenso.kernel.commands import Request
from consenso.kernel.scan import Machine, ScanInput


@dataclass(frozen=True)
class ReplayDifference:
    scan: int
    time: float
    element: str
    name: str
    recorded: str
    replayed: str


class Replay:
    """One file. `scan` and `time` say how far it has got, and `machine` is as it was then."""

    def __init__(self, reader: Reader) -> None:
        self.logic = logic = logic_of(reader)
        first, self.last = reader.state("first"), reader.state("last")
        self.machine = Machine(logic, first.state(logic.program), first.scan)
        self.scan, self.time = first.scan, first.time
        self.scans = self.commands = self.output_changes = 0
        self._reader = reader
        self._commands = logic.commands()
        self._inputs = {name: slot for slot, name in input_names(logic).items()}
        self._outputs = output_names(logic)
        self._output_slots = {name: slot for slot, name in self._outputs.items()}
        self._recorded = {slot: self.machine.relays[slot] == 1 for slot in self._outputs}
        self._bits = first.bits

    def run(
        self, last_scan: int | None = None, last_time: float | None = None
    ) -> list[ReplayDifference]:
        """Stops at the first scan that differs, since all later ones would follow from it."""
        for mark, entries in self._scans():
            if (last_scan is not None and mark.scan > last_scan) or (
                last_time is not None and mark.time > last_time
            ):
                return []
            try:
                differences = list(self._step(mark, entries))
            except KeyError as unknown:
                raise Damaged(f"scan {mark.scan} names {unknown}, which its plant lacks") from None
            if differences:
                return differences
        if pack(bytes(self.machine.relays)) != self.last.bits:
            return [
                ReplayDifference(self.last.scan, self.last.time, "", "state", "saved", "another")
            ]
        counts = self.last.state(self.logic.program).counts
        return [
            ReplayDifference(
                self.last.scan, self.last.time, "", counter.name, str(saved), str(ours)
            )
            for counter, saved, ours in zip(
                self.logic.program.counters, counts, self.machine.counts, strict=True
            )
            if saved != ours
        ]

    def _scans(self) -> Iterator[tuple[ScanMark, list[JournalEntry]]]:
        """As far as the state that was read at the start: the daemon may be writing on."""
        entries = (entry for _, entry in self._reader.entries("type NOT IN ('note', 'alarm')"))
        groups = itertools.groupby(entries, key=lambda entry: entry.scan)
        scan, group = next(groups, (None, iter(())))
        for mark in self._reader.marks(self.last.scan):
            while scan is not None and scan < mark.scan:
                scan, group = next(groups, (None, iter(())))
            yield mark, list(group) if scan == mark.scan else []

    def _step(self, mark: ScanMark, entries: Sequence[JournalEntry]) -> Iterator[ReplayDifference]:
        relays, inputs, outputs, orders, requests = self.machine.relays, {}, {}, [], []
        for entry in entries:
            name, detail = (entry.element, entry.name), entry.detail or {}
            if entry.type is EntryType.INPUT:
                inputs[self._inputs[name]] = bool(entry.value)
            elif entry.type is EntryType.OUTPUT:
                outputs[self._output_slots[name]] = bool(entry.value)
                self.output_changes += 1
            elif entry.type is EntryType.COMMAND and detail.get("scanned"):
                orders.append(entry)
                requests.append(Request(self._commands["/".join(name)], detail["arguments"]))
        restarts = inputs.get(self.logic.restart.slot, relays[self.logic.restart.slot] == 1)
        result = self.machine.step(ScanInput(mark.clock_ns, inputs, requests, restarts))
        self._recorded |= outputs
        self._bits = with_levels(self._bits, result.relays)
        self.scan, self.time = mark.scan, mark.time
        self.scans += 1
        self.commands += len(orders)

        differ = functools.partial(ReplayDifference, mark.scan, mark.time)
        words = ("refused", "accepted")
        for order, verdict in zip(orders, result.verdicts, strict=True):
            if order.value != verdict.accepted:
                yield differ(
                    order.element, order.name, words[bool(order.value)], words[verdict.accepted]
                )
        for slot in sorted(outputs.keys() | (result.relays.keys() & self._outputs.keys())):
            if relays[slot] != (recorded := self._recorded[slot]):
                yield differ(*self._outputs[slot], f"{recorded:d}", f"{relays[slot]:d}")
        checksum = zlib.crc32(relays if self._reader.format == 1 else self._bits)
        if checksum != mark.checksum:
            yield differ("", "checksum of the relays", str(mark.checksum), str(checksum))
