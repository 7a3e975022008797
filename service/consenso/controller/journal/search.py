"""Finds entries in a journal: a state folder, or one of its files."""

from __future__ import annotations

import contextlib
import fnmatch
import sqlite3
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from consenso.assurance.replay.replaying import logic_of
from consenso.base.names import Kind, fold
from consenso.base.problems import Mistake, UsageError, suggest
from consenso.controller.journal.folder import journal_files
from consenso.controller.journal.reader import Damaged, Reader
from consenso.controller.journal.records import EntryType, JournalEntry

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
            ("element GLOB ?", [one for name in self.elements for one in _patterns(name)]),
            ("user = ?", list(self.users)),
            ("type = ?", list(map(str, self.types))),
        ]
        tests = (f"({' OR '.join([test] * len(values))})" for test, values in parts if values)
        return " AND ".join(tests) or "1", [value for _, values in parts for value in values]

    def overlaps(self, earliest: float, latest: float) -> bool:
        too_old = self.since is not None and latest < self.since
        return not too_old and (self.until is None or earliest <= self.until)


def _patterns(name: str) -> list[str]:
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
                    yield Place(path.name, id_), entry


def require_known(files: Sequence[Path], names: Collection[str]) -> None:
    """A misspelt element must not read as one to which nothing happened."""
    for name in names:
        query = Query(elements=[name])
        if any(find_entries(files, query, lambda _: None, newest_first=True)):
            continue
        with tolerating(files[-1], lambda _: None), Reader(files[-1]) as reader:
            known = logic_of(reader.origin()).elements
            paths = [ref.path for ref in known]
            if not any(fnmatch.filter(paths, pattern) for pattern in _patterns(name)):
                choices = (str(ref) if "/" in name else ref.area for ref in known)
                raise Mistake(f"the journal knows no element '{name}'", suggest(name, choices))
