"""Judges a run by the simulator's record of who wrote what, and by the journals."""

from __future__ import annotations

import bisect
import json
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from consenso.assurance.replay.review import review
from consenso.controller.journal.records import EntryType
from consenso.controller.journal.search import Query, files_at, find_entries
from soak.pair.faults import FAULTS, Expected
from soak.pair.site import HOSTS

SHORTEST_REIGN_S = 0.45
"""Less than any round lasts, and more than a daemon leaves between its writes."""
NEWS_LAG_S = 1.0
_NODES = {host: name for name, host in HOSTS.items()}


@dataclass
class Round:
    fault: str
    active: str
    struck: float
    ended: float = 0.0
    stall: float = 0.0
    """The longest that the soak itself stood still, and with it every cable."""

    @property
    def expected(self) -> Expected:
        return FAULTS[self.fault].expected


class FieldWrite(NamedTuple):
    time: float
    node: str
    module: str
    changed: dict[str, bool]


def read_writes(record: Path) -> list[FieldWrite]:
    with record.open() as lines:
        rows = (row for row in map(json.loads, lines) if "writer" in row)
        return [
            FieldWrite(
                row["time"], _NODES[row["writer"].partition(":")[0]], row["module"], row["changed"]
            )
            for row in rows
        ]


def two_writers(writes: Iterable[FieldWrite]) -> list[float]:
    """When a node wrote to any module in the midst of the other's writes, to any module."""
    found, last_by, writer = [], dict[str, float](), ""
    for write in writes:
        if write.node != writer and write.time - last_by.get(write.node, 0) < SHORTEST_REIGN_S:
            found.append(write.time)
        writer, last_by[write.node] = write.node, write.time
    return found


def spread(seconds: Sequence[float]) -> dict[str, float]:
    if not seconds:
        return {"count": 0}
    middle, worst = (round(1000 * pick(seconds), 1) for pick in (statistics.median, max))
    return {"count": len(seconds), "median_ms": middle, "worst_ms": worst}


class FieldHistory:
    def __init__(self, writes: Sequence[FieldWrite], passed: Sequence[tuple[float, str]]) -> None:
        """`passed` says when a train passed which signal."""
        self._writes, self._passed = writes, passed
        self._times = [write.time for write in writes]
        self._modules = {write.module for write in writes}
        self._changes = [write for write in writes if write.changed]

    def between(self, begin: float, end: float) -> Sequence[FieldWrite]:
        return self._writes[bisect.bisect(self._times, begin) : bisect.bisect(self._times, end)]

    def takeover_time(self, round_: Round) -> float | None:
        """From the fault until the other node has written to every module."""
        waiting = set(self._modules)
        for write in self.between(round_.struck, round_.ended):
            if write.node != round_.active:
                waiting.discard(write.module)
                if not waiting:
                    return write.time - round_.struck
        return None

    def longest_silence(self, round_: Round) -> float:
        """The longest that any module's watchdog went unfed."""
        last, longest = dict[str, float](), 0.0
        for write in self.between(round_.struck - 0.2, round_.ended):
            longest = max(longest, write.time - last.get(write.module, write.time))
            last[write.module] = write.time
        return longest

    def clear_at(self, moment: float) -> int:
        levels: dict[str, bool] = {}
        for write in self._changes:
            if write.time < moment:
                levels |= write.changed
        return sum(level for name, level in levels.items() if name.endswith("/Proceed"))

    def dropped(self, round_: Round) -> list[str]:
        """The signals that were put to stop though no train had passed them."""
        return [
            name
            for write in self.between(round_.struck, round_.ended)
            for name, level in write.changed.items()
            if name.endswith("/Proceed") and not level and not self._was_passed(name, write.time)
        ]

    def delays(self, decided: Iterable[float], output: str) -> list[float]:
        rises = self._rises(output)
        return [rises[bisect.bisect(rises, moment)] - moment for moment in decided]

    def _was_passed(self, output: str, moment: float) -> bool:
        area, _, signal, _ = output.split("/")
        cleared = max(rise for rise in self._rises(output) if rise < moment)
        return any(
            name == f"{area}/{signal}" and cleared < at < moment + NEWS_LAG_S
            for at, name in self._passed
        )

    def _rises(self, output: str) -> list[float]:
        return [write.time for write in self._changes if write.changed.get(output)]


def judge_rounds(rounds: Sequence[Round], field: FieldHistory) -> dict[str, Any]:
    by_fault: dict[str, list[float]] = defaultdict(list)
    silences, missed, slow, unasked, carried = [], [], [], 0, 0
    dropped: dict[bool, list[str]] = {True: [], False: []}
    for number, round_ in enumerate(rounds, 1):
        took, may_stop = field.takeover_time(round_), round_.expected is Expected.STOP
        told = f"round {number} ({round_.fault}; the soak stalled for {round_.stall:.2f} s)"
        dropped[may_stop] += (f"{name} in {told}" for name in field.dropped(round_))
        if not may_stop:
            silences.append(field.longest_silence(round_))
        if round_.expected is not Expected.TAKEOVER:
            unasked += took is not None
        elif took is None:
            missed.append(told)
        else:
            by_fault[round_.fault].append(took)
            slow += [f"{took:.2f} s in {told}"] * (took > 1)
            carried += field.clear_at(round_.struck)
    return {
        "rounds": dict(sorted(Counter(round_.fault for round_ in rounds).items())),
        "takeover": spread([took for times in by_fault.values() for took in times]),
        "takeover_by_fault": {fault: spread(times) for fault, times in sorted(by_fault.items())},
        "takeovers_over_1_s": slow,
        "takeovers_missed": missed,
        "takeovers_in_other_rounds": unasked,
        "soak_stalled": spread([round_.stall for round_ in rounds]),
        "module_unwritten": spread(silences),
        "signals_clear_at_a_takeover": carried,
        "signals_dropped": dropped[False],
        "signals_dropped_with_nobody_to_drive": len(dropped[True]),
    }


def judge_journal(folder: Path) -> tuple[dict[str, Any], dict[str, float]]:
    """How it replays, and by their ids the times of the commands that it shows as accepted."""
    files, unreadable = files_at(folder), list[str]()
    entries = find_entries(files, Query(types=[EntryType.COMMAND]), unreadable.append)
    ids = {
        entry.detail.get("id", ""): entry.time for entry in entries if entry.value and entry.detail
    }
    replay = review(files)
    facts = {"files": replay.files, "scans": replay.scans, "output_changes": replay.output_changes}
    return {"identical": replay.identical and not unreadable, **facts}, ids
