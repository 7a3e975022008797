"""`make soak`: real processes under traffic, killed, frozen and cut off at random.

To show whether memory stays flat, the vital process is not killed in the second half of the run,
nor the gateway in the last quarter.
"""

from __future__ import annotations

import argparse
import asyncio
import contextlib
import json
import os
import platform
import random
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Awaitable, Callable, Mapping
from pathlib import Path
from typing import Any

from consenso.apps.client.connecting import Target
from consenso.assurance.replay.review import review
from consenso.base.files.values import parse_seconds
from consenso.base.lifetime import first_to_end
from consenso.base.logs import quiet_libraries
from consenso.controller.journal.records import EntryType
from consenso.controller.journal.search import Query, files_at, find_entries
from consenso.plant.model import load_plant
from soak.cables import Cable
from soak.processes import PLANT_FILE, Installation, SoakError
from soak.signaller import Signaller

MAX_GROWTH_MB = 3.0
MEAN_PAUSE_S = 3.5
LONGEST_CALM_S = 600.0

Lives = dict[int, list[tuple[float, float]]]
"""For each process id, its size in megabytes from time to time."""


class Soak:
    def __init__(self, folder: Path, seconds: float, seed: int) -> None:
        self.site = site = Installation(folder)
        target = Target(site.opcua.near, "operator", site.password, folder / "security")
        self.signaller = Signaller(load_plant(PLANT_FILE), target, site.instructor)
        self.seconds, self.chance = seconds, random.Random(seed)
        self.faults = Counter[str]()
        self.memory: dict[str, Lives] = {"vital": defaultdict(list), "gateway": defaultdict(list)}

    def choices(self, progress: float) -> dict[str, tuple[float, Callable[[], Awaitable[None]]]]:
        """Each fault with its weight."""
        site, chance = self.site, self.chance
        seconds = chance.choice([0.1, 0.4, 0.8, 1.5, 3.0])
        cable = chance.choice(list(site.field.values()))
        kills_vital, kills_gateway = progress < 0.5, progress < 0.75
        return {
            "kill vital": (5 * kills_vital, lambda: site.kill("vital")),
            "kill vital on an answer": (4 * kills_vital, self.kill_on_an_answer),
            "stop vital": (2 * kills_vital, lambda: site.kill("vital", signal.SIGTERM)),
            "kill gateway": (4 * kills_gateway, lambda: site.kill("gateway")),
            "kill broker": (3, lambda: site.kill("broker")),
            "kill sim": (0.7, lambda: site.kill("sim")),
            "freeze vital": (6, lambda: site.freeze("vital", seconds)),
            "freeze gateway": (4, lambda: site.freeze("gateway", seconds)),
            "freeze broker": (3, lambda: site.freeze("broker", seconds)),
            "freeze sim": (3, lambda: site.freeze("sim", seconds)),
            "cut Modbus": (3, lambda: _cut(cable)),
            "delay Modbus": (5, lambda: cable.block(seconds)),
            "cut OPC UA": (4, lambda: _cut(site.opcua)),
            "cut MQTT": (4, lambda: _cut(site.mqtt)),
        }

    async def kill_on_an_answer(self) -> None:
        self.signaller.just_accepted.clear()
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(self.signaller.just_accepted.wait(), 5)
        await self.site.kill("vital")

    async def make_trouble(self) -> None:
        began = time.monotonic()
        while (progress := (time.monotonic() - began) / self.seconds) < 1:
            await asyncio.sleep(self.chance.expovariate(1 / MEAN_PAUSE_S))
            if dead := self.site.died_unasked():
                raise SoakError(f"{' and '.join(dead)} ended by itself")
            choices = self.choices(progress)
            (name,) = self.chance.choices(list(choices), [weight for weight, _ in choices.values()])
            self.faults[name] += 1
            print(f"{progress:4.0%}  fault {self.faults.total()}: {name}", file=sys.stderr)
            await choices[name][1]()
        await self.signaller.see_the_last_trains_in(LONGEST_CALM_S)

    async def watch_memory(self) -> None:
        while True:
            for name, lives in self.memory.items():
                pid = self.site.pid(name)
                command = ["ps", "-o", "rss=", "-p", str(pid)]
                if kilobytes := int(subprocess.run(command, capture_output=True).stdout or 0):
                    lives[pid].append((time.monotonic(), kilobytes / 1000))
            await asyncio.sleep(3)

    async def run(self) -> None:
        try:
            await self.site.start()
            await first_to_end(self.make_trouble(), self.signaller.run(), self.watch_memory())
        finally:
            await self.site.stop()

    def report(self) -> dict[str, Any]:
        site, signaller, files = self.site, self.signaller, files_at(self.site.state)
        replay, unreadable = review(files), list[str]()
        entries = list(
            find_entries(files, Query(types=[EntryType.COMMAND, EntryType.NOTE]), unreadable.append)
        )
        recorded = defaultdict(list)
        for entry in entries:
            if entry.value:
                recorded[entry.element, entry.name].append(entry.time)
        missing = [
            command
            for command in signaller.accepted
            if not any(
                command.sent <= at <= command.answered
                for at in recorded[command.element, command.name]
            )
        ]
        news = site.log("sim").splitlines()
        return {
            "minutes": round(self.seconds / 60, 1),
            "machine": f"{os.cpu_count()} cores, Python {platform.python_version()}",
            "faults": self.faults.total(),
            "by_kind": dict(sorted(self.faults.items())),
            "signals_passed": sum(" passed " in line for line in news),
            "signals_passed_at_stop": sum(
                " passed " in line and "at stop" in line for line in news
            ),
            "trains_stranded": signaller.stranded,
            "left_over": signaller.left_over,
            "hazards": [line for line in news if "HAZARD" in line],
            "commands_accepted": dict(Counter(command.name for command in signaller.accepted)),
            "commands_refused": signaller.refused,
            "commands_missing": missing,
            "starts": dict(
                Counter(
                    note.detail["start"] for note in entries if note.name == "Start" and note.detail
                )
            ),
            "overruns": sum(entry.name == "Overrun" for entry in entries),
            "tracebacks": site.log("vital").count("Traceback"),
            "replay": {
                "identical": replay.identical and not unreadable,
                "scans": replay.scans,
                "output_changes": replay.output_changes,
            },
            "memory_mb": {name: _growth(lives) for name, lives in self.memory.items()},
        }


async def _cut(cable: Cable) -> None:
    cable.cut()


def _growth(lives: Lives) -> dict[str, float]:
    """Over the longest life of the process, once it has warmed up."""
    life = max(lives.values(), key=len)
    fifth = max(1, len(life) // 5)
    early, late = life[fifth : 2 * fifth] or life, life[-fifth:]
    early_mb, late_mb = (
        round(statistics.median(mb for _, mb in part), 1) for part in (early, late)
    )
    return {
        "minutes": round((life[-1][0] - life[0][0]) / 60, 1),
        "early": early_mb,
        "late": late_mb,
    }


def failures(report: Mapping[str, Any]) -> list[str]:
    growth = max(sizes["late"] - sizes["early"] for sizes in report["memory_mb"].values())
    checks = {
        "a hazard": report["hazards"],
        "a train is stranded, or the plant is not at rest": report["left_over"],
        "an accepted command is not in the journal": report["commands_missing"],
        "a restart did not restore the state": set(report["starts"]) - {"first", "restored"}
        or report["starts"].get("first", 0) > 1,
        "the replay differs": not report["replay"]["identical"],
        "memory grew": growth > MAX_GROWTH_MB,
        "the daemon logged a traceback": report["tracebacks"],
        "no train moved, so the run shows nothing": not report["signals_passed"],
    }
    return [name for name, failed in checks.items() if failed]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", type=parse_seconds, default="30min")
    parser.add_argument("--seed", type=int, default=1, help="of the faults; timing varies anyway")
    args = parser.parse_args()
    quiet_libraries()
    folder = Path(tempfile.mkdtemp(prefix="consenso-soak-"))
    print(f"The logs and the journal are in {folder}", file=sys.stderr)
    soak = Soak(folder, args.time, args.seed)
    asyncio.run(soak.run())
    report: dict[str, Any] = {"seed": args.seed, **soak.report()}
    report["failures"] = failures(report)
    print(json.dumps(report, indent=2))
    return 1 if report["failures"] else 0


if __name__ == "__main__":
    sys.exit(main())
