"""Mutates the example plants' rungs, and reports what the proof and the scenarios catch.

Run it with `make mutants`. docs/proof.md gives the method.
"""

from __future__ import annotations

import argparse
import gc
import json
import random
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import TypeVar

from tqdm import tqdm

from consenso.assurance.scenario.loading import Scenario, load_scenarios
from consenso.cli.common import print_columns
from consenso.plant.model import Plant
from mutation.mutants import Mutant, mutants
from mutation.trial import MutantVerdict, ProofTrial, Trial

SCENARIOS = Path(__file__).parents[2] / "config" / "scenarios"
MANY_RUNGS = 1500

Item = TypeVar("Item")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", default=[SCENARIOS], help="their plants are used")
    parser.add_argument("--each", type=int, default=1, help="mutants tried from each family")
    parser.add_argument("--inverted", type=float, default=0.2, help="share of such families tried")
    parser.add_argument("--large", type=float, default=0.4, help="share tried on a large plant")
    parser.add_argument("--plant", action="append", help="only the families that fall to it")
    parser.add_argument("--runs", type=int, default=4096, help="runs compared for each mutant")
    parser.add_argument("--search", type=float, default=0.3, help="solver's seconds a mutant")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--match", default="", help="only families whose name holds this")
    parser.add_argument("--log", type=Path, help="write each verdict, as a line of JSON")
    parser.add_argument("--again", type=Path, help="only prove anew what escaped in this log")
    args = parser.parse_args()
    if args.again and args.log and args.again.resolve() == args.log.resolve():
        parser.error("--log would write over the log that --again reads")
    verdicts = []
    for verdict in (prove_again if args.again else judge_all)(args):
        verdicts.append(verdict)
        if args.log:
            with args.log.open("a" if verdicts[1:] else "w", encoding="utf-8") as log:
                print(json.dumps(asdict(verdict)), file=log)
    report(verdicts)


def plants_in_turn(paths: Iterable[str | Path]) -> list[list[Scenario]]:
    """The scenarios of each plant. Those with the most for their size come first, if small."""
    by_plant = defaultdict(list)
    for scenario in load_scenarios(paths):
        by_plant[scenario.plant.text].append(scenario)

    def preference(scenarios: Sequence[Scenario]) -> tuple[bool, float]:
        rungs = len(scenarios[0].logic.program.rungs)
        return rungs > MANY_RUNGS, rungs / len(scenarios)

    return sorted(by_plant.values(), key=preference)


def judge_all(args: argparse.Namespace) -> Iterator[MutantVerdict]:
    """A family is tried on the first plant that has it."""
    tried: set[str] = set()
    for scenarios in plants_in_turn(args.scenarios):
        plant, logic = scenarios[0].plant, scenarios[0].logic
        families = defaultdict(list)
        for mutant in mutants(logic):
            if mutant.family not in tried and args.match in mutant.family:
                families[mutant.family].append(mutant)
        tried |= families.keys()
        if args.plant and plant.name not in args.plant:
            continue
        share = args.large if len(logic.program.rungs) > MANY_RUNGS else 1
        chosen = [mutant for family in families.values() for mutant in _sample(family, share, args)]
        print(f"{plant.name}: {len(chosen)} mutants from {len(families)} new families")
        if chosen:
            trial = Trial(plant, logic, scenarios, args.runs, args.seed, args.search)
            yield from map(trial.judge, _with_progress(chosen, plant))


def _sample(family: Sequence[Mutant], share: float, args: argparse.Namespace) -> list[Mutant]:
    chance = random.Random(f"{args.seed} {family[0].family}")
    chosen = chance.sample(family, min(args.each, len(family)))
    share *= args.inverted if family[0].change == "invert" else 1
    return chosen if chance.random() < share else []


def prove_again(args: argparse.Namespace) -> Iterator[MutantVerdict]:
    """After the properties were mended. Which mutants are more permissive does not rest on them."""
    escaped = defaultdict(list)
    for line in args.again.read_text(encoding="utf-8").splitlines():
        verdict = MutantVerdict(**json.loads(line))
        if verdict.permissive and not verdict.proof and args.match in verdict.family:
            escaped[verdict.plant].append(verdict)
        else:
            yield verdict
    for first, *_ in plants_in_turn(args.scenarios):
        if verdicts := escaped.pop(first.plant.name, None):
            trial = ProofTrial(first.plant, first.logic)
            known = {(mutant.description, mutant.path): mutant for mutant in mutants(first.logic)}
            for verdict in _with_progress(verdicts, first.plant):
                mutant = known.get((verdict.mutant, tuple(verdict.path)))
                if mutant is None:
                    print(f"{verdict.plant} no longer has the mutant {verdict.mutant}")
                else:
                    yield replace(verdict, proof=trial.unproved(mutant))
    for verdicts in escaped.values():
        yield from verdicts


def _with_progress(items: Sequence[Item], plant: Plant) -> Iterator[Item]:
    # The collector would otherwise walk the plant's model over and over.
    gc.collect()
    gc.freeze()
    yield from tqdm(items, desc=plant.name, leave=False, disable=None)
    gc.unfreeze()


def report(verdicts: Sequence[MutantVerdict]) -> None:
    permissive = [verdict for verdict in verdicts if verdict.permissive]
    print_columns(
        [
            ("mutants", len(verdicts)),
            ("more permissive", len(permissive)),
            ("  caught by the proof", sum(bool(verdict.proof) for verdict in permissive)),
            ("  caught by a scenario", sum(bool(verdict.scenario) for verdict in permissive)),
            (
                "  caught by both",
                sum(bool(verdict.proof and verdict.scenario) for verdict in permissive),
            ),
            (
                "  caught by neither",
                sum(not (verdict.proof or verdict.scenario) for verdict in permissive),
            ),
            ("not seen to be more permissive", len(verdicts) - len(permissive)),
            ("processor seconds", round(time.process_time())),
        ]
    )
    for verdict in permissive:
        if not (verdict.proof or verdict.scenario):
            print(f"SURVIVED in {verdict.plant}: {verdict.mutant}\n  raises {verdict.permissive}")


if __name__ == "__main__":
    main()
