"""Runs seeded days with delays, each twice: as the CTC regulates, and with the planned meets kept.

It fails if a regulated day has a hazard, or a train that does not arrive or is starved, or if
regulation saves less of the total delay than is asked.
"""

from __future__ import annotations

import argparse
import functools
import json
import multiprocessing
import os
import sys
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

from tqdm import tqdm

from consenso.assurance.day.report import day_report, has_passed
from consenso.assurance.day.run import Day
from consenso.assurance.day.upsets import draw_upsets
from consenso.base.files.values import parse_seconds
from consenso.cli.common import add_plant
from consenso.cli.sources import load_checked_plant
from consenso.cli.timetable_options import add_timetable_flags, timetable_from
from consenso.dispatching.timetable.booked import Timetable
from consenso.kernel.declarations import Logic
from consenso.logic.rules.build import build_logic
from consenso.plant.model import Plant


class DayScore(NamedTuple):
    seed: int
    keeps_meets: bool
    passed: bool
    hazards: int
    given_delay_s: int
    total_delay_s: int
    longest_wait_s: int
    processor_s: float


@functools.cache
def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m days", description=__doc__)
    add_plant(parser)
    add_timetable_flags(parser)
    parser.add_argument("--days", type=int, default=200, help="default 200")
    parser.add_argument("--seed", type=int, default=1, help="of the first day, default 1")
    parser.add_argument("--delays", type=parse_seconds, default="30min", help="default 30min")
    parser.add_argument("--delayed", type=float, default=25, help="percent of trains, default 25")
    parser.add_argument("--faults", type=int, default=0, help="in each day, default 0")
    parser.add_argument(
        "--starved", type=parse_seconds, default="1h", help="the longest fair wait, default 1h"
    )
    parser.add_argument("--saving", type=float, default=20, help="percent, default 20")
    parser.add_argument(
        "--compare-every",
        type=int,
        default=1,
        metavar="N",
        help="run only every Nth day with the meets kept too, default 1",
    )
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="default one a core")
    parser.add_argument("--each", action="store_true", help="print a line for each run too")
    return parser.parse_args()


@functools.cache
def _railway() -> tuple[Plant, Logic, Timetable]:
    plant = load_checked_plant(_arguments().plant)
    return plant, build_logic(plant), timetable_from(_arguments(), plant)


def _score(job: tuple[int, bool]) -> DayScore:
    (seed, keeps_meets), args, (plant, logic, timetable) = job, _arguments(), _railway()
    began = time.process_time()
    upsets = draw_upsets(
        plant.layout, timetable, seed, args.delays, args.delayed / 100, args.faults
    )
    day = Day(plant, logic, timetable, upsets, keeps_meets=keeps_meets)
    day.run()
    report = day_report(day)
    return DayScore(
        seed,
        keeps_meets,
        has_passed(report),
        len(report["hazards"]),
        sum(upsets.delays.values()),
        report["punctuality"]["total_delay_s"],
        max((train["longest_wait_s"] for train in report["trains"]), default=0),
        round(time.process_time() - began, 2),
    )


def summary(scores: Sequence[DayScore], starved: float) -> dict[str, Any]:
    """A train that never arrives has no delay, so only days that both ways finish are compared."""
    regulated = {score.seed: score for score in scores if not score.keeps_meets}
    kept = {score.seed: score for score in scores if score.keeps_meets}
    both = [seed for seed in kept if regulated[seed].passed and kept[seed].passed]
    ours, theirs = (sum(way[seed].total_delay_s for seed in both) for way in (regulated, kept))
    return {
        "days": len(regulated),
        "failed_seeds": sorted(s.seed for s in regulated.values() if not s.passed),
        "failed_seeds_with_meets_kept": sorted(s.seed for s in kept.values() if not s.passed),
        "starved_seeds": sorted(s.seed for s in regulated.values() if s.longest_wait_s > starved),
        "hazards": sum(score.hazards for score in scores),
        "longest_wait_s": max(score.longest_wait_s for score in regulated.values()),
        "days_compared": len(both),
        "given_delay_s": sum(regulated[seed].given_delay_s for seed in both),
        "total_delay_s": ours,
        "total_delay_with_meets_kept_s": theirs,
        "saving_percent": round(100 * (1 - ours / theirs), 1) if theirs else 0.0,
        "days_worse": sum(regulated[s].total_delay_s > kept[s].total_delay_s for s in both),
        "processor_s_a_run": round(sum(score.processor_s for score in scores) / len(scores), 1),
    }


def main() -> int:
    args, scores = _arguments(), []
    jobs = [
        (args.seed + day, keeps_meets)
        for day in range(max(1, args.days))
        for keeps_meets in (False, True)
        if not keeps_meets or day % max(1, args.compare_every) == 0
    ]
    _railway()
    with multiprocessing.Pool(args.jobs) as pool:
        for score in tqdm(pool.imap_unordered(_score, jobs), total=len(jobs), disable=None):
            scores.append(score)
            if args.each:
                print(json.dumps(score._asdict()), flush=True)
    result = summary(scores, args.starved)
    print(json.dumps(result, indent=2))
    failed = result["failed_seeds"] or result["starved_seeds"] or result["hazards"]
    return 1 if failed or result["saving_percent"] < args.saving else 0


if __name__ == "__main__":
    sys.exit(main())
