"""What became of recent commands, so that one that is sent again after a restart is not redone."""

from __future__ import annotations

import contextlib
import itertools
import sqlite3
from collections.abc import Generator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from consenso.controller.journal.reader import Damaged, Reader
from consenso.controller.journal.records import JournalEntry, reason_of
from consenso.kernel.commands import Verdict
from consenso.kernel.declarations import Value
from consenso.protocol.commands import REMEMBERED_IDS


class PastCommand(NamedTuple):
    id: str
    scan: int
    time: float
    user: str
    path: str
    """`Area/Kind/Id/Command`."""
    arguments: Mapping[str, Value]
    verdict: Verdict


def past_commands(files: Sequence[Path]) -> list[PastCommand]:
    """The last ones that had an id, oldest first."""
    with contextlib.closing(_newest_first(files)) as found:
        return list(itertools.islice(found, REMEMBERED_IDS))[::-1]


def _newest_first(files: Sequence[Path]) -> Generator[PastCommand, None, None]:
    for path in reversed(files):
        # An old file that cannot be read is no reason not to start.
        with contextlib.suppress(Damaged, OSError, sqlite3.Error), Reader(path) as reader:
            if reader.format > 1:
                where = """type = 'command' AND instr(detail, '"id": ')"""
                for _, entry in reader.entries(where, newest_first=True):
                    if entry.detail and "id" in entry.detail:
                        yield as_past(entry, entry.detail)


def as_past(entry: JournalEntry, detail: Mapping[str, Any]) -> PastCommand:
    why = reason_of(entry)
    verdict = Verdict.refused(why) if why and not entry.value else Verdict.granted()
    path, arguments = f"{entry.element}/{entry.name}", detail.get("arguments", {})
    return PastCommand(detail["id"], entry.scan, entry.time, entry.user, path, arguments, verdict)
