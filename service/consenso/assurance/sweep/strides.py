"""Lets a bench's time pass in steps of several scan periods, while things only travel.

No timer of the program is stepped over. An input may reach it a quarter of a second late, or that
of a barrier half a second, as from a slow module.
"""

from __future__ import annotations

from collections.abc import Iterator

from consenso.assurance.scenario.bench import PERIOD_NS, PERIOD_S, Bench, scans_in
from consenso.assurance.sim.driver import steady_steps
from consenso.assurance.sim.trains import Train

SHORTEST = 5
"""In scan periods, as the others are. No train passes two detectors in that time."""
WHILE_MACHINES_MOVE = 10
WHILE_SPEED_CHANGES = 20
LONGEST = 50
"""A keeper thinks only once in a step, and must not be made late."""


class Strider:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._scanned: object = None
        self._reported: object = None

    def events(self, seconds: float) -> Iterator[None]:
        """Yields whenever a train has passed something, or the equipment has changed."""
        bench, left = self._bench, scans_in(seconds)
        world = bench.world
        while left := left - (0 if world.keepers else bench.skip_scans(left)):
            left -= self._step(left)
            if world.inputs is not self._reported:
                self._reported = world.inputs
                yield

    def _step(self, most: int) -> int:
        bench = self._bench
        scans = min(most, self._length()) if bench.world.inputs is self._scanned else 1
        if (due_ns := bench.machine.next_due_ns) is not None:
            scans = min(scans, (due_ns - 1) // PERIOD_NS - bench.scans)
        if scans > 1:
            bench.world.step(scans * PERIOD_S)
            bench.scans += scans
            return scans
        bench.scan()
        self._scanned = bench.world.inputs
        return 1

    def _length(self) -> int:
        world = self._bench.world
        if world.ground.changed or world.ground.wake_at:
            return SHORTEST
        longest = LONGEST if world.ground.is_still else WHILE_MACHINES_MOVE
        return max(SHORTEST, min([longest, *map(_scans_to_a_mark, world.trains.values())]))


def _scans_to_a_mark(train: Train) -> int:
    fastest = train.speed + train.acceleration * WHILE_SPEED_CHANGES * PERIOD_S
    scans = int((train.look_again_at - train.odometer) / fastest / PERIOD_S)
    return max(steady_steps(train, PERIOD_S, LONGEST), min(scans, WHILE_SPEED_CHANGES))
