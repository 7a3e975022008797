"""What a journal holds."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from consenso.base.keywords import Keyword
from consenso.kernel.declarations import Logic
from consenso.kernel.ladder import Program, State

Name = tuple[str, str]
"""An element's path, which is empty for the controller itself, and one of its members."""


class EntryType(Keyword):
    INPUT = "input"
    OUTPUT = "output"
    COMMAND = "command"
    ALARM = "alarm"
    NOTE = "note"


class JournalEntry(NamedTuple):
    scan: int
    time: float
    """Unix seconds, by the wall clock. It may jump, so the order is that of `scan`."""
    type: EntryType
    element: str
    name: str
    value: bool | None = None
    """The terminal's level, whether the alarm is active, or whether the command was accepted."""
    user: str = ""
    detail: Mapping[str, Any] | None = None


class ScanMark(NamedTuple):
    """A scan that changed something. The others change nothing, so a replay needs none of them."""

    scan: int
    time: float
    clock_ns: int
    checksum: int
    """Of every relay after it."""


class Origin(NamedTuple):
    """The program that a file records."""

    plant: str
    plant_text: str
    fingerprint: str
    release: str
    area: str = ""
    """The station, if the program is its share of the plant."""


@dataclass(frozen=True)
class Snapshot:
    """The state after a scan. Counters go by name, so that they outlive a change of plant."""

    scan: int
    time: float
    relays: bytes
    counts: Mapping[str, int]
    timer_starts: Sequence[int | None] = ()
    kept: Mapping[str, Any] = field(default_factory=dict)
    """What is not vital but should also come back, as JSON."""

    def state(self, program: Program) -> State:
        return State(
            bytearray(self.relays),
            list(self.timer_starts) or [None] * program.timer_count,
            [self.counts.get(counter.name, 0) for counter in program.counters],
        )

    @classmethod
    def blank(cls, program: Program, scan: int, time: float, counts: Mapping[str, int]) -> Self:
        return cls(scan, time, bytes(len(program.relays)), counts)


def input_names(logic: Logic) -> dict[int, Name]:
    """Every input by its slot, except those that stand for a command."""
    commands = logic.commands().values()
    asked = {c.request.slot for c in commands} | {
        a.relay.slot for c in commands for a in c.arguments
    }
    names = {one.slot: ("", one.name) for one in logic.program.inputs if one.slot not in asked}
    names |= {live.slot: (ref.path, "Live") for ref, live in logic.module_live.items()}
    for element in logic.elements.values():
        names |= {one.relay.slot: (element.ref.path, one.name) for one in element.inputs}
    return names


def output_names(logic: Logic) -> dict[int, Name]:
    elements = logic.elements.values()
    return {one.relay.slot: (e.ref.path, one.name) for e in elements for one in e.outputs}
