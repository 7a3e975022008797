"""The program and the simulator wired together, in virtual time."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

from consenso.field.wiring import wire
from consenso.interface.declarations import Indication, Logic, Value
from consenso.interface.engine import Engine, Request, Verdict
from consenso.plant.model import Plant
from consenso.sim.equipment import BARRIER_TRAVEL_S
from consenso.sim.world import World

PERIOD_NS = 50_000_000
PERIOD_S = PERIOD_NS / 1e9


class Bench:
    def __init__(self, plant: Plant, logic: Logic) -> None:
        self.plant = plant
        self.logic = logic
        self.engine = Engine(logic)
        self.news: deque[str] = deque(maxlen=8)
        self.world = World(plant.layout, plant.modules, tell=self.note)
        self.scans = 0
        self._origin = 0
        self._wiring = wire(plant, logic)

    @property
    def time(self) -> float:
        """Seconds since the plant came to rest."""
        return (self.scans - self._origin) * PERIOD_S

    def note(self, news: str) -> None:
        self.news.append(f"{self.time:.2f} s: {news}")

    def come_to_rest(self) -> None:
        """Runs the start-up, in which track circuits settle and the barriers rise."""
        self.run(2 * self.plant.layout.practice.settling + BARRIER_TRAVEL_S + 1)
        self._origin = self.scans

    def run(self, seconds: float) -> None:
        for _ in range(scans_in(seconds)):
            self.scan()

    def scan(self, requests: Sequence[Request] = ()) -> list[Verdict]:
        world, relays = self.world, self.engine.state.relays
        world.step(PERIOD_S)
        self.scans += 1
        for wiring in self._wiring:
            live = world.answers(wiring.module.ref)
            relays[self.logic.module_live[wiring.module.ref].slot] = live
            for terminal in wiring.inputs:
                relays[terminal.relay.slot] = live and world.inputs[terminal.wire]
        verdicts = self.engine.scan(self.scans * PERIOD_NS, requests)
        for wiring in self._wiring:
            if world.answers(wiring.module.ref):
                outputs = ((one.wire, relays[one.relay.slot]) for one in wiring.outputs)
                world.write_outputs(wiring.module.ref, outputs)
        return verdicts

    def read(self, indication: Indication) -> Value:
        return indication.read(self.engine.state.relays, self.engine.state.counts)


def scans_in(seconds: float) -> int:
    return -(-round(seconds * 1e9) // PERIOD_NS)
