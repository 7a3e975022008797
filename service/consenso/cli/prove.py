"""The prove command."""

from __future__ import annotations

import argparse
import math
import os
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from consenso.base.problems import UsageError
from consenso.cli.common import Commands, add_command, add_plant, print_columns, print_json

if TYPE_CHECKING:
    from consenso.assurance.proof.prover import Result
    from consenso.kernel.declarations import Logic

STATUSES = ("proved", "failed", "unknown")


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "prove", prove)
    add_plant(parser)
    parser.add_argument(
        "--areas",
        action="store_true",
        help="prove instead what must hold between stations that each run their own daemon",
    )
    parser.add_argument("--match", metavar="TEXT", default="", help="by property id or rule")
    parser.add_argument(
        "--counterexamples",
        metavar="FILE",
        type=Path,
        help="the scenario file for failures (default: a new NAME-counterexamples.yaml)",
    )
    parser.add_argument(
        "--time-limit",
        metavar="SECONDS",
        type=float,
        default=60.0,
        help="processor time for one property, after which it is unknown (default 60)",
    )


def prove(args: argparse.Namespace) -> int:
    """Prove the plant's program safe, for all inputs and commands"""
    from tqdm import tqdm

    from consenso.assurance.proof import prover
    from consenso.assurance.proof.model import Model, linked_model
    from consenso.logic.rules.build import build_linked, build_logic
    from consenso.plant.model import load_plant

    if not 0 < args.time_limit < math.inf:
        raise UsageError(f"--time-limit must be more than 0 seconds, not {args.time_limit:g}")
    if args.counterexamples and args.counterexamples.resolve() == args.plant.resolve():
        raise UsageError("--counterexamples names the plant file itself")
    if args.counterexamples and not args.counterexamples.parent.is_dir():
        raise UsageError(f"there is no folder {args.counterexamples.parent} for --counterexamples")
    began = time.monotonic()
    plant = load_plant(args.plant)
    if args.areas:
        model = linked_model(plant, build_linked(plant).logic)
    else:
        model = Model(plant, build_logic(plant))
    words = args.match.casefold()
    chosen = [one for one in model.properties if words in f"{one.id} {one.rule}".casefold()]
    if not chosen and args.match:
        raise UsageError(f"no property's id or rule holds '{args.match}'")
    if not chosen:
        lacking = "no line with a departure onto it" if args.areas else "no signal"
        raise UsageError(f"{args.plant} has {lacking}, so there is nothing to prove")
    # With `disable=None` the bar is drawn only on a terminal.
    with tqdm(
        total=len(model.helpers) + len(chosen), unit=" claims", leave=False, disable=None
    ) as bar:
        results = prover.prove(model, chosen, seconds_each=args.time_limit, advance=bar.update)
    counts = {status: sum(one.status == status for one in results) for status in STATUSES}
    seconds = round(time.monotonic() - began, 1)
    if not args.json:
        _print_results(results)
        print(", ".join(f"{count} {status}" for status, count in counts.items()), f"in {seconds} s")
    file = _write_counterexamples(args, model.logic, results)
    if args.json:
        properties = [_describe(one, file) for one in results]
        print_json({"plant": plant.name, **counts, "seconds": seconds, "properties": properties})
    elif file:
        print(f"To replay the failures: consenso test {file}")
    return 0 if counts["proved"] == len(results) else 1


def _print_results(results: Sequence[Result]) -> None:
    tally = Counter((one.property.kind, str(one.status)) for one in results)
    kinds = dict.fromkeys(one.property.kind for one in results)
    rows = ((kind, *(tally[kind, status] for status in STATUSES)) for kind in kinds)
    print_columns([("property", *STATUSES), *rows])
    for result in results:
        if result.status != "proved":
            one = result.property
            print(f"{result.status.upper()} {one.id}\n  {one.statement} [{one.rule}]")


def _describe(result: Result, file: Path | None) -> dict[str, Any]:
    one = result.property
    return {
        "id": one.id,
        "kind": one.kind,
        "elements": [ref.path for ref in one.elements],
        "rule": one.rule,
        "statement": one.statement,
        "status": result.status,
        "counterexample": str(file) if result.is_counterexample else None,
    }


def _write_counterexamples(
    args: argparse.Namespace, logic: Logic, results: Sequence[Result]
) -> Path | None:
    from consenso.assurance.proof.counterexample import to_scenario_file

    failures = [one for one in results if one.is_counterexample]
    if not failures:
        return None
    file: Path = args.counterexamples or _unused_name(args.plant.stem)
    plant_path = Path(os.path.relpath(args.plant.resolve(), file.resolve().parent)).as_posix()
    try:
        text = to_scenario_file(logic, plant_path, failures, areas=args.areas)
        file.write_text(text, encoding="utf-8")
    except OSError as error:
        raise UsageError(f"cannot write {file}: {error.strerror}") from None
    return file


def _unused_name(stem: str) -> Path:
    """An earlier file may have been kept as a test, so it is never written over."""
    file, number = Path(f"{stem}-counterexamples.yaml"), 1
    while file.exists():
        number += 1
        file = Path(f"{stem}-counterexamples-{number}.yaml")
    return file
