"""GEN-3: the state that a daemon starts from."""

from __future__ import annotations

import contextlib
import sqlite3
import time
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path

from consenso.base.problems import UsageError
from consenso.controller.journal.folder import Folder, journal_files
from consenso.controller.journal.reader import Damaged, Reader
from consenso.controller.journal.records import Origin, Snapshot
from consenso.controller.journal.unfinished import roll_back
from consenso.controller.journal.upgrade import carried_over, earlier_logic
from consenso.kernel.ladder import Program
from consenso.plant.model import Plant


class Start(StrEnum):
    FIRST = "first"
    RESTORED = "restored"
    DAMAGED = "damaged"
    CHANGED = "changed"


@dataclass(frozen=True)
class Recovery:
    start: Start
    state: Snapshot
    file: Path | None
    """The one that was in use. None if its state was carried over into another program."""
    cause: str = ""
    damaged: Path | None = None
    """To be set aside, once a newer file holds the restrictive start."""


def recover(folder: Folder, origin: Origin, plant: Plant, program: Program) -> Recovery:
    """Changes no record. Where the locks cannot come back, the counters still do if they can."""
    try:
        return _recover(folder, origin, plant, program)
    except (OSError, sqlite3.Error) as error:
        # The state may be sound, so it is not given up.
        raise UsageError(
            f"cannot read the state in {folder.path}: {error}. Is the disk full or read-only?"
        ) from None


def _recover(folder: Folder, origin: Origin, plant: Plant, program: Program) -> Recovery:
    files = journal_files(folder.path)
    for path in files:
        roll_back(path)
    newest, witnessed = files[-1] if files else None, 0
    try:
        witnessed = folder.witnessed()
        if newest is None:
            if witnessed:
                raise Damaged("its journal is gone")
            return Recovery(Start.FIRST, Snapshot.blank(program, 0, time.time(), {}), None)
        with Reader(newest) as reader:
            recorded, last = reader.origin(), reader.state("last")
            reader.verify()
            damaged = _not_yet_set_aside(reader, files[:-1])
        if last.scan < witnessed:
            raise Damaged(f"it ends at scan {last.scan}, but had reached scan {witnessed}")
    except Damaged as damage:
        cause = f"the state in {newest or folder.path} cannot be used: {damage}"
        return Recovery(Start.DAMAGED, _salvage(files, program, witnessed), newest, cause, newest)
    if recorded.fingerprint != origin.fingerprint:
        if earlier := earlier_logic(plant, recorded.fingerprint):
            state = carried_over(last, earlier.program, program)
            return Recovery(Start.RESTORED, state, None, damaged=damaged)
        same_file = recorded.plant_text == origin.plant_text
        maker = f"release {recorded.release}, whose rules differ" if same_file else "another plant"
        if recorded.area != origin.area:
            maker = f"station {recorded.area}" if recorded.area else "the whole plant"
        cause = f"the state in {newest} is that of {maker}"
        return Recovery(Start.CHANGED, _salvage(files, program, last.scan), newest, cause, damaged)
    return Recovery(Start.RESTORED, last, newest, damaged=damaged)


def _not_yet_set_aside(newest: Reader, older: list[Path]) -> Path | None:
    """A file that opens with a damaged start names its cause, which a kill may have left there."""
    for _, opening in newest.entries("id = 1 AND type = 'note'"):
        detail = opening.detail or {}
        cause = str(detail.get("message")) if detail.get("start") == Start.DAMAGED else ""
        if older and older[-1].name in cause:
            return older[-1]
    return None


def _salvage(files: list[Path], program: Program, scan: int) -> Snapshot:
    for path in reversed(files):
        with contextlib.suppress(Damaged), Reader(path) as reader:
            reader.origin()
            last = reader.state("last")
            blank = Snapshot.blank(program, max(scan, last.scan), time.time(), last.counts)
            return replace(blank, kept=last.kept)
    return Snapshot.blank(program, scan, time.time(), {})
