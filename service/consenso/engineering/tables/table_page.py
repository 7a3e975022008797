"""The control table as one printable HTML page."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from html import escape

from consenso.engineering.tables.control_table import COLUMNS, route_cells
from consenso.engineering.tables.printable import bullets, printable_page, table
from consenso.plant.checks import Finding
from consenso.plant.model import Plant
from consenso.plant.route import Route

_STYLE = """
section + section { break-before: page }
td ul { columns: 2; column-gap: 2.5em; font-size: 8pt } td i { color: #444 }
"""


def table_page(plant: Plant, findings: Sequence[Finding]) -> str:
    parts = ["<p>Derived from the track by Consenso, which is not certified.</p>"]
    if findings:
        parts.append(
            f"<h2>Design findings</h2>\n{bullets(escape(str(finding)) for finding in findings)}"
        )
    for name, station in plant.stations.items():
        routes = [plant.routes[ref] for ref in station.routes if ref in plant.offered_routes]
        cells = [route_cells(plant, route, within=name) for route in routes]
        # A column that is empty for the whole station would only take room from the others.
        used = [column for column in COLUMNS[1:-1] if any(any(own[column]) for own in cells)]
        rows = (
            _rows(plant, route, [own[column] for column in used])
            for route, own in zip(routes, cells, strict=True)
        )
        headings = map(str.title, [COLUMNS[0], *used])
        parts.append(f"<section>\n<h2>{escape(name)}</h2>\n{table(headings, rows)}\n</section>")
    return printable_page(f"Control table: {plant.name}", parts, _STYLE)


def _rows(plant: Plant, route: Route, cells: Sequence[Sequence[str]]) -> str:
    body = "".join(f"<td>{_unbroken(cell)}</td>" for cell in cells)
    by_reason: dict[str, list[str]] = defaultdict(list)
    for conflict in plant.offered_conflicts(route):
        name = conflict.other.id if conflict.other.area == route.ref.area else str(conflict.other)
        by_reason[f"{conflict.rule}: {conflict.reason}"].append(name)
    conflicts = bullets(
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
