"""The command that writes a plant in other tools' formats."""

from __future__ import annotations

import argparse
import pkgutil
import sys
from typing import NamedTuple

from consenso.base.problems import UsageError
from consenso.cli.common import Commands, add_command, add_plant, print_json
from consenso.cli.output import add_output, write_document


class Format(NamedTuple):
    description: str
    writer: str
    """`module:function`, imported only when asked for. It takes the plant and its logic."""
    runs_the_plant: bool = False
    """Like the daemon, it is refused to a plant that fails a design check."""


FORMATS = {
    "st": Format("IEC 61131-3 Structured Text", "consenso.engineering.export.plc:write_st", True),
    "plcopen": Format(
        "PLCopen TC6 XML", "consenso.engineering.export.plc:write_plcopen_project", True
    ),
    "svg": Format("the track diagram", "consenso.engineering.diagram.svg:write_svg"),
    "aiger": Format("a model for other checkers", "consenso.assurance.proof.aiger:write_aiger"),
    "nodeset": Format("OPC UA NodeSet2 XML", "consenso.engineering.export.nodeset:write_nodeset"),
}


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "export", export)
    add_plant(parser)
    parser.add_argument(
        "--format",
        required=True,
        type=str.lower,
        choices=FORMATS,
        help="; ".join(f"{name}: {kind.description}" for name, kind in FORMATS.items()),
    )
    add_output(parser)


def export(args: argparse.Namespace) -> int:
    """Write the plant's program for a PLC, its track diagram, or a model for another tool"""
    from consenso.cli.sources import load_checked_plant, load_source, refuse_share
    from consenso.logic.rules.build import build_logic

    if args.json and not args.output:
        raise UsageError("--json reports on the file written, so it needs -o FILE")
    chosen = FORMATS[args.format]
    refuse_share(args.plant, "Export the plant file, or the image of the whole plant.")
    plant = (load_checked_plant if chosen.runs_the_plant else load_source)(args.plant)
    document: bytes = pkgutil.resolve_name(chosen.writer)(plant, build_logic(plant))
    if not args.output and sys.stdout.isatty() and not _is_text(document):
        raise UsageError(f"{args.format} is binary: write it with -o FILE, or into a pipe")
    write_document(args, document)
    if args.json:
        written = {"file": str(args.output), "bytes": len(document)}
        print_json({"plant": plant.name, "format": args.format, **written})
    return 0


def _is_text(document: bytes) -> bool:
    return all(byte >= 0x20 or byte in b"\t\r\n" for byte in set(document))
