"""One seeded run. It passes with no hazard, every train arrived, and the plant back at rest."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from consenso.assurance.stress.desk import VirtualDesk
from consenso.assurance.stress.mischief import Mischief
from consenso.assurance.stress.recovery import TrafficRecovery
from consenso.base.names import Ref
from consenso.kernel.declarations import Logic
from consenso.logic.split.joined import LinkModel
from consenso.plant.model import Plant

LONGEST_RECOVERY_S = 3 * 3600.0
RECOVERY_EVERY_S = 5


@dataclass(frozen=True)
class Report:
    seed: int
    seconds: float
    """Of virtual time, with the recovery."""
    trains: int
    faults: int
    commands: dict[str, int]
    """How often each was accepted."""
    failures: tuple[str, ...]
    story: tuple[str, ...]
    """The last things that happened, if it failed."""

    @property
    def passed(self) -> bool:
        return not self.failures


def run_random(
    plant: Plant, logic: Logic, seed: int, seconds: float, channels: Sequence[LinkModel] = ()
) -> Report:
    """`channels` are the links in the logic, if it models one daemon for each station."""
    chance = random.Random(seed)
    desk = VirtualDesk(plant, logic, chance)
    mischief, recovery = Mischief(desk, chance, channels), TrafficRecovery(desk)
    mischief.switch_stations_out()
    bench, ticks = desk.bench, 0
    while not desk.world.hazards and bench.time < seconds + LONGEST_RECOVERY_S:
        ticks += 1
        desk.look()
        mischief.tidy()
        desk.dispatcher.adds_trains = bench.time < seconds
        desk.dispatch()
        if bench.time < seconds:
            mischief.act()
        if ticks % RECOVERY_EVERY_S == 0 and not mischief.is_faulty:
            recovery.work()
            if bench.time >= seconds and mischief.is_over and _has_ended(desk):
                break
        # Shorter than the settling time, which is how long a lost shunt may last.
        bench.run(min(1.0, plant.layout.practice.settling / 3))
    failures = [f"hazard: {hazard}" for hazard in desk.world.hazards] or list(_left_over(desk))
    if not failures and not desk.passes:
        failures = ["no train passed a signal, so the run shows nothing"]
    story = tuple(bench.news) if failures else ()
    commands = dict(sorted(desk.accepted.items()))
    return Report(
        seed, round(bench.time), desk.trains_added, mischief.faults, commands, (*failures,), story
    )


def _has_ended(desk: VirtualDesk) -> bool:
    """A train on a closed circuit has arrived once it runs freely again."""
    paths = desk.dispatcher.paths
    for train in desk.trains:
        stand = desk.dispatcher.stands.get(train.id)
        if stand and not paths.can_leave(stand.signal) and train.speed_kmh > 0:
            desk.instruct(order="withdraw", to=train.id)
    return not any(_left_over(desk))


def _left_over(desk: VirtualDesk) -> Iterator[str]:
    shown = desk.shown
    for train in desk.trains:
        where = train.next_signal and Ref.from_path(train.next_signal)
        why = f" at {where}: {shown[where, 'Reason']}" if where else ""
        yield f"stuck: {train.id} has not arrived, and waits{why}"
    for ref in desk.plant.routes:
        if shown[ref, "Locked"]:
            yield f"stuck: route {ref} is still {shown[ref, 'State']}"
    for alarm in desk.logic.indications():
        if alarm.is_alarm and desk.bench.read(alarm) and alarm.name not in _UNTIL_NEXT_USE:
            yield f"stuck: {alarm.element} is still in alarm {alarm.name}"
    for ref, crossing in desk.plant.layout.crossings.items():
        if not (shown[ref, "Open"] or crossing.options.on_request):
            yield f"stuck: {ref} is held closed: {shown[ref, 'Reason']}"


_UNTIL_NEXT_USE = ("ThrowFailed", "RoadLightsOut", "SupplyOrLights", "TreadleFailed", "NotClosed")
"""Alarms that stand until the equipment next works, and hold nothing."""
