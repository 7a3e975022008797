"""The test command."""

from __future__ import annotations

import argparse
import textwrap
from dataclasses import asdict
from pathlib import Path

from consenso.assurance.scenario.junit import to_junit
from consenso.assurance.scenario.loading import load_scenarios
from consenso.assurance.scenario.runner import run_scenario
from consenso.base.problems import UsageError
from consenso.cli.common import Commands, add_command, print_json


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "test", test)
    parser.add_argument("paths", metavar="PATH", nargs="+", help="a scenario file, or a folder")
    parser.add_argument("--junit", metavar="FILE", type=Path, help="also write JUnit XML")
    parser.add_argument("--match", metavar="TEXT", default="", help="by name or rule")


def test(args: argparse.Namespace) -> int:
    """Run scenarios against the program and the simulator, in virtual time"""
    chosen = [
        scenario
        for scenario in load_scenarios(args.paths)
        if args.match.casefold() in " ".join((scenario.name, *scenario.rules)).casefold()
    ]
    if not chosen:
        raise UsageError(f"no scenario's name or rules hold '{args.match}'")
    outcomes = []
    for scenario in chosen:
        outcomes.append(outcome := run_scenario(scenario))
        if not args.json:
            print(
                f"{'ok  ' if outcome.passed else 'FAIL'} {outcome.name}", *outcome.rules, sep="  "
            )
            if not outcome.passed:
                print(textwrap.indent(outcome.explain(), "     "))
    if args.junit:
        try:
            args.junit.write_bytes(to_junit(outcomes))
        except OSError as error:
            raise UsageError(f"cannot write {args.junit}: {error.strerror}") from None
    failed = sum(not outcome.passed for outcome in outcomes)
    if args.json:
        print_json(
            {"scenarios": [{**asdict(outcome), "passed": outcome.passed} for outcome in outcomes]}
        )
    else:
        print(f"{len(outcomes) - failed} passed, {failed} failed")
    return 1 if failed else 0
