"""Where a command's document goes: to a file, or to standard output."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from consenso.base.problems import UsageError


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="write to this file")


def write_document(args: argparse.Namespace, document: bytes) -> None:
    file: Path | None = args.output
    if file is None:
        sys.stdout.flush()
        sys.stdout.buffer.write(document)
        return
    try:
        if file.exists() and file.samefile(args.plant):
            raise UsageError(f"{file} is the plant file: name another file to write")
        file.write_bytes(document)
    except OSError as error:
        raise UsageError(f"cannot write {file}: {error.strerror}") from None
