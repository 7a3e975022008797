"""The sheets as one printable HTML page, with a sheet to a page and room to sign."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from consenso.engineering.sheets.forms import AT_REST, ROUTE_SET, SheetLine, lines_of, setting_of
from consenso.engineering.sheets.trials import CheckSheet
from consenso.engineering.tables.printable import SIGNATURES, bullets, printable_page, table

_STYLE = """
section { break-before: page } table { table-layout: fixed } td { overflow-wrap: anywhere }
section tbody { border-top-width: 1pt } tbody th { width: auto }
section th:nth-child(1) { width: 2em } section thead th:nth-child(2) { width: 21% }
section thead th:nth-child(3) { width: 4.5em } section thead th:nth-child(6) { width: 2.5em }
section thead th:nth-child(7) { width: 11% } small { color: #444; white-space: nowrap }
.index { columns: 4; padding: 0; list-style: none } .index a { color: inherit }
"""
_HEADINGS = ("No.", "Condition", "Start", "Do", "Expect", "OK", "Remarks")
_INSTRUCTIONS = (
    f"Begin each test as its Start says. <b>{AT_REST.capitalize()}</b> is with no fault, no train "
    f"and no route, and all points normal. "
    f"Each route's sheet says how to have the <b>{ROUTE_SET}</b>."
)


def sheets_page(sheets: Sequence[CheckSheet], title: str, about: Sequence[str]) -> str:
    index = "".join(
        f'<li><a href="#sheet{number}">{escape(str(sheet.subject))}</a></li>'
        for number, sheet in enumerate(sheets)
    )
    parts = [
        *(f"<p>{escape(line)}</p>" for line in about),
        f'<p>{_INSTRUCTIONS}</p>\n<ul class="index">{index}</ul>',
        *(_section(number, sheet) for number, sheet in enumerate(sheets)),
    ]
    return printable_page(title, parts, _STYLE)


def _section(number: int, sheet: CheckSheet) -> str:
    parts = [f'<section id="sheet{number}">\n<h2>{escape(sheet.title)}</h2>']
    if setting := setting_of(sheet):
        words = " ".join(f"{deed.do}. Expect {deed.expect}." for deed in setting)
        parts.append(f"<p><b>{ROUTE_SET.capitalize()}:</b> {escape(words)}</p>")
    parts.append(table(_HEADINGS, map(_rows, lines_of(sheet))))
    if sheet.untested:
        parts.append(f"<p>Not tested:</p>{bullets(map(escape, sheet.untested))}")
    return "\n".join([*parts, SIGNATURES, "</section>"])


def _rows(line: SheetLine) -> str:
    span = f'rowspan="{len(line.deeds)}"'
    first, *rest = (f"<td>{escape(do)}</td><td>{escape(seen)}</td>" for do, seen in line.deeds)
    heading = (
        f'<th scope="row" {span}>{line.number}</th>'
        f"<td {span}>{escape(line.condition)} <small>{line.rule}</small></td>"
        f"<td {span}>{line.start}</td>"
    )
    rows = [f"{heading}{first}<td {span}></td><td {span}></td>", *rest]
    return f"<tbody>{''.join(f'<tr>{row}</tr>' for row in rows)}</tbody>"
