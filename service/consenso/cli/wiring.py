"""The io command."""

from __future__ import annotations

import argparse
from pathlib import Path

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
from consenso.logic.wiring.placing import place_missing
from consenso.logic.wiring.terminals import default_channels, read_wiring, wire, wiring_path
from consenso.plant.areas import share
from consenso.plant.model import Plant


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "io", io, csv=True)
    add_plant(parser)
    parser.add_argument("--area", metavar="STATION", help="only what this station's daemon has")
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--server", action="store_true", help="list the daemon's own Modbus map")
    what.add_argument(
        "--update",
        action="store_true",
        help="write the plant's wiring list, or add the terminals that it lacks",
    )
    parser.add_argument(
        "--one-based",
        action="store_true",
        help="in a new CSV list, write references such as 40001 in place of addresses",
    )


def io(args: argparse.Namespace) -> int:
    """Print the wiring list: each terminal's module and Modbus address, counted from 0"""
    if args.update and args.area:
        raise UsageError("a plant has one wiring list for all its stations: leave out --area")
    image = label_at(args.plant)
    if image and args.update:
        raise UsageError(f"{args.plant} is an image. Update its plant file, and build it again.")
    area = area_to_run(args.plant, image, args.area) if image else args.area
    plant = share(load_source(args.plant), area)
    logic = build_logic(plant)
    if args.server:
        cells = list(server_rows(map_server(logic, wire(plant, logic))))
        if args.json:
            print_json({"plant": plant.name, "io": [cell._asdict() for cell in cells]})
        elif args.csv:
            print(to_csv(ServerRow._fields, cells), end="")
        else:
            print_columns([ServerRow._fields, *cells])
        return 0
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
            print(f"{wiring_path(plant)}: rows added {len(rows)}")
    return 0


def _update(plant: Plant, logic: Logic, one_based: bool) -> list[WiringRow]:
    """Gives the rows that it added. The rest of the file stays as it was, byte for byte."""
    if (path := wiring_path(plant)) is None:
        suggested = Path(plant.source.document.name).with_suffix(".csv").name
        raise UsageError(f"the plant names no wiring list. Add 'wiring: {suggested}' to it.")
    defaults = default_channels(plant, logic)
    terminals = [
        terminal
        for element in logic.elements.values()
        for terminal in (*element.inputs, *element.outputs)
    ]
    if not path.exists() or path.stat().st_size == 0:
        rows = list(channel_rows(defaults, plant.modules, terminals))
        replace_text(path, wiring_csv(rows, one_based))
        return rows
    pinned = read_wiring(path, plant, defaults)
    pinned.sheet.raise_problems()
    # Without that column, a counter's row would read as a second row of the same input.
    has_modes = "mode" in pinned.sheet.columns
    missing = [
        channel
        for channel in pinned.missing()
        if has_modes or channel.role is not ChannelRole.COUNTER
    ]
    placed = place_missing(plant.modules, pinned.channels, missing)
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
