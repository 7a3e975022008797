"""Mutates the example plants' rungs, and reports what the proof and the scenarios catch.

Run it with `make mutants`. docs/proof.md gives the method.
"""

import argparse
import gc
import json
import random
import sys
import time
from collections import defaultdict
from dataclasses import asdict, replace
from pathlib import Path

from tqdm import tqdm

from consenso.assurance.scenario.loading import load_scenarios
from consenso.cli.common import print_columns
from mutation.mutants import mutants
from mutation.trial import ProofTrial, Trial, Verdict

SCENARIOS = Path(__file__).parents[2] / "config" / "scenarios"
MANY_RUNGS = 1500


def main():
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


def plants_in_turn(paths):
    """The scenarios of each plant. Those with the most for their size come first, if small."""
    by_plant = defaultdict(list)
    for scenario in load_scenarios(paths):
        by_plant[scenario.plant.text].append(scenario)

    def preference(scenarios):
        rungs = len(scenarios[0].logic.program.rungs)
        return rungs > MANY_RUNGS, rungs / len(scenarios)

    return sorted(by_plant.values(), key=preference)


def judge_all(args):
    """A family is tried on the first plant that has it."""
    tried = set()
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
        chosen = [one for family in families.values() for one in _sample(family, share, args)]
        print(f"{plant.name}: {len(chosen)} mutants from {len(families)} new families")
        if chosen:
            trial = Trial(plant, logic, scenarios, args.runs, args.seed, args.search)
            yield from map(trial.judge, _with_progress(chosen, plant))


def _sample(family, share, args):
    chance = random.Random(f"{args.seed} {family[0].family}")
    chosen = chance.sample(family, min(args.each, len(family)))
    share *= args.inverted if family[0].change == "invert" else 1
    return chosen if chance.random() < share else []


def prove_again(args):
    """After the properties were mended. Which mutants are more permissive does not rest on them."""
    escaped = defaultdict(list)
    for line in args.again.read_text(encoding="utf-8").splitlines():
        verdict = Verdict(**json.loads(line))
        if verdict.permissive and not verdict.proof and args.match in verdict.family:
            escaped[verdict.plant].append(verdict)
        else:
            yield verdict
    for first, *_ in plants_in_turn(args.scenarios):
        if verdicts := escaped.pop(first.plant.name, None):
            trial = ProofTrial(first.plant, first.logic)
            known = {(one.description, one.path): one for one in mutants(first.logic)}
            for one in _with_progress(verdicts, first.plant):
                mutant = known.get((one.mutant, tuple(one.path)))
                if mutant is None:
                    print(f"{one.plant} no longer has the mutant {one.mutant}")
                else:
                    yield replace(one, proof=trial.unproved(mutant))
    for verdicts in escaped.values():
        yield from verdicts


def _with_progress(items, plant):
    # The collector would otherwise walk the plant's model over and over.
    gc.collect()
    gc.freeze()
    yield from tqdm(items, desc=plant.name, leave=False, disable=None)
    gc.unfreeze()


def report(verdicts):
    permissive = [one for one in verdicts if one.permissive]
    print_columns(
        [
            ("mutants", len(verdicts)),
            ("more permissive", len(permissive)),
            ("  caught by the proof", sum(bool(one.proof) for one in permissive)),
            ("  caught by a scenario", sum(bool(one.scenario) for one in permissive)),
            ("  caught by both", sum(bool(one.proof and one.scenario) for one in permissive)),
            ("  caught by neither", sum(not (one.proof or one.scenario) for one in permissive)),
            ("not seen to be more permissive", len(verdicts) - len(permissive)),
            ("processor seconds", round(time.process_time())),
        ]
    )
    for one in permissive:
        if not (one.proof or one.scenario):
            print(f"SURVIVED in {one.plant}: {one.mutant}\n  raises {one.permissive}")


if __name__ == "__main__":
    sys.exit(main())
