"""Runs the rounds, and reports on them."""

from __future__ import annotations

import asyncio
import json
import os
import platform
import random
import re
import sys
import time
import traceback
from collections import ChainMap, Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import aiomqtt

from consenso.assurance.sim.world import DEFAULT_WATCHDOG_S
from consenso.base.lifetime import end_child, first_to_end
from soak.pair import delay, tally
from soak.pair.clerk import Clerk
from soak.pair.faults import FAULTS, Expected, RoundSetting
from soak.pair.site import PairSite, wait_for
from soak.processes import SoakError, start_child

TAKEOVER_PATIENCE_S = 10.0
LASTING_S = {Expected.NOTHING: 2.5, Expected.STOP: 4.5}
"""Longer than the modules' watchdog; and than a daemon bears the loss of all its modules."""


class Plan(NamedTuple):
    takeovers: int
    seconds: float
    seed: int
    spells: int
    faults: Sequence[str]
    """Each is made once, and after that they are drawn by their weights."""


class PairSoak:
    clerk: Clerk

    def __init__(self, folder: Path, plan: Plan) -> None:
        self.site, self.plan, self.chance = PairSite(folder), plan, random.Random(plan.seed)
        self.rounds: list[tally.Round] = []
        self.sent: dict[str, list[str]] = {}
        self.signalled: list[str] = []
        """The ids of the signaller's accepted commands."""
        self.passed: list[tuple[float, str]] = []
        self.offline: list[float] = []
        self.broke_off = ""

    async def run(self) -> None:
        site = self.site
        async with site.running():
            self.clerk = Clerk(site.target)
            try:
                self.sent = await delay.clear_a_signal(site, self.plan.spells)
                watching = self._watch_status(), self._watch_trains(), self._watch_stalls()
                await first_to_end(self._play(), self._run_traffic(), self.clerk.run(), *watching)
            except Exception:  # The rounds that were played are still worth a report.
                self.broke_off = traceback.format_exc()

    def _draw(self) -> Iterator[str]:
        names = self.plan.faults
        yield from names
        while True:
            yield from self.chance.choices(names, [FAULTS[name].weight for name in names])

    async def _play(self) -> None:
        deadline, takeovers = time.monotonic() + self.plan.seconds, 0
        for name in self._draw():
            is_enough = takeovers >= self.plan.takeovers and len(self.rounds) >= len(
                self.plan.faults
            )
            if is_enough or time.monotonic() > deadline:
                return
            takeovers += await self._round(name)
            lasted = self.rounds[-1].ended - self.rounds[-1].struck
            progress = f"round {len(self.rounds)}, takeover {takeovers}, {lasted:.1f} s"
            print(f"{time.strftime('%T')} {progress}: {name}", file=sys.stderr, flush=True)

    async def _round(self, name: str) -> bool:
        """Whether the standby took over as it should."""
        await asyncio.sleep(self.chance.uniform(0.3, 0.8))
        active, standby = await self.site.in_step()
        self.rounds.append(round_ := tally.Round(name, active.name, time.time()))

        def struck_now() -> None:
            round_.struck = time.time()

        async def has_taken_over() -> bool:
            return (await standby.pair()).get("role") == "active"

        took_over = False
        stage = RoundSetting(self.site, active, standby, self.clerk, self.chance, struck_now)
        try:
            async with FAULTS[name].harm(stage):
                if round_.expected is Expected.TAKEOVER:
                    took_over = await wait_for(has_taken_over, TAKEOVER_PATIENCE_S)
                    # An old daemon is most dangerous when it comes back at once.
                    await asyncio.sleep(self.chance.choice([0, 0, 0.1, 0.5]))
                else:
                    await asyncio.sleep(LASTING_S[round_.expected])
            await self.site.in_step()
            await asyncio.sleep(0.2)
        finally:
            round_.ended = time.time()
        return took_over

    async def _run_traffic(self) -> None:
        site, log = self.site, self.site.folder / "signaller.log"
        command = [sys.executable, "-m", "soak.pair.traffic", site.instructor]
        command += (node.opcua.near for node in site.nodes)
        child = await start_child(command, site.password, log)
        try:
            assert child.stdout
            async for line in child.stdout:
                self.signalled.append(line.decode().strip())
            raise SoakError(f"the signaller ended: {log.read_text()[-2000:]}")
        finally:
            await end_child(child, 5)

    async def _watch_status(self) -> None:
        async with aiomqtt.Client(*self.site.broker) as client:
            await client.subscribe("consenso/+/status")
            async for message in client.messages:
                if json.loads(message.payload)["status"] != "online":
                    self.offline.append(time.time())

    async def _watch_trains(self) -> None:
        with self.site.sim_log.open() as log:
            while True:
                names = re.findall(r" passed (\S+)", log.read())
                self.passed += ((time.time(), name) for name in names)
                await asyncio.sleep(0.2)

    async def _watch_stalls(self) -> None:
        while True:
            began = time.monotonic()
            await asyncio.sleep(0.02)
            if self.rounds:
                self.rounds[-1].stall = max(self.rounds[-1].stall, time.monotonic() - began - 0.02)

    def report(self) -> dict[str, Any]:
        site, clerk, rounds = self.site, self.clerk, self.rounds
        writes, news = tally.read_writes(site.record), site.sim_log.read_text().splitlines()
        field = tally.FieldHistory(writes, self.passed)
        journals = {node.name: tally.judge_journal(node.state) for node in site.nodes}
        recorded = ChainMap(*(times for _, times in journals.values()))
        accepted = [*clerk.accepted, *self.signalled]
        stops = [round_ for round_ in rounds if round_.expected is Expected.STOP]
        output = delay.SIGNAL.member("Proceed")
        return {
            "seed": self.plan.seed,
            "machine": f"{os.cpu_count()} cores, Python {platform.python_version()}",
            "load_average": round(os.getloadavg()[2], 1),
            "minutes": round((rounds[-1].ended - rounds[0].struck) / 60, 1) if rounds else 0,
            "broke_off": self.broke_off,
            **tally.judge_rounds(rounds, field),
            "permissive_delay": {
                how: tally.spread(field.delays((recorded[id_] for id_ in ids), output))
                for how, ids in self.sent.items()
            },
            "writes": len(writes),
            "two_writers": tally.two_writers(writes),
            "hazards": [line for line in news if "HAZARD" in line],
            "watchdogs_tripped": sum("watchdog" in line for line in news),
            "signals_passed": len(self.passed),
            "commands_accepted": len(accepted),
            "commands_missing": [id_ for id_ in accepted if id_ not in recorded],
            "commands_lost_or_repeated": clerk.out_of_turn,
            "commands_refused": dict(Counter(clerk.refused)),
            "command_wait": tally.spread(clerk.waits),
            "shown_offline": [
                time.strftime("%T", time.localtime(at))
                for at in self.offline
                if not any(stop.struck < at < stop.ended for stop in stops)
            ],
            "tracebacks": sum(node.log.read_text().count("Traceback") for node in site.nodes),
            "replay": {name: facts for name, (facts, _) in journals.items()},
        }


def failures(report: Mapping[str, Any]) -> list[str]:
    checks = {
        "the run broke off": report["broke_off"],
        "a hazard": report["hazards"],
        "two daemons drove the field at once": report["two_writers"],
        "the standby did not take over": report["takeovers_missed"],
        "a signal dropped": report["signals_dropped"],
        "a module's watchdog went unfed": report["module_unwritten"].get("worst_ms", 0)
        > 1000 * DEFAULT_WATCHDOG_S,
        "an accepted command is in neither journal": report["commands_missing"],
        "a command was lost or done twice": report["commands_lost_or_repeated"],
        "MQTT showed the plant offline": report["shown_offline"],
        "a replay differs": not all(own["identical"] for own in report["replay"].values()),
        "a daemon logged a traceback": report["tracebacks"],
        "no signal was clear, so the run shows nothing": not report["signals_clear_at_a_takeover"],
    }
    return [name for name, failed in checks.items() if failed]
