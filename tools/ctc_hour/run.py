"""Runs the hour, and prints its result as JSON. The status is 1 if anything went wrong."""

from __future__ import annotations

import argparse
import asyncio
import contextlib
import csv
import datetime
import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from consenso.apps.client.operations import read_alarms
from consenso.apps.ctc.picture import Picture
from consenso.apps.ctc.remote import RemoteCtc, open_ctc
from consenso.apps.demo.timetable import DemoTimetable
from consenso.assurance.sim.instructor import instruct
from consenso.assurance.sim.reports import TrainReport
from consenso.base.files.values import parse_seconds
from consenso.base.logs import quiet_libraries
from consenso.dispatching.ctc import Ctc
from consenso.dispatching.timetable.sheet import BOUNDARY
from consenso.dispatching.timetable.times import time_text
from consenso.plant.model import Plant, load_plant
from ctc_hour.describing import NumberCheck
from ctc_hour.railway import ThreeDaemons

PLANT_FILE = Path(__file__).with_name("plant.yaml")
LOOK_EVERY_S = 1.0
KILLS = 2
STUCK_S = 600
"""A train that is this late has been forgotten."""


class Hour:
    def __init__(self, plant: Plant, railway: ThreeDaemons) -> None:
        self._railway = railway
        self._check = NumberCheck(Ctc(plant).berths)
        self._delays: dict[str, int] = {}
        self._finished: set[str] = set()
        self._hazards: list[str] = []
        self._kills: list[dict[str, Any]] = []

    async def run(self, seconds: float, dead_s: float) -> dict[str, Any]:
        began = time.monotonic()
        for kill in range(1, KILLS + 1):
            await self._watch(began + seconds * kill / (KILLS + 1), patience=3 * dead_s)
            await self._kill(began, dead_s)
        await self._watch(began + seconds, patience=0)
        alarms = [a for target in self._railway.targets for a in await read_alarms(target, [])]
        check = self._check
        return {
            "seconds": round(time.monotonic() - began),
            "daemons": len(self._railway.daemons),
            "trains": len(check.seen),
            "finished": len(self._finished & check.seen),
            "kills": self._kills,
            "comparisons": check.comparisons,
            "longest_wrong_s": round(check.longest_wrong_s, 1),
            "worst_delay_s": max(self._delays.values(), default=0),
            "lost_numbers": check.lost,
            "stuck": [number for number, delay in self._delays.items() if delay > STUCK_S],
            "hazards": self._hazards,
            "alarms": [f"{alarm.element} {alarm.name}" for alarm in alarms if alarm.active],
        }

    async def _truth(self) -> list[TrainReport]:
        reply = await instruct(self._railway.instructor, {})
        self._hazards = reply["hazards"]
        return [TrainReport(**train) for train in reply["trains"]]

    async def _watch(self, until: float, patience: float) -> None:
        """A kill is worth most with several trains on the line, so it waits a while for that."""
        async with open_ctc(self._railway.ctc_target) as ctc:
            while True:
                trains = await self._compare(ctc)
                is_busy = len(trains) > 1 and any(train.speed_kmh > 0 for train in trains)
                if time.monotonic() >= until + (0 if is_busy else patience):
                    return
                await asyncio.sleep(LOOK_EVERY_S)

    async def _compare(self, ctc: RemoteCtc) -> list[TrainReport]:
        while not (picture := await ctc.picture()).live and not self._check.comparisons:
            await asyncio.sleep(LOOK_EVERY_S)
        trains = await self._truth()
        self._check.compare(time.monotonic(), trains, picture.berths)
        self._note(picture)
        return trains

    def _note(self, picture: Picture) -> None:
        for train in picture.trains:
            if train.state != "expected":
                self._delays[train.number] = train.delay_s
            if train.state == "gone":
                self._finished.add(train.number)

    async def _kill(self, began: float, dead_s: float) -> None:
        before = {train.id: train.next_signal for train in await self._truth()}
        await self._railway.kill_ctc()
        killed_at = time.monotonic()
        self._check.pause()
        await asyncio.sleep(dead_s)
        await self._railway.start_ctc()
        after = {train.id: train.next_signal for train in await self._truth()}
        moved = [n for n in {**before, **after} if before.get(n, "") != after.get(n, "")]
        self._kills.append(
            {
                "at_s": round(killed_at - began),
                "dead_s": round(time.monotonic() - killed_at),
                "on_the_line": list(before),
                "changed_berth": moved,
            }
        )


def write_timetable(file: Path, plant: Plant, lead_s: float, seconds: float) -> None:
    """The demo's trains as a user's spreadsheet, with the first due in `lead_s`."""
    first = time.time() + lead_s
    today = datetime.date.today()
    midnight = datetime.datetime.combine(today, datetime.time()).timestamp()
    with file.open("w", newline="", encoding="utf-8") as opened:
        sheet = csv.writer(opened)
        sheet.writerow(["train", "stop", "arrival", "departure", "days"])
        for train in DemoTimetable(plant, first).between(first, first + seconds):
            rows = [
                (call.place, *(time_text(at - midnight) for at in (call.arrival, call.departure)))
                for call in train.calls
            ]
            beyond = [(BOUNDARY, "", "")]
            for row in beyond * train.from_beyond + rows + beyond * train.goes_beyond:
                sheet.writerow([train.number, *row, f"{today:%a}"])


async def run_hour(
    file: Path, folder: Path, seconds: float, dead_s: float, lead_s: float
) -> dict[str, Any]:
    plant, timetable = load_plant(file), folder / "timetable.csv"
    write_timetable(timetable, plant, lead_s, seconds)
    async with contextlib.AsyncExitStack() as stack:
        railway = ThreeDaemons(stack, folder, file)
        await railway.start(plant, timetable)
        return await Hour(plant, railway).run(seconds, dead_s)


def has_failed(result: dict[str, Any]) -> bool:
    faults = any(result[key] for key in ("lost_numbers", "stuck", "hazards", "alarms"))
    return faults or not result["trains"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plant", type=Path, default=PLANT_FILE)
    parser.add_argument("--time", type=parse_seconds, default="1h")
    parser.add_argument("--dead", type=parse_seconds, default="90s", help="after each kill")
    parser.add_argument("--lead", type=parse_seconds, default="2min", help="to the first train")
    parser.add_argument("--folder", type=Path, help="for the logs; default a new temporary one")
    args = parser.parse_args()
    folder = (args.folder or Path(tempfile.mkdtemp(prefix="consenso-hour-"))).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    print(f"The logs are in {folder}", file=sys.stderr)
    quiet_libraries()
    result = asyncio.run(run_hour(args.plant.absolute(), folder, args.time, args.dead, args.lead))
    print(json.dumps(result, indent=2))
    return int(has_failed(result))


if __name__ == "__main__":
    sys.exit(main())
