"""The import command."""

from __future__ import annotations

import argparse
import textwrap
from collections import defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from consenso.base.files.text import replace_text
from consenso.base.problems import UsageError
from consenso.cli.common import Commands, add_command, print_json

if TYPE_CHECKING:
    from consenso.engineering.importers.comparison import RouteComparison
    from consenso.engineering.importers.conversion import Imported

_WIDTH = 100


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "import", import_)
    parser.add_argument("file", metavar="FILE", type=Path, help="the layout")
    parser.add_argument(
        "-o", "--output", metavar="PLANT", type=Path, required=True, help="the plant file to write"
    )
    parser.add_argument("--force", action="store_true", help="replace PLANT if it is there")
    parser.add_argument(
        "--names", action="store_true", help="call signals, points and crossings by their names"
    )


def import_(args: argparse.Namespace) -> int:
    """Turn an OSRD RailJSON or railML 3 layout into a plant file, and compare their routes"""
    from consenso.engineering.importers.conversion import import_layout
    from consenso.plant.checks import Severity

    imported = import_layout(args.file, args.output, args.names)
    _write(args, imported.text)
    errors = [finding for finding in imported.findings if finding.severity is Severity.ERROR]
    counts = _counts(imported)
    if args.json:
        print_json(
            {
                "format": imported.format,
                "output": str(args.output),
                "counts": counts,
                "notes": [*map(asdict, imported.notes)],
                "routes": imported.routes and asdict(imported.routes),
                "findings": [*map(asdict, imported.findings)],
            }
        )
    else:
        for note in imported.notes:
            _say(f"{note.kind}: {note}")
        if imported.routes:
            _print_comparison(imported.routes)
        for error in errors:
            print(error)
        summary = ", ".join(f"{what} {count}" for what, count in counts.items())
        warnings = len(imported.findings) - len(errors)
        print(
            f"{args.output}: {summary or 'cannot be loaded'}; "
            f"errors {len(errors)}, warnings {warnings}"
            + (" ('consenso check' lists them)" if warnings else "")
        )
    return 1 if errors else 0


def _write(args: argparse.Namespace, text: str) -> None:
    """Without --force, only where nothing is lost: over no file, an empty one, or the same text."""
    file: Path = args.output
    try:
        if file.exists() and not file.is_file():
            file.write_text(text, encoding="utf-8")
            return
        if file.exists() and file.samefile(args.file):
            raise UsageError(f"{file} is the layout itself: name another file to write")
        kept = file.read_text("utf-8-sig", errors="replace") if file.exists() else ""
    except OSError as error:
        raise UsageError(f"cannot write {file}: {error.strerror}") from None
    if not args.force and kept not in ("", text):
        raise UsageError(f"{file} is there already: name another file, or add --force")
    replace_text(file, text)


def _counts(imported: Imported) -> dict[str, int]:
    if imported.plant is None:
        return {}
    layout = imported.plant.layout
    return {
        "stations": len(layout.stations),
        "lines": len(layout.lines),
        "sections": len(layout.sections),
        "junctions": len(layout.junctions),
        "signals": len(layout.signals),
        "crossings": len(layout.crossings),
        "routes": len(imported.plant.routes),
    }


def _print_comparison(routes: RouteComparison) -> None:
    print(f"\nroutes: declared {routes.declared}, derived {routes.derived}, ", end="")
    print(f"matching {len(routes.matches)}")
    alike = defaultdict(list)
    for difference in routes.differences:
        names = filter(None, (difference.declared, " + ".join(difference.derived)))
        alike[difference.kind.replace("_", " "), difference.reason].append(" as ".join(names))
    for (kind, reason), own in alike.items():
        _say(f"{kind} ({reason}): {', '.join(own)}")
    print()


def _say(text: str) -> None:
    from consenso.engineering.importers.naming import printable

    print(textwrap.fill(printable(text), _WIDTH, subsequent_indent="    ", break_on_hyphens=False))
