"""The command that draws rungs."""

from __future__ import annotations

import argparse
import shutil
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from consenso.base.problems import Mistake
from consenso.cli.common import Commands, add_command, add_plant, print_json
from consenso.cli.output import add_output, write_document

if TYPE_CHECKING:
    from consenso.base.names import Ref
    from consenso.kernel.declarations import Logic

NARROWEST = 40


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "ladder", ladder)
    add_plant(parser)
    parser.add_argument("element", metavar="ELEMENT", help="Area/Id, or Area/Kind/Id")
    parser.add_argument("--svg", action="store_true", help="draw SVG, as -o FILE.svg also does")
    add_output(parser)
    parser.add_argument(
        "--depth",
        metavar="N",
        type=_at_least(0),
        default=0,
        help="also draw the rungs that work its contacts, N steps back",
    )
    parser.add_argument(
        "--width", metavar="COLUMNS", type=_at_least(NARROWEST), help="default: the terminal's"
    )


def ladder(args: argparse.Namespace) -> int:
    """Draw an element's rungs as a ladder diagram, in the terminal or as SVG"""
    from consenso.cli.sources import load_logic
    from consenso.engineering.ladder_drawing import DEFAULT_WIDTH, draw_svg, draw_text
    from consenso.engineering.ladder_drawing.selection import element_sheet, rungs_of

    logic = load_logic(args.plant)
    element = _element(logic, args.element)
    positions = rungs_of(logic, element, args.depth)
    if not positions:
        print(f"{element.path} has no rungs of its own", file=sys.stderr)
    svg = args.svg or (args.output is not None and args.output.suffix.lower() == ".svg")
    width = DEFAULT_WIDTH
    if not (svg or args.output or args.json):
        width = max(shutil.get_terminal_size((DEFAULT_WIDTH, 0)).columns, NARROWEST)
    sheet = element_sheet(logic, element, depth=args.depth, width=args.width or width)
    drawing = draw_svg(sheet) if svg else draw_text(sheet)
    if args.output or (svg and not args.json):
        write_document(args, drawing.encode())
    elif not args.json:
        print(drawing if _can_print("┤") else draw_text(sheet, ascii_only=True), end="")
    if args.json:
        rungs = [_describe(logic, position) for position in positions]
        print_json({"element": element.path, "rungs": rungs, "drawing": drawing})
    return 0


def _element(logic: Logic, name: str) -> Ref:
    from consenso.kernel.lookup import find_elements

    found = find_elements(name, logic.elements)
    if len(found) > 1:
        paths = " or ".join(ref.path for ref in found)
        raise Mistake(f"'{name}' names more than one element", f"Write {paths}.")
    return found[0]


def _describe(logic: Logic, position: int) -> dict[str, Any]:
    from consenso.engineering.ladder_drawing.selection import contacts_of
    from consenso.engineering.ladder_drawing.sheet import written_name

    rung = logic.program.rungs[position]
    return {
        "number": position + 1,
        "kind": type(rung).__name__.lower(),
        "coil": written_name(rung),
        "rule": rung.rule,
        "contacts": list(dict.fromkeys(relay.name for relay in contacts_of(rung))),
    }


def _can_print(text: str) -> bool:
    return bool(text.encode(sys.stdout.encoding or "utf-8", errors="ignore"))


def _at_least(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from {least} up")
        return int(text)

    return parse
