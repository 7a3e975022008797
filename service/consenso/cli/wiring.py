"""The io command."""

from __future__ import annotations

import argparse

from consenso.base.files.spreadsheet import to_csv
from consenso.base.files.text import append_lines, replace_text
from consenso.base.problems import UsageError
from consenso.cli.common import Commands, add_command, add_plant, print_columns, print_json
from consenso.cli.sources import area_to_run, label_at, load_source
from consenso.kernel.declarations import Logic
from consenso.kernel.wiring.channels import ChannelRole
from consenso.kernel.wiring.server_map import map_server
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.io_list import (
    ServerRow,
    WiringRow,
    channel_rows,
    server_rows,
    wiring_csv,
    wiring_rows,
)
from consenso.logic.wiring.lists import MODBUS_MAP, WIRING, is_unwritten, list_path, path_to_update
from consenso.logic.wiring.map_file import pins_of
from consenso.logic.wiring.map_updating import mapped_places, update_map
from consenso.logic.wiring.placing import place_missing
from consenso.logic.wiring.terminals import default_channels, read_wiring, wire
from consenso.plant.areas import share
from consenso.plant.model import Plant


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "io", io, csv=True)
    add_plant(parser)
    parser.add_argument("--area", metavar="STATION", help="only what this station's daemon has")
    parser.add_argument("--server", action="store_true", help="list the daemon's own Modbus map")
    parser.add_argument(
        "--update",
        action="store_true",
        help="write the plant's wiring list, or with --server its Modbus map, or add what it lacks",
    )
    parser.add_argument(
        "--one-based",
        action="store_true",
        help="in a new CSV list, write references such as 40001 in place of addresses",
    )


def io(args: argparse.Namespace) -> int:
    """Print the wiring list: each terminal's module and Modbus address, counted from 0"""
    if args.update and args.area:
        what = "Modbus map" if args.server else "wiring list"
        raise UsageError(f"a plant has one {what} for all its stations: leave out --area")
    image = label_at(args.plant)
    if image and args.update:
        raise UsageError(f"{args.plant} is an image. Update its plant file, and build it again.")
    area = area_to_run(args.plant, image, args.area) if image else args.area
    plant = share(load_source(args.plant), area)
    if args.server:
        return _update_server(args, plant) if args.update else _list_server(args, plant)
    logic = build_logic(plant)
    if args.update:
        rows = _update(plant, logic, args.one_based)
    else:
        rows = list(wiring_rows(wire(plant, logic)))
    if args.json:
        print_json({"plant": plant.name, "io": [row._asdict() for row in rows]})
    elif args.csv:
        print(wiring_csv(rows, args.one_based), end="")
    else:
        _print(rows)
        if args.update:
            print(f"{list_path(plant, WIRING)}: rows added {len(rows)}")
    return 0


def _list_server(args: argparse.Namespace, plant: Plant) -> int:
    logic = build_logic(plant)
    wirings = wire(plant, logic)
    cells = map_server(logic, wirings, pins_of(plant, logic, wirings))
    rows = list(server_rows(cells))
    if args.json:
        listed = [row._asdict() for row in rows]
        print_json({"plant": plant.name, "map_id": cells.identity(), "io": listed})
    elif args.csv:
        print(to_csv(ServerRow._fields, rows), end="")
    else:
        print_columns([ServerRow._fields, *rows])
        print(f"map id {cells.identity()}, which is 0x{cells.identity():08X}")
    return 0


def _update_server(args: argparse.Namespace, plant: Plant) -> int:
    rows = update_map(plant, args.one_based)
    header = ("area", *ServerRow._fields)
    if args.json:
        print_json({"plant": plant.name, "io": rows})
    elif args.csv:
        print(to_csv(header, ([row[name] for name in header] for row in rows)), end="")
    else:
        if rows:
            print_columns([header[:-1], *([row[name] for name in header[:-1]] for row in rows)])
        print(f"{list_path(plant, MODBUS_MAP)}: rows added {len(rows)}")
    return 0


def _update(plant: Plant, logic: Logic, one_based: bool) -> list[WiringRow]:
    """Gives the rows that it added. The rest of the file stays as it was, byte for byte."""
    path = path_to_update(plant, WIRING)
    defaults = default_channels(plant, logic)
    terminals = [
        terminal
        for element in logic.elements.values()
        for terminal in (*element.inputs, *element.outputs)
    ]
    if is_unwritten(path):
        rows = list(channel_rows(defaults, plant.modules, terminals))
        replace_text(path, wiring_csv(rows, one_based))
        return rows
    pinned = read_wiring(plant, defaults)
    pinned.sheet.raise_problems()
    # Without that column, a counter's row would read as a second row of the same input.
    has_modes = "mode" in pinned.sheet.columns
    missing = [
        channel
        for channel in pinned.missing()
        if has_modes or channel.role is not ChannelRole.COUNTER
    ]
    placed = place_missing(plant.modules, pinned.channels, missing, mapped_places(plant))
    rows = list(channel_rows(placed, plant.modules, terminals))
    if "bit" not in pinned.sheet.columns and any(row.bit is not None for row in rows):
        raise UsageError(
            f"{path}: the new rows are bits of registers. Add a column 'bit' for them."
        )
    if rows:
        append_lines(path, pinned.sheet.lines_for(row.as_typed() for row in rows))
    return rows


def _print(rows: list[WiringRow]) -> None:
    typed = [row.as_typed() | {"address": row.address} for row in rows]
    used = [name for name in WiringRow._fields if any(cells[name] != "" for cells in typed)]
    if rows:
        print_columns([used, *([cells[name] for name in used] for cells in typed)])
