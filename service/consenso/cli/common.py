"""What the commands share."""

from __future__ import annotations

import argparse
import json
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from consenso.problems import UsageError

if TYPE_CHECKING:
    from consenso.settings import Settings

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_command(
    commands: Commands, name: str, run: Callable[[argparse.Namespace], int], *, csv: bool = False
) -> argparse.ArgumentParser:
    """The function's docstring is the command's help."""
    parser = commands.add_parser(
        name, help=run.__doc__, description=run.__doc__, allow_abbrev=False
    )
    parser.set_defaults(run=run)
    forms = parser.add_mutually_exclusive_group()
    forms.add_argument("--json", action="store_true", help="print one JSON document")
    if csv:
        forms.add_argument("--csv", action="store_true", help="print CSV")
    return parser


def add_plant(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", type=Path, help="the plant file")


def add_server_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--settings", metavar="FILE", type=Path, help="a settings file")
    parser.add_argument("--opcua", metavar="HOST:PORT", help="default 127.0.0.1:4840")


def settings_from(args: argparse.Namespace) -> Settings:
    from consenso.settings import load_settings

    file = args.settings or os.environ.get("CONSENSO_SETTINGS")
    return load_settings(Path(file) if file else None, vars(args))


def key_values(words: Iterable[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not equals:
            raise UsageError(f"'{word}' is not NAME=VALUE")
        if key in pairs:
            raise UsageError(f"'{key}' is given twice")
        pairs[key] = value
    return pairs


def print_json(document: Any) -> None:
    print(json.dumps(document), flush=True)


def print_columns(rows: Iterable[Sequence[object]]) -> None:
    texts = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    for row in texts:
        print(
            "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        )
