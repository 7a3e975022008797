"""Where a command's document goes: to a file, or to standard output."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from consenso.base.problems import UsageError


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="write to this file")


def refuse_overwriting(file: Path, source: Path, what: str) -> None:
    if os.path.exists(file) and file.samefile(source):
        raise UsageError(f"{file} is {what}: name another file to write")


def write_document(args: argparse.Namespace, document: bytes) -> None:
    file: Path | None = args.output
    if file is None:
        sys.stdout.flush()
        sys.stdout.buffer.write(document)
        return
    try:
        refuse_overwriting(file, args.plant, "the plant file")
        file.write_bytes(document)
    except OSError as error:
        raise UsageError(f"cannot write {file}: {error.strerror}") from None
