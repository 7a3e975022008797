"""A plant on the bench, with the dispatcher at work on it, one second at a time."""

from __future__ import annotations

import random
from collections import Counter

from consenso.assurance.procedures.bench_desk import BenchDesk
from consenso.assurance.procedures.situation import Situation
from consenso.assurance.scenario.bench import Bench
from consenso.assurance.traffic.dispatcher import Dispatcher
from consenso.assurance.traffic.errands import Call
from consenso.base.names import Ref
from consenso.kernel.commands import Verdict
from consenso.kernel.declarations import Logic
from consenso.plant.model import Plant


class VirtualDesk(BenchDesk):
    def __init__(
        self,
        plant: Plant,
        logic: Logic,
        chance: random.Random | None = None,
        bench: Bench | None = None,
    ) -> None:
        super().__init__(plant, logic, "random test", bench)
        self.dispatcher = Dispatcher(plant, chance)
        self.last_signal: dict[str, Ref] = {}
        """The signal that each train passed last."""
        self.passes: Counter[Ref] = Counter()
        self.trains_added = 0
        self.refused: list[Verdict] = []

    def look(self) -> None:
        super().look()
        for train in self.world.trains.values():
            if train.last_signal and self.last_signal.get(train.id) != train.last_signal:
                self.last_signal[train.id] = train.last_signal
                self.passes[train.last_signal] += 1

    def dispatch(self) -> None:
        routes, instructions = self.dispatcher.decide(self.bench.time, self.trains, self.shown)
        for call in (*self.dispatcher.errands, *(Call(ref, "SetRoute") for ref in routes)):
            if not (verdict := self.call(*call)).accepted:
                self.refused.append(verdict)
        for instruction in instructions:
            self.trains_added += self.instruct(**instruction) and "train" in instruction

    def signals_ahead(self) -> set[Ref]:
        """Those that a train is running toward, or will be once it has taken its route."""
        nearest = {Ref.from_path(train.next_signal) for train in self.trains if train.next_signal}
        return nearest | {stand.signal for stand in self.dispatcher.stands.values()}

    def situation(self) -> Situation:
        return Situation.of(self.dispatcher, self.bench.time, self.trains, self.shown, self.damaged)
