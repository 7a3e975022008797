"""Finds entries in a journal: a state folder, or one of its files. Puts them into words."""

from __future__ import annotations

import contextlib
import sqlite3
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from consenso.base.names import Kind, fold
from consenso.base.problems import UsageError
from consenso.base.wording import say
from consenso.controller.journal.folder import journal_files
from consenso.controller.journal.reader import Damaged, Reader
from consenso.controller.journal.records import EntryType, JournalEntry, reason_of

Complain = Callable[[str], None]


class Place(NamedTuple):
    file: str
    id: int


@dataclass(frozen=True)
class Query:
    """An entry must match each part that is given, and any one of its values."""

    since: float | None = None
    until: float | None = None
    elements: Collection[str] = ()
    """Each an area, `Area/Kind`, `Area/Id` or `Area/Kind/Id`."""
    users: Collection[str] = ()
    types: Collection[EntryType] = ()

    def as_sql(self) -> tuple[str, list[object]]:
        parts: list[tuple[str, Sequence[object]]] = [
            ("time >= ?", [] if self.since is None else [self.since]),
            ("time <= ?", [] if self.until is None else [self.until]),
            ("element GLOB ?", [glob for name in self.elements for glob in patterns(name)]),
            ("user = ?", list(self.users)),
            ("type = ?", list(map(str, self.types))),
        ]
        tests = (f"({' OR '.join([test] * len(values))})" for test, values in parts if values)
        return " AND ".join(tests) or "1", [value for _, values in parts for value in values]

    def overlaps(self, earliest: float, latest: float) -> bool:
        too_old = self.since is not None and latest < self.since
        return not too_old and (self.until is None or earliest <= self.until)


def patterns(name: str) -> list[str]:
    """The globs that match the paths of the elements of that name."""
    area, *rest = ("".join(f"[{c}]" if c in "*?[" else c for c in part) for part in name.split("/"))
    if not rest:
        return [f"{area}/*"]
    kind = next((kind for kind in Kind if fold(kind) == fold(rest[0])), rest[0])
    if len(rest) == 1:
        return [f"{area}/*/{rest[0]}", f"{area}/{kind}/*"]
    return ["/".join([area, kind, *rest[1:]])]


def files_at(path: Path) -> list[Path]:
    """Oldest first."""
    try:
        files = [path] if path.is_file() else journal_files(path)
    except OSError as error:
        raise UsageError(f"cannot read a journal in {path}: {error.strerror}") from None
    if not files:
        raise UsageError(f"there is no journal in {path}")
    return files


@contextlib.contextmanager
def tolerating(path: Path, complain: Complain) -> Iterator[None]:
    """One bad file does not hide the others."""
    try:
        yield
    except (Damaged, OSError, sqlite3.Error) as error:
        # The daemon may have just deleted it, to keep within its limit.
        if path.exists():
            complain(f"cannot read {path}: {error}")


def find_entries(
    files: Sequence[Path], query: Query, complain: Complain, newest_first: bool = False
) -> Iterator[JournalEntry]:
    return (entry for _, entry in find_placed(files, query, complain, newest_first))


def find_placed(
    files: Sequence[Path],
    query: Query,
    complain: Complain,
    newest_first: bool = False,
    after: Place | None = None,
) -> Generator[tuple[Place, JournalEntry], None, None]:
    """Each entry with its place, from which a later search can go on."""
    where, values = query.as_sql()
    for path in reversed(files) if newest_first else files:
        if after and (path.name > after.file if newest_first else path.name < after.file):
            continue
        after_id = after.id if after and after.file == path.name else None
        with tolerating(path, complain), Reader(path) as reader:
            reader.origin()
            if query.overlaps(*reader.span()):
                for id_, entry in reader.entries(where, values, newest_first, after_id):
                    yield Place(path.name, id_), _worded(entry)


def _worded(entry: JournalEntry) -> JournalEntry:
    """A refusal, an alarm or a note gets both `code` and `message`, whichever was stored."""
    if entry.detail is None or (why := reason_of(entry)) is None:
        return entry
    return entry._replace(detail={**entry.detail, "code": why.code, "message": say(why)})
