"""CSV in which users' text stays text, on the way out and on the way in."""

from __future__ import annotations

import contextlib
import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TextIO

from consenso.base.files.headings import misspelt
from consenso.base.names import fold
from consenso.base.problems import InvalidFile, Problem

MAX_TITLE_LINES = 50
OWN_COLUMNS = "note"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_SEPARATORS = ",;\t|"


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    output = io.StringIO()
    write_csv(output, itertools.chain([header], rows))
    return output.getvalue()


def whole_number(cell: str) -> str:
    """Gives 3 for a cell that a spreadsheet saved as 3.0 or 3,00. Any other is left as it is.

    That includes 3.000, which may be three thousand, and 4.12E+04, which may have lost digits.
    """
    if match := re.fullmatch(r"([0-9])(?:[.,]([0-9]+))?[eE]\+?([0-9]{1,2})", cell):
        digits, length = match[1] + (match[2] or ""), int(match[3]) + 1
        return digits[:length] if len(digits) >= length and not digits[length:].strip("0") else cell
    match = re.fullmatch(r"([0-9]+)[.,]0+", cell)
    return match[1] if match and not re.fullmatch(r"[1-9][0-9]{0,2}[.,]000", cell) else cell


def write_csv(output: TextIO, rows: Iterable[Sequence[object]], separator: str = ",") -> None:
    # The csv module quotes a carriage return only if that is part of its line ending.
    writer = csv.writer(_Newlines(output), delimiter=separator, lineterminator="\r\n")
    writer.writerows([_inert(cell) for cell in row] for row in rows)


class _Newlines:
    def __init__(self, output: TextIO) -> None:
        self._output = output

    def write(self, row: str) -> None:
        self._output.write(row.removesuffix("\r\n") + "\n")


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def _revived(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS) else cell


class _Quoting(NamedTuple):
    """Whether a column's cells are quoted even where they need not be."""

    if_filled: bool
    if_empty: bool

    @classmethod
    def of(cls, at: int, header: Sequence[str], rows: Sequence[Sequence[str]]) -> _Quoting:
        cells = [row[at] for row in rows if at < len(row)]
        # Where the column has no such cell to go by, its heading decides.
        filled = [cell for cell in cells if cell not in ("", '""')] or [header[at]]
        empty = [cell for cell in cells if cell in ("", '""')] or [header[at]]
        return cls(*(all(cell.startswith('"') for cell in own) for own in (filled, empty)))

    def typed(self, cell: str, separator: str) -> str:
        must = any(char in cell for char in (separator, '"', "\r", "\n"))
        if must or (self.if_filled if cell else self.if_empty):
            return '"{}"'.format(cell.replace('"', '""'))
        return cell


class Sheet:
    """A CSV file as people save it: any usual separator, blank rows, a title above the header.

    Columns match in any letter case and order. One that is not `known` is the user's own, unless it
    looks like a misspelling. `weighty` are those whose absence changes what a row means.
    Mistakes are collected in `problems`.
    """

    def __init__(
        self,
        name: str,
        text: str,
        known: Sequence[str],
        needed: Sequence[str],
        weighty: Sequence[str] = (),
    ) -> None:
        self.name = name
        self.problems: list[Problem] = []
        self._lines = text.split("\n")
        self._typed_rows: list[str] = []
        self.header_line, self._separator, typed = self._find_header(known, needed)
        ours = {fold(column): column for column in known}
        self._headings = typed
        self.columns = [ours.get(fold(heading), "") for heading in typed]
        """Our name for each of the file's columns, in order.

        It is empty for a user's own column.
        """
        wanted = {*needed, *weighty}.difference(self.columns)
        for heading, column in zip(typed, self.columns, strict=True):
            if column and self.columns.count(column) > 1:
                self.report(self.header_line, f"column '{column}' is given twice", "Remove one.")
            is_clear = column or fold(heading).startswith(OWN_COLUMNS)
            if not is_clear and (meant := misspelt(heading, known, wanted)):
                mend = f"Did you mean '{meant}'? If it is your own, name it 'Note {heading}'."
                self.report(self.header_line, f"there is no column '{heading}'", mend)
        for column in needed:
            if column not in self.columns:
                self.report(self.header_line, f"column '{column}' is missing", "Add it.")
        self.raise_problems()

    def report(self, line: int, message: str, mend: str, element: str = "") -> None:
        self.problems.append(Problem(self.name, line, element, message, mend))

    def raise_problems(self) -> None:
        if self.problems:
            raise InvalidFile(self.problems)

    def rows(self) -> Iterator[tuple[int, dict[str, str]]]:
        """Gives each row with its line number. A cell that is left out is empty."""
        below = self._lines[self.header_line :]
        reader = csv.reader(
            (f"{text_line}\n" for text_line in below), **_dialect(self._separator), strict=True
        )
        line = self.header_line + 1
        try:
            for typed in reader:
                cells = [_revived(cell.strip()) for cell in typed]
                pairs = itertools.zip_longest(self.columns, cells, fillvalue="")
                row = {column: cell for column, cell in pairs if column}
                next_line = self.header_line + reader.line_num + 1
                # pandas and R number the rows in a first column that has no heading.
                headed = itertools.zip_longest(self._headings[1:], cells[1:], fillvalue="")
                if stray := next((cell for heading, cell in headed if cell and not heading), None):
                    mend = f"Name its column, or quote a cell that holds {self._separator!r}."
                    self.report(line, f"'{stray}' is under no heading", mend)
                # A printed list repeats its header on each page.
                elif any(fold(cell) not in ("", fold(column)) for column, cell in row.items()):
                    self._typed_rows.append("\n".join(self._lines[line - 1 : next_line - 1]))
                    yield line, row
                line = next_line
        except csv.Error as error:
            self.report(line, f"not valid CSV: {error}", "Check the quotes from here on.")
            self.raise_problems()

    def lines_for(self, rows: Iterable[Mapping[str, object]]) -> list[str]:
        """More rows, in the file's columns and separator, and quoted like the rows read so far."""
        header = self._typed_cells(self._lines[self.header_line - 1])
        typed = [self._typed_cells(row) for row in self._typed_rows]
        quotes = [_Quoting.of(at, header, typed) for at in range(len(self.columns))]
        return [
            self._separator.join(
                quoting.typed(str(_inert(row.get(column, ""))), self._separator)
                for column, quoting in zip(self.columns, quotes, strict=True)
            )
            for row in rows
        ]

    def _typed_cells(self, row: str) -> list[str]:
        """Splits a row into cells that keep their quotes, which the csv module would remove."""
        separator = re.escape(self._separator)
        cell = rf' *("(?:[^"]|"")*"|[^{separator}]*)[^{separator}]*{separator}'
        return re.findall(cell, row + self._separator)

    def _find_header(
        self, known: Sequence[str], needed: Sequence[str]
    ) -> tuple[int, str, list[str]]:
        names = {fold(name) for name in known}
        for number, line in enumerate(self._lines[:MAX_TITLE_LINES], 1):
            for separator in _SEPARATORS:
                with contextlib.suppress(csv.Error):
                    cells = [
                        cell.strip() for cell in next(csv.reader([line], **_dialect(separator)))
                    ]
                    if len(names.intersection(map(fold, cells))) > len(needed) // 2:
                        return number, separator, cells
        message = f"there is no header in the first {MAX_TITLE_LINES} lines"
        mend = f"Add a row that names the columns: {', '.join(needed)}."
        raise InvalidFile([Problem(self.name, 1, "", message, mend)])


def _dialect(separator: str) -> dict[str, Any]:
    return {"delimiter": separator, "skipinitialspace": True}
