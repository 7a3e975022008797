"""Runs a journal's inputs and commands through the program again, and compares what comes out."""

from __future__ import annotations

import functools
import itertools
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from consenso.base.problems import InvalidFile
from consenso.controller.journal.fingerprint import fingerprint
from consenso.controller.journal.reader import Damaged, Reader
from consenso.controller.journal.records import (
    EntryType,
    JournalEntry,
    Origin,
    ScanMark,
    input_names,
    output_names,
)
from consenso.controller.journal.upgrade import earlier_logic
from consenso.kernel.commands import Request
from consenso.kernel.declarations import Logic
from consenso.kernel.scan import Machine, ScanInput
from consenso.logic.rules.build import build_logic
from consenso.plant.areas import share
from consenso.plant.model import parse_plant


@dataclass(frozen=True)
class Difference:
    scan: int
    time: float
    element: str
    name: str
    recorded: str
    replayed: str


@functools.lru_cache(maxsize=2)
def logic_of(origin: Origin) -> Logic:
    """A file carries its plant, and its fingerprint tells which edition of the rules it ran."""
    other_release = f"Replay it with release {origin.release}, which wrote it"
    try:
        plant = share(parse_plant(origin.plant_text), origin.area or None)
        logic = build_logic(plant)
    except InvalidFile:
        raise Damaged(f"the plant in it does not load. {other_release}") from None
    if fingerprint(logic.program) == origin.fingerprint:
        return logic
    if earlier := earlier_logic(plant, origin.fingerprint):
        return earlier
    raise Damaged(f"this release makes another program of its plant. {other_release}")


class Replay:
    """One file. `scan` and `time` say how far it has got, and `machine` is as it was then."""

    def __init__(self, reader: Reader) -> None:
        self.logic = logic = logic_of(reader.origin())
        first, self.last = reader.state("first"), reader.state("last")
        self.machine = Machine(logic, first.state(logic.program), first.scan)
        self.scan, self.time = first.scan, first.time
        self.scans = self.commands = self.output_changes = 0
        self._reader = reader
        self._commands = logic.commands()
        self._inputs = {name: slot for slot, name in input_names(logic).items()}
        self._outputs = output_names(logic)
        self._recorded = {name: first.relays[slot] == 1 for slot, name in self._outputs.items()}

    def run(self, last_scan: int | None = None, last_time: float | None = None) -> list[Difference]:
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
        if bytes(self.machine.relays) != self.last.relays:
            return [Difference(self.last.scan, self.last.time, "", "state", "saved", "another")]
        counts = self.last.state(self.logic.program).counts
        return [
            Difference(self.last.scan, self.last.time, "", counter.name, str(saved), str(ours))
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

    def _step(self, mark: ScanMark, entries: Sequence[JournalEntry]) -> Iterator[Difference]:
        relays, inputs, orders, requests = self.machine.relays, {}, [], []
        for entry in entries:
            name, detail = (entry.element, entry.name), entry.detail or {}
            if entry.type is EntryType.INPUT:
                inputs[self._inputs[name]] = bool(entry.value)
            elif entry.type is EntryType.OUTPUT:
                self._recorded[name] = bool(entry.value)
                self.output_changes += 1
            elif entry.type is EntryType.COMMAND and detail.get("scanned"):
                orders.append(entry)
                requests.append(Request(self._commands["/".join(name)], detail["arguments"]))
        restarts = inputs.get(self.logic.restart.slot, relays[self.logic.restart.slot] == 1)
        verdicts = self.machine.step(ScanInput(mark.clock_ns, inputs, requests, restarts)).verdicts
        self.scan, self.time = mark.scan, mark.time
        self.scans += 1
        self.commands += len(orders)

        differ = functools.partial(Difference, mark.scan, mark.time)
        words = ("refused", "accepted")
        for order, verdict in zip(orders, verdicts, strict=True):
            if order.value != verdict.accepted:
                yield differ(
                    order.element, order.name, words[bool(order.value)], words[verdict.accepted]
                )
        for slot, name in self._outputs.items():
            if relays[slot] != self._recorded[name]:
                yield differ(*name, f"{self._recorded[name]:d}", f"{relays[slot]:d}")
        if (checksum := zlib.crc32(bytes(relays))) != mark.checksum:
            yield differ("", "checksum of the relays", str(mark.checksum), str(checksum))
