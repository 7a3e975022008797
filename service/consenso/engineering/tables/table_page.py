"""The control table as one printable HTML page."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from html import escape

from consenso.engineering.tables.control_table import COLUMNS, route_cells
from consenso.plant.checks import Finding
from consenso.plant.model import Plant
from consenso.plant.route import Route

_STYLE = """
@page { size: A4 landscape; margin: 12mm;
  @bottom-right { content: counter(page) " / " counter(pages); font: 8pt Arial, sans-serif } }
body { font: 9pt/1.3 "Helvetica Neue", Arial, sans-serif; color: #000; margin: 1em }
@media print { body { margin: 0 } }
h1 { font-size: 16pt; margin: 0 } h2 { font-size: 13pt; break-after: avoid }
section + section { break-before: page }
table { border-collapse: collapse; width: 100% }
th, td { border: 0.5pt solid #999; padding: 2pt 4pt; text-align: left; vertical-align: top }
thead th { background: #ddd; print-color-adjust: exact }
tbody { break-inside: avoid; border-top: 1.5pt solid #000 }
tbody th { width: 7em } span { display: inline-block }
ul { margin: 0; padding-left: 1.2em } li { break-inside: avoid }
td ul { columns: 2; column-gap: 2.5em; font-size: 8pt } td i { color: #444 }
"""


def table_page(plant: Plant, findings: Sequence[Finding]) -> str:
    title = escape(f"Control table: {plant.name}")
    parts = [
        f'<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{title}</title>',
        f"<style>{_STYLE}</style>\n<h1>{title}</h1>",
        "<p>Derived from the track by Consenso, which is not certified.</p>",
    ]
    if findings:
        parts.append(
            f"<h2>Design findings</h2>\n{_list(escape(str(finding)) for finding in findings)}"
        )
    for name, station in plant.stations.items():
        routes = [plant.routes[ref] for ref in station.routes if ref in plant.offered_routes]
        cells = [route_cells(plant, route, within=name) for route in routes]
        # A column that is empty for the whole station would only take room from the others.
        used = [column for column in COLUMNS[1:-1] if any(any(own[column]) for own in cells)]
        head = "".join(f'<th scope="col">{column.title()}</th>' for column in [COLUMNS[0], *used])
        rows = "\n".join(
            _rows(plant, route, [own[column] for column in used])
            for route, own in zip(routes, cells, strict=True)
        )
        table = f"<table>\n<thead><tr>{head}</tr></thead>\n{rows}\n</table>"
        parts.append(f"<section>\n<h2>{escape(name)}</h2>\n{table}\n</section>")
    # Character references keep accents whatever the terminal's encoding.
    return "\n".join([*parts, "</html>\n"]).encode("ascii", "xmlcharrefreplace").decode()


def _rows(plant: Plant, route: Route, cells: Sequence[Sequence[str]]) -> str:
    body = "".join(f"<td>{_unbroken(cell)}</td>" for cell in cells)
    by_reason: dict[str, list[str]] = defaultdict(list)
    for conflict in plant.offered_conflicts(route):
        name = conflict.other.id if conflict.other.area == route.ref.area else str(conflict.other)
        by_reason[f"{conflict.rule}: {conflict.reason}"].append(name)
    conflicts = _list(
        f"{_unbroken(names)} <i>({escape(why)})</i>" for why, names in by_reason.items()
    )
    return (
        f'<tbody><tr><th scope="row" rowspan="2">{escape(route.ref.id)}</th>{body}</tr>\n'
        f'<tr><td>Conflicts</td><td colspan="{len(cells) - 1}">{conflicts}</td></tr></tbody>'
    )


def _unbroken(items: Sequence[str]) -> str:
    """A line breaks between items, and within one only if it must."""
    commas = [f"{item}," for item in items[:-1]]
    return " ".join(f"<span>{escape(item)}</span>" for item in [*commas, *items[-1:]])


def _list(markup: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{item}</li>' for item in markup)}</ul>"
