"""Writes a plant's pinned Modbus map, or adds what it lacks."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from consenso.base.files.spreadsheet import to_csv
from consenso.base.files.text import append_lines, replace_text
from consenso.base.problems import UsageError
from consenso.kernel.wiring.server_map import Place, map_server
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.addresses import spell_address
from consenso.logic.wiring.io_list import ServerRow, server_rows
from consenso.logic.wiring.lists import MODBUS_MAP, is_unwritten, list_path, path_to_update
from consenso.logic.wiring.map_file import COLUMNS, FORMAT, MapFile
from consenso.logic.wiring.terminals import wire
from consenso.plant.areas import share
from consenso.plant.model import Plant


def update_map(plant: Plant, one_based: bool) -> list[dict[str, object]]:
    """Gives the rows that it added. The rest of the file stays as it was, byte for byte."""
    path = path_to_update(plant, MODBUS_MAP)
    pinned = None if is_unwritten(path) else MapFile(plant)
    shares = [] if pinned and "area" not in pinned.sheet.columns else _shares(plant)
    added = [(own.area or "", row) for own in (plant, *shares) for row in _unlisted(own, pinned)]
    typed = [
        row._asdict()
        | {"area": area, "address": spell_address(row.table, row.address), "format": FORMAT}
        for area, row in added
    ]
    if pinned is None:
        header = [name for name in COLUMNS if name != ("address" if one_based else "reference")]
        replace_text(path, to_csv(header, ([row.get(n, "") for n in header] for row in typed)))
    elif typed:
        append_lines(path, pinned.sheet.lines_for(typed))
    return [{"area": area, **row._asdict()} for area, row in added]


def mapped_places(plant: Plant) -> set[Place]:
    """The addresses that any daemon's pinned map uses."""
    if (path := list_path(plant, MODBUS_MAP)) is None or is_unwritten(path):
        return set()
    return {place for rows in MapFile(plant).rows.values() for place in rows}


def _shares(plant: Plant) -> list[Plant]:
    if len(plant.stations) > 1:
        with contextlib.suppress(UsageError):  # Not every plant can be shared out.
            return [share(plant, station) for station in plant.stations]
    return []


def _unlisted(plant: Plant, pinned: MapFile | None) -> Iterator[ServerRow]:
    logic = build_logic(plant)
    wirings = wire(plant, logic)
    pins, listed = [], {}
    if pinned:
        pins, listed = pinned.match(plant.area, logic, wirings)[0], pinned.rows[plant.area]
    rows = server_rows(map_server(logic, wirings, pins))
    # The scan's status has no element, and a list that leaves it out does not need it.
    return (
        row
        for row in rows
        if (row.table, row.address) not in listed and (row.element or not listed)
    )
