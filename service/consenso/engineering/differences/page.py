"""A report of a change as one printable HTML page."""

from __future__ import annotations

from html import escape

from consenso.engineering.differences import words
from consenso.engineering.differences.report import ChangeReport
from consenso.engineering.tables.printable import SIGNATURES, bullets, printable_page, table

_STYLE = """
table { table-layout: fixed } td, p { overflow-wrap: anywhere } tbody { border-top-width: 0.5pt }
th:nth-child(1) { width: 5em } th:nth-child(2) { width: 20% } th:nth-child(3) { width: 17% }
.warning { border-left: 3pt solid #000; padding-left: 0.6em; font-weight: bold }
h2 { margin-bottom: 0.3em } h2 small { font-weight: normal; font-size: 9pt } ul { columns: 4 }
"""
_HEADINGS = ("Change", "Element", "What", "Old", "New")


def report_page(report: ChangeReport) -> str:
    parts = [
        f"<p>{'<br>'.join(map(escape, words.versions(report)))}</p>",
        "<p>Compared by Consenso, which is not certified.</p>",
        *([f"<p>{words.NO_CHANGE}</p>"] if report.is_empty else []),
        *(f'<p class="warning">{escape(text)}</p>' for text in words.warnings(report)),
    ]
    for heading, items in words.consequences(report).items():
        parts.append(f"<h2>{escape(heading)}</h2>\n{bullets(map(escape, items))}")
    for topic, lines in words.lines_by_topic(report).items():
        cells = ("".join(f"<td>{escape(cell)}</td>" for cell in line) for line in lines)
        rows = (f"<tbody><tr>{own}</tr></tbody>" for own in cells)
        parts += [
            f"<h2>{words.TITLES[topic]} <small>{len(lines)}</small></h2>",
            table(_HEADINGS, rows),
        ]
    return printable_page(f"Change to {report.new.image.name}", [*parts, SIGNATURES], _STYLE)
