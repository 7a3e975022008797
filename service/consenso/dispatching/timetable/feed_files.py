"""The files of a GTFS feed, in a zip or a folder, read row by row within stated limits."""

from __future__ import annotations

import contextlib
import csv
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from operator import itemgetter
from pathlib import Path, PurePath
from typing import IO, NoReturn

from consenso.base.names import printable
from consenso.base.problems import InvalidFile, Problem, UsageError

MAX_FEED_BYTES = 500_000_000
MAX_ROW_CHARACTERS = 100_000
MAX_PROBLEMS = 50
_MAIN_FILES = ("stop_times.txt", "trips.txt", "stops.txt")
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
"""Python unpacks these a little at a time, and never past the size that the zip declares."""
_DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, NotImplementedError, ValueError)

Openers = Mapping[PurePath, Callable[[], IO[bytes]]]


class FeedFiles:
    """Mistakes are collected, each with its file and row, until `raise_problems`."""

    def __init__(self, path: Path, openers: Openers) -> None:
        self.path = path
        self._openers = openers
        self._problems: list[Problem] = []
        folders = {name.parent for name in openers if name.name.lower() in _MAIN_FILES}
        if not folders:
            raise UsageError(f"{path} is not a GTFS feed: it has no {_MAIN_FILES[0]}")
        if len(folders) > 1 and PurePath() not in folders:
            found = ", ".join(sorted(map(str, folders)))
            raise UsageError(f"{path} holds several feeds, in {found}. Give the folder of one.")
        self._folder = min(folders, key=lambda folder: len(folder.parts))
        self._names = {name.name.lower(): name for name in openers if name.parent == self._folder}

    def __contains__(self, file: str) -> bool:
        return file in self._names

    def report(self, file: str, row: int, message: str, mend: str = "", element: str = "") -> None:
        name = self.path / self._names.get(file, self._folder / file)
        where, what, cause = map(printable, (str(name), element, message))
        self._problems.append(Problem(where, row, what, cause, mend))
        if len(self._problems) >= MAX_PROBLEMS:
            self.raise_problems()

    def raise_problems(self) -> None:
        if self._problems:
            raise InvalidFile(self._problems)

    def give_up(self, file: str, row: int, message: str, mend: str) -> NoReturn:
        self.report(file, row, message, mend)
        raise InvalidFile(self._problems)

    def rows(
        self, file: str, needed: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[tuple[int, list[str]]]:
        """Each row's number in the file, and its cells in the columns asked for, stripped."""
        if file not in self:
            self.give_up(file, 1, "the feed lacks this file", "GTFS requires it.")
        with (
            _naming_damage(self.path / self._names[file]),
            self._openers[self._names[file]]() as raw,
        ):
            # Only names can have a stray byte that matters, and they are merely shown.
            text = io.TextIOWrapper(raw, "utf-8-sig", errors="replace", newline="")
            yield from self._picked(file, self._cells(file, text), needed, optional)

    def _picked(
        self,
        file: str,
        rows: Iterator[tuple[int, list[str]]],
        needed: Sequence[str],
        optional: Sequence[str],
    ) -> Iterator[tuple[int, list[str]]]:
        first, typed = next(rows, (1, []))
        if not typed and file not in _MAIN_FILES:
            return
        header = [heading.strip().lower() for heading in typed]
        for column in (*needed, *optional):
            if header.count(column) > 1:
                self.give_up(file, first, f"column '{column}' is given twice", "Remove one.")
        if missing := [f"'{column}'" for column in needed if column not in header]:
            mend = "GTFS files are UTF-8, with commas between cells, and begin with a header."
            self.give_up(file, first, f"there is no column {' or '.join(missing)}", mend)
        width = len(header)
        pick = itemgetter(
            *(header.index(c) if c in header else width for c in (*needed, *optional))
        )
        padding = [""] * (width + 1)
        for row, cells in rows:
            if len(cells) > width and "".join(cells[width:]).strip():
                message = f"the row has {len(cells)} cells, and the header {width}"
                self.report(file, row, message, "Quote a cell that holds a comma.")
            else:
                yield row, list(map(str.strip, pick(cells + padding)))

    def _cells(self, file: str, text: IO[str]) -> Iterator[tuple[int, list[str]]]:
        def lines() -> Iterator[str]:
            while line := text.readline(MAX_ROW_CHARACTERS + 1):
                if len(line) > MAX_ROW_CHARACTERS:
                    raise csv.Error(f"the row is longer than {MAX_ROW_CHARACTERS:,} characters")
                yield line

        reader, row = csv.reader(lines(), skipinitialspace=True), 1
        try:
            for cells in reader:
                # GTFS allows no line break in a cell, so this one has swallowed other rows.
                if reader.line_num > row and any("\n" in c and c.count(",") > 2 for c in cells):
                    raise csv.Error("a quote is not closed")
                if any(cells) and not "".join(cells).isspace():
                    yield row, cells
                row = reader.line_num + 1
        except csv.Error as error:
            self.give_up(file, row, f"not valid CSV: {error}", "Check the file from here on.")


@contextlib.contextmanager
def open_feed(path: Path) -> Iterator[FeedFiles]:
    if path.is_dir():
        with _naming_damage(path):
            near = (file for depth in ("*", "*/*") for file in path.glob(depth))
            files = [f for f in near if f.suffix.lower() == ".txt" and f.is_file()]
            _refuse_if_too_large(path, "holds", sum(file.stat().st_size for file in files))
        yield FeedFiles(path, {f.relative_to(path): partial(_open_file, f) for f in files})
        return
    with _naming_damage(path):
        _refuse_if_too_large(path, "holds", path.stat().st_size)
        archive = zipfile.ZipFile(path)
    with archive:
        yield FeedFiles(path, _members(path, archive))


def _open_file(path: Path) -> IO[bytes]:
    return path.open("rb")


def _members(path: Path, archive: zipfile.ZipFile) -> Openers:
    members = archive.infolist()
    _refuse_if_too_large(path, "unpacks to", sum(member.file_size for member in members))
    names = {PurePath(member.filename.replace("\\", "/")): member for member in members}
    if PurePath("[Content_Types].xml") in names or PurePath("mimetype") in names:
        raise UsageError(f"cannot read {path}: it is a workbook. Save its sheet as CSV.")
    for member in members:
        if member.flag_bits & 1 or member.compress_type not in _BOUNDED_METHODS:
            raise UsageError(
                f"cannot read {path}: {member.filename!r} is encrypted, or packed in an unusual "
                "way. Unpack the zip, and give its folder."
            )
    return {name: partial(archive.open, member) for name, member in names.items()}


def _refuse_if_too_large(path: Path, verb: str, size: int) -> None:
    if size > MAX_FEED_BYTES:
        raise UsageError(
            f"cannot read {path}: it {verb} {size / 1e6:,.0f} MB, and the size limit is "
            f"{MAX_FEED_BYTES // 1_000_000} MB. Cut the feed down to the routes that you need."
        )


@contextlib.contextmanager
def _naming_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        cause = getattr(error, "strerror", None) or f"the zip is damaged ({error})"
        raise UsageError(f"cannot read {path}: {cause}") from None
