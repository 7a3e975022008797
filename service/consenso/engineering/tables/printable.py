"""What every printable page has: A4, plain type, and tables whose heads repeat."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

_STYLE = """
@page { size: A4 landscape; margin: 12mm;
  @bottom-right { content: counter(page) " / " counter(pages); font: 8pt Arial, sans-serif } }
body { font: 9pt/1.3 "Helvetica Neue", Arial, sans-serif; color: #000; margin: 1em }
@media print { body { margin: 0 } }
h1 { font-size: 16pt; margin: 0 } h2 { font-size: 13pt; break-after: avoid }
table { border-collapse: collapse; width: 100% }
th, td { border: 0.5pt solid #999; padding: 2pt 4pt; text-align: left; vertical-align: top }
thead th { background: #ddd; print-color-adjust: exact }
tbody { break-inside: avoid; border-top: 1.5pt solid #000 }
tbody th { width: 7em } span { display: inline-block }
ul { margin: 0; padding-left: 1.2em } li { break-inside: avoid }
.sign { margin-top: 2.5em; display: flex; gap: 2em; break-before: avoid }
.sign span { flex: 1; border-top: 0.5pt solid #000 }
"""
SIGNATURES = '<p class="sign"><span>Tested by</span><span>Checked by</span><span>Date</span></p>'


def printable_page(title: str, markup: Iterable[str], own_style: str) -> str:
    title = escape(title)
    head = f'<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{title}</title>'
    parts = [head, f"<style>{_STYLE}{own_style}</style>\n<h1>{title}</h1>", *markup, "</html>\n"]
    # Character references keep accents whatever the terminal's encoding.
    return "\n".join(parts).encode("ascii", "xmlcharrefreplace").decode()


def table(headings: Iterable[str], markup: Iterable[str]) -> str:
    head = "".join(f'<th scope="col">{heading}</th>' for heading in headings)
    return "\n".join([f"<table>\n<thead><tr>{head}</tr></thead>", *markup, "</table>"])


def bullets(markup: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{item}</li>' for item in markup)}</ul>"
