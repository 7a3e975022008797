"""The record of a checkout: a CSV file, format 1, to which each result is added at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from consenso.base.files.spreadsheet import Sheet, to_csv
from consenso.base.files.text import append_lines, read_text, replace_text
from consenso.base.keywords import choose
from consenso.base.names import Ref
from consenso.base.problems import Mistake
from consenso.base.wording import say
from consenso.kernel.declarations import Terminal
from consenso.kernel.wiring.channels import Channel, ChannelRole
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.kernel.wiring.modules import Module
from consenso.logic.registers import bit_of
from consenso.logic.wiring.io_list import spell_place
from consenso.logic.wiring.lists import is_unwritten, require_format

FORMAT = 1
NEEDED = ("element", "terminal", "channel", "result")
COLUMNS = (
    "time",
    "tester",
    "element",
    "terminal",
    "direction",
    "channel",
    "result",
    "detail",
    "format",
)


class WireResult(StrEnum):
    OK = "ok"
    INVERTED = "inverted"
    CROSSED = "crossed"
    BRIDGED = "bridged"
    DEAD = "dead"
    SKIPPED = "skipped"
    UNTESTED = "untested"


class WireFinding(NamedTuple):
    result: WireResult
    detail: str = ""


@dataclass(frozen=True)
class Checkpoint:
    """One terminal, or the sixteen that make a number."""

    element: Ref
    name: str
    terminals: tuple[Terminal, ...]
    channels: tuple[Channel, ...]
    module: Module
    """The one that carries it."""

    def __str__(self) -> str:
        return f"{self.element} {self.name}"

    @property
    def is_output(self) -> bool:
        return self.channels[0].role is ChannelRole.OUTPUT

    @property
    def is_number(self) -> bool:
        return len(self.terminals) > 1

    @property
    def meaning(self) -> str:
        return say(self.terminals[0].about)

    @property
    def place(self) -> str:
        """A result holds only while this stays the same."""
        reached = f"{self.module.address} unit {self.module.unit}"
        return f"{spell_place(self.channels[:1] if self.is_number else self.channels)} at {reached}"


def checkpoints(wirings: Iterable[ModuleWiring]) -> Iterator[Checkpoint]:
    """Module by module, in the order of the wiring list, with the inputs first."""
    polled = [wiring for wiring in wirings if wiring.module.address]
    modules = {wiring.module.ref: wiring.module for wiring in polled}
    terminals = {end.wire: end for wiring in polled for end in (*wiring.inputs, *wiring.outputs)}
    grouped: dict[tuple[Ref, str], list[Channel]] = defaultdict(list)
    for wiring in polled:
        for channel in sorted(wiring.channels, key=lambda channel: channel.is_written):
            element, name = channel.wire
            if channel.role is not ChannelRole.HEARTBEAT:
                number = name if bit_of(name) is None else name.partition(".")[0]
                grouped[element, number].append(channel)
    for (element, name), channels in grouped.items():
        channels.sort(
            key=lambda channel: (
                channel.role is not ChannelRole.INPUT,
                bit_of(channel.wire[1]) or 0,
            )
        )
        own = tuple(dict.fromkeys(terminals[channel.wire] for channel in channels))
        yield Checkpoint(element, name, own, tuple(channels), modules[channels[0].module])


class CheckoutRecord:
    def __init__(self, path: Path, tester: str) -> None:
        """Raises InvalidFile if the file is there, and is not a record."""
        self.path, self._tester = path, tester
        self._latest: dict[tuple[str, str], tuple[str, WireFinding]] = {}
        self._sheet = None if is_unwritten(path) else self._read()

    def finding(self, point: Checkpoint) -> WireFinding:
        place, finding = self._latest.get((point.element.path, point.name), ("", None))
        return finding if finding and place == point.place else WireFinding(WireResult.UNTESTED)

    def begin(self) -> None:
        """So that a file which cannot be written is found out before any work is done."""
        if self._sheet is None:
            replace_text(self.path, to_csv(COLUMNS, []))
            self._sheet = self._read()

    def add(self, point: Checkpoint, finding: WireFinding) -> None:
        assert self._sheet is not None, "begin comes first"
        now = datetime.now().astimezone().isoformat(timespec="seconds")
        row = {"time": now, "tester": self._tester, **entry(point, finding), "format": FORMAT}
        append_lines(self.path, self._sheet.lines_for([row]))
        self._latest[point.element.path, point.name] = point.place, finding

    def _read(self) -> Sheet:
        sheet = Sheet(str(self.path), read_text(self.path), COLUMNS, NEEDED)
        for line, row in sheet.rows():
            require_format(sheet, line, row, FORMAT)
            try:
                result = WireResult(choose(row["result"], list(WireResult), "result"))
            except Mistake as mistake:
                sheet.report(line, mistake.message, mistake.mend, row["element"])
            else:
                finding = WireFinding(result, row.get("detail", ""))
                self._latest[row["element"], row["terminal"]] = row["channel"], finding
        sheet.raise_problems()
        return sheet


def entry(point: Checkpoint, finding: WireFinding) -> dict[str, str]:
    return {
        "element": point.element.path,
        "terminal": point.name,
        "direction": "output" if point.is_output else "input",
        "channel": point.place,
        **finding._asdict(),
    }
