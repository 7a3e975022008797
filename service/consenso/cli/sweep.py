"""The sweep command."""

from __future__ import annotations

import argparse
import os
from collections import Counter
from dataclasses import asdict
from typing import TYPE_CHECKING

from consenso.base.problems import Mistake, UsageError, suggest
from consenso.cli.common import Commands, add_command, add_plant, print_columns, print_json

if TYPE_CHECKING:
    from consenso.assurance.sweep.run import SingleFailure, SweepRow


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "sweep", sweep)
    add_plant(parser)
    parser.add_argument(
        "--element", metavar="NAME", action="append", help="fail only this; repeat for more"
    )
    parser.add_argument(
        "--fault", metavar="NAME", action="append", help="try only this; repeat for more"
    )
    parser.add_argument("--jobs", type=int, help="processes to use, default one for each core")


def sweep(args: argparse.Namespace) -> int:
    """Fail each piece of equipment in turn: a train must still get through each way, safely"""
    from consenso.assurance.sweep.run import SweepResult, single_failures
    from consenso.assurance.sweep.workers import sweep_rows
    from consenso.cli.sources import load_checked_plant
    from consenso.logic.rules.build import build_unaddressed

    if args.jobs is not None and args.jobs < 1:
        raise UsageError("--jobs must be more than 0")
    plant = load_checked_plant(args.plant)
    failures = _chosen(single_failures(plant), args.element or [], args.fault or [])
    rows = sweep_rows(plant, build_unaddressed(plant), failures, args.jobs or os.cpu_count() or 1)
    counts = Counter(row.result for row in rows)
    if args.json:
        print_json({"plant": plant.name, "failures": [asdict(row) for row in rows]})
    else:
        _print_table(rows)
        passes, closes, fails = (counts[result] for result in SweepResult)
        print(f"{len(rows)} failures: {passes} pass, {closes} close the line, {fails} fail")
    return 1 if counts[SweepResult.FAILS] else 0


def _chosen(
    failures: list[SingleFailure], elements: list[str], faults: list[str]
) -> list[SingleFailure]:
    for name in elements:
        if not any(ref.is_named(name) for ref, _ in failures):
            mend = suggest(name, dict.fromkeys(str(ref) for ref, _ in failures))
            raise Mistake(f"there is no equipment '{name}' that can fail", mend)
    if elements:
        failures = [each for each in failures if any(map(each.element.is_named, elements))]
    possible = list(dict.fromkeys(fault for _, fault in failures))
    for name in faults:
        if name not in possible:
            whose = " or ".join(elements) or "this plant"
            raise Mistake(f"'{name}' is no fault of {whose}", suggest(name, possible))
    return [each for each in failures if not faults or each.fault in faults]


def _print_table(rows: list[SweepRow]) -> None:
    table = [("element", "kind", "fault", "result", "how")]
    for row in rows:
        how = row.problem or row.closure or ", ".join(row.keys) or "no key"
        table.append((row.element, row.kind, row.fault, row.result, how))
    print_columns(table)
    failed = [row for row in rows if row.problem]
    for row in failed[:1]:
        print(f"\nBefore {row.element} {row.fault} failed:")
        print_columns(("", news) for news in row.story)
