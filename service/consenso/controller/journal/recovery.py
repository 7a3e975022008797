"""GEN-3: the state that a daemon starts from."""

from __future__ import annotations

import contextlib
import sqlite3
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path

from consenso.base.problems import UsageError
from consenso.base.reasons import Reason, reason
from consenso.controller.journal.bits import pack, unpack
from consenso.controller.journal.folder import Folder, journal_files
from consenso.controller.journal.past_commands import PastCommand, past_commands
from consenso.controller.journal.reader import Damaged, Reader
from consenso.controller.journal.records import Origin, Snapshot, blank_snapshot, reason_of
from consenso.controller.journal.unfinished import roll_back
from consenso.kernel.image import Image
from consenso.protocol.carry_over import NEW_RELAY, CarryOver

_RESTORED = reason("start-restored", "")


class Start(StrEnum):
    FIRST = "first"
    RESTORED = "restored"
    DAMAGED = "damaged"
    CHANGED = "changed"


@dataclass(frozen=True)
class Recovery:
    start: Start
    state: Snapshot
    cause: Reason
    file: Path | None = None
    """The one to go on with, if the state comes from a file that carries this very image."""
    damaged: Path | None = None
    """To be set aside, once a newer file holds the restrictive start."""
    commands: Sequence[PastCommand] = ()


def recover(folder: Folder, image: Image, carry_over: CarryOver | None) -> Recovery:
    """Changes no record. Where the locks cannot come back, the counters still do if they can."""
    try:
        files = journal_files(folder.path)
        for path in files:
            roll_back(path)
        return replace(_recover(folder, files, image, carry_over), commands=past_commands(files))
    except (OSError, sqlite3.Error) as error:
        # The state may be sound, so it is not given up.
        raise UsageError(
            f"cannot read the state in {folder.path}: {error}. Is the disk full or read-only?"
        ) from None


def _recover(
    folder: Folder, files: list[Path], image: Image, carry_over: CarryOver | None
) -> Recovery:
    newest, witnessed = files[-1] if files else None, 0
    try:
        witnessed = folder.witnessed()
        if newest is None:
            if witnessed:
                raise Damaged("its journal is gone")
            return Recovery(Start.FIRST, _salvage([], image, 0), reason("start-first", ""))
        with Reader(newest) as reader:
            recorded, last = reader.origin(), reader.state("last")
            reader.verify()
            goes_on = reader.carries(image.data)
            damaged = _not_yet_set_aside(reader, files[:-1])
        if last.scan < witnessed:
            raise Damaged(f"it ends at scan {last.scan}, but had reached scan {witnessed}")
    except Damaged as damage:
        cause = reason("state-damaged", "", path=newest or folder.path, damage=damage)
        return Recovery(Start.DAMAGED, _salvage(files, image, witnessed), cause, damaged=newest)
    if recorded.fingerprint == image.fingerprint:
        return Recovery(Start.RESTORED, last, _RESTORED, newest if goes_on else None, damaged)
    if carry_over and recorded.fingerprint == carry_over.fingerprint:
        return Recovery(Start.RESTORED, _carried(last, carry_over), _RESTORED, damaged=damaged)
    cause = _whose_state(newest, recorded, image)
    return Recovery(Start.CHANGED, _salvage(files, image, last.scan), cause, damaged=damaged)


def _carried(state: Snapshot, carry_over: CarryOver) -> Snapshot:
    """Each relay keeps its value by name. New ones start dropped, and timers start anew."""
    earlier = unpack(state.bits, max(carry_over.slots) + 1)
    relays = bytes(slot != NEW_RELAY and earlier[slot] for slot in carry_over.slots)
    return state._replace(bits=pack(relays), timer_starts=())


def _whose_state(path: Path, recorded: Origin, image: Image) -> Reason:
    if recorded.area != (image.area or ""):
        if recorded.area:
            return reason("state-of-station", "", path=path, station=recorded.area)
        return reason("state-of-whole-plant", "", path=path)
    if recorded.plant_text == image.plant_text:
        return reason("state-of-other-rules", "", path=path, release=recorded.release)
    return reason("state-of-another-plant", "", path=path)


def _not_yet_set_aside(newest: Reader, older: list[Path]) -> Path | None:
    """A file that opens with a damaged start names its cause, which a kill may have left there."""
    for _, opening in newest.entries("id = 1 AND type = 'note'"):
        is_damaged = (opening.detail or {}).get("start") == Start.DAMAGED
        cause = reason_of(opening) if is_damaged and older else None
        if cause and any(older[-1].name in text for _, text in cause.parameters):
            return older[-1]
    return None


def _salvage(files: list[Path], image: Image, scan: int) -> Snapshot:
    blank = blank_snapshot(image.logic.program, scan, time.time())
    for path in reversed(files):
        with contextlib.suppress(Damaged), Reader(path) as reader:
            reader.origin()
            last = reader.state("last")
            return blank._replace(scan=max(scan, last.scan), counts=last.counts, kept=last.kept)
    return blank
