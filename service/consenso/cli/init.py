"""The command that starts a plant file."""

from __future__ import annotations

import argparse
import json
import shlex
from pathlib import Path

from consenso.base.files.values import parse_id
from consenso.base.problems import UsageError
from consenso.cli.common import Commands, add_command, print_json

_STARTER = """\
# Two stations on a single line. Alto has a passing loop, and Basso is a halt.
#
#                  Alto                                   Basso
#           S3<  ---I---  >S1
#   --H1>--(01)           (02)--<H2------valley------H1>--S2<--I-->S1--<H2--
#           S4<  ---II--  >S2
#
# Lengths are in metres. Each track runs "up" from its `from` end to its `to` end, and lists its
# sections (track circuits) in that order. Routes and conflicts follow from the track.
format: 1
plant: NAME
speed: 90

stations:
  Alto:
    points: [01, 02]
    tracks:
      west: {from: boundary,   to: 01.toe,     sections: [10: 600, 11: 150]}
      I:    {from: 01.normal,  to: 02.normal,  sections: [11: 50, I: 400, 12: 50]}
      II:   {from: 01.reverse, to: 02.reverse, sections: [11: 50, II: 400, 12: 50]}
      east: {from: 02.toe,     to: valley/1,   sections: [12: 150]}
    signals:
      H1: {kind: home,     track: west,     at: 575, direction: up}
      S1: {kind: starting, track: I,        at: 425, direction: up}
      S2: {kind: starting, track: II,       at: 425, direction: up}
      H2: {kind: home,     track: valley/1, at: 25,  direction: down}
      S3: {kind: starting, track: I,        at: 75,  direction: down}
      S4: {kind: starting, track: II,       at: 75,  direction: down}

  Basso:
    tracks:
      I: {from: valley/1, to: boundary, sections: [11: 150, I: 400, 12: 150, 13: 600]}
    signals:
      H1: {kind: home,     track: valley/1, at: 1475, direction: up}
      S1: {kind: starting, track: I,        at: 525,  direction: up}
      H2: {kind: home,     track: I,        at: 725,  direction: down}
      S2: {kind: starting, track: I,        at: 175,  direction: down}

lines:
  valley:
    tracks:
      1: {from: Alto/east, to: Basso/I, sections: [L1: 750, L2: 750]}
"""


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "init", init)
    parser.add_argument(
        "plant",
        metavar="PLANT",
        type=Path,
        nargs="?",
        default=Path("plant.yaml"),
        help="a new or empty file, default %(default)s",
    )
    parser.add_argument("--name", help="the plant's name, by default the file's")


def init(args: argparse.Namespace) -> int:
    """Start a plant file: two stations and a line, ready to check and to run"""
    file: Path = args.plant
    name = parse_id(file.stem if args.name is None else args.name)
    written = name if name.isidentifier() else json.dumps(name, ensure_ascii=False)
    try:
        # Appending cannot harm what is there.
        with file.open("a", encoding="utf-8") as stream:
            if stream.seekable() and stream.tell():
                raise UsageError(f"{file} is not empty, and is left as it is. Name another file.")
            stream.write(_STARTER.replace("NAME", written))
    except OSError as error:
        raise UsageError(f"cannot write {file}: {error.strerror}") from None
    if args.json:
        print_json({"plant": name, "file": str(file)})
    else:
        quoted = shlex.quote(str(file))
        print(f"Wrote {file}. Next:\n\n  consenso check {quoted}\n  consenso demo {quoted}")
    return 0
