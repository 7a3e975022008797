"""The build command."""

from __future__ import annotations

import argparse
import os
from pathlib import Path

from consenso.base.files.text import replace_bytes
from consenso.base.problems import UsageError
from consenso.cli.common import Commands, add_command, add_plant, print_json
from consenso.kernel.image.container import read_if_image


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "build", build)
    add_plant(parser)
    parser.add_argument(
        "-o", "--output", metavar="IMAGE", type=Path, required=True, help="the file to write"
    )
    parser.add_argument("--area", metavar="STATION", help="build only this station's share")


def build(args: argparse.Namespace) -> int:
    """Write the plant's program image: one file that holds all that the daemon runs"""
    from consenso.cli.sources import image_to_run
    from consenso.kernel.image import read_image

    _require_replaceable(args.output)
    image = read_image(image_to_run(args.plant, args.area).data)
    # It refuses a plant that would overflow the daemon's own Modbus server.
    image.server_map()
    replace_bytes(args.output, image.data)
    rungs, size = len(image.logic.program.rungs), len(image.data)
    if args.json:
        built = {"plant": image.name, "area": image.area, "fingerprint": image.fingerprint}
        print_json({**built, "file": str(args.output), "rungs": rungs, "bytes": size})
    else:
        what = f"station {image.area} of {image.name}" if image.area else image.name
        print(f"{args.output}: {what}, {rungs} rungs, {size} bytes")
        print(f"fingerprint {image.fingerprint}")
    return 0


def _require_replaceable(file: Path) -> None:
    """An image can be built again. A plant file or a wiring list, named by a slip, cannot."""
    if not os.path.exists(file):
        return
    try:
        if file.is_file() and (file.stat().st_size == 0 or read_if_image(file)):
            return
    except OSError as error:
        raise UsageError(f"cannot write {file}: {error.strerror}") from None
    raise UsageError(f"{file} exists, and is not an image: name another file to write")
