"""The people on the ground, who do what the CTC may not.

They give the consents that need a look at a monitor. They also let the day's faults come and go,
and then the station master frees what is left locked.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from consenso.assurance.day.rig import DayRig, Shown
from consenso.assurance.day.upsets import DayFault
from consenso.assurance.procedures.keyboard import Keyboard
from consenso.assurance.procedures.situation import Situation
from consenso.assurance.procedures.station_master import StationMaster
from consenso.assurance.sim.obeying import obey
from consenso.assurance.sim.timetabled import TimetabledTrains
from consenso.dispatching.errands import Call
from consenso.plant.model import Plant

ROUND_EVERY_S = 20.0


def monitors(plant: Plant) -> set[Shown]:
    """The indications that can ask for a consent by TV."""
    watched = {ref: each for ref, each in plant.layout.crossings.items() if each.options.tv}
    return {(ref, "State") for ref in watched} | {
        (end.key("CsTV", ref), "Lamp")
        for ref, crossing in watched.items()
        for track in crossing.offsets
        for end in plant.blocks[track].ends.values()
    }


class Attendant:
    def __init__(
        self, plant: Plant, rig: DayRig, trains: TimetabledTrains, faults: Sequence[DayFault]
    ) -> None:
        self._plant, self._rig, self._trains = plant, rig, trains
        self._master = StationMaster(plant, Keyboard(rig.logic, "a fault in a simulated day"))
        changes = [(each.start, "fault", each) for each in faults]
        changes += [(each.end, "mend", each) for each in faults]
        self._changes = sorted(changes, reverse=True)
        self._standing: set[DayFault] = set()
        self._next_round = math.inf
        self.wake_at = self._next_time()

    def act(self, now: float) -> Iterator[Call]:
        """Gives the commands. What is for drivers and equipment is done at once."""
        world = self._rig.world
        world.catch_up()
        while self._changes and self._changes[-1][0] <= now:
            _, change, fault = self._changes.pop()
            obey(world, {change: fault.fault, "on": fault.element.path})
            self._standing ^= {fault}
            self._next_round = min(self._next_round, now + ROUND_EVERY_S)
        if now >= self._next_round:
            self._next_round = now + ROUND_EVERY_S
            for deed in self._master.decide(self._situation(now)):
                if not isinstance(deed, Call):
                    obey(world, deed)
                elif not self._standing:
                    yield deed
        self.wake_at = self._next_time()

    def _next_time(self) -> float:
        return min(self._next_round, self._changes[-1][0] if self._changes else math.inf)

    def _situation(self, now: float) -> Situation:
        """A train at its platform waits for no signal, and a sound route is left to the CTC."""
        plant, shown, world = self._plant, self._rig, self._rig.world
        calling = {n for n, run in self._trains.running.items() if run.stands_until is not None}
        reports = [world.report(train) for train in world.trains.values()]
        trains = [
            replace(each, next_signal=None) if each.id in calling else each for each in reports
        ]
        seen = Situation(plant, now, trains, shown)
        sound = {
            ref
            for ref, route in plant.routes.items()
            if shown[ref, "State"] == "Set" and not seen.lying_wrong(route)
        }
        return replace(seen, reserved=sound)
