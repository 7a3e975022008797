"""A plant on the bench, with the dispatcher at work on it, one second at a time."""

from __future__ import annotations

import random
from collections import Counter, deque
from collections.abc import Iterator, Mapping

from consenso.assurance.scenario.bench import Bench
from consenso.assurance.sim.obeying import obey
from consenso.assurance.sim.world import TrainReport
from consenso.assurance.traffic.dispatcher import Dispatcher
from consenso.assurance.traffic.errands import Call
from consenso.base.names import Ref
from consenso.kernel.commands import Request, Verdict
from consenso.kernel.declarations import Logic, Value, ValueType
from consenso.plant.model import Plant

STORY_LINES = 40


class _Panel(Mapping[tuple[Ref, str], Value | None]):
    """The indications, each worked out only when it is read."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._all = {(shown.element, shown.name): shown for shown in bench.logic.indications()}

    def __getitem__(self, member: tuple[Ref, str]) -> Value | None:
        indication = self._all[member]
        trusted = indication.is_trusted(self._bench.machine.relays)
        return self._bench.read(indication) if trusted else None

    def __iter__(self) -> Iterator[tuple[Ref, str]]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._all)


class VirtualDesk:
    def __init__(self, plant: Plant, logic: Logic, chance: random.Random | None = None) -> None:
        self.plant, self.logic = plant, logic
        self.bench = bench = Bench(plant, logic)
        bench.news = deque(maxlen=STORY_LINES)
        bench.come_to_rest()
        self.world = bench.world
        self.shown = _Panel(bench)
        self.dispatcher = Dispatcher(plant, chance)
        self.trains: list[TrainReport] = []
        self.last_signal: dict[str, Ref] = {}
        """The signal that each train passed last."""
        self.passes: Counter[Ref] = Counter()
        self.trains_added = 0
        self.accepted: Counter[str] = Counter()
        self.refused: list[Verdict] = []

    def look(self) -> None:
        self.trains = [self.world.report(train) for train in self.world.trains.values()]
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

    def call(self, element: Ref, name: str, arguments: Mapping[str, Value] = {}) -> Verdict:
        (verdict,) = self.bench.scan(
            [Request(self.logic.elements[element].commands[name], arguments)]
        )
        if verdict.accepted:
            self.accepted[name] += 1
            self.bench.note(f"{name} on {element}")
        return verdict

    def declare(self, element: Ref, name: str, key: Ref | None = None) -> bool:
        """Gives a command with every argument, unsealing its key first if it has one."""
        arguments: dict[str, Value] = {
            argument.name: argument.type is ValueType.BOOLEAN or "random test"
            for argument in self.logic.elements[element].commands[name].arguments
        }
        key = key or element
        sealed = "Reason" in arguments and "Unseal" in self.logic.elements[key].commands
        if sealed:
            self.bench.scan([Request(self.logic.elements[key].commands["Unseal"])])
        accepted = self.call(element, name, arguments).accepted
        if sealed:
            self.bench.scan([Request(self.logic.elements[key].commands["Reseal"])])
        return accepted

    def instruct(self, **instruction: str) -> bool:
        return bool(obey(self.world, instruction)["ok"])

    def offering(self, command: str) -> list[Ref]:
        return [ref for ref, element in self.logic.elements.items() if command in element.commands]

    def signals_ahead(self) -> set[Ref]:
        """Those that a train is running toward, or will be once it has taken its route."""
        nearest = {Ref.from_path(train.next_signal) for train in self.trains if train.next_signal}
        return nearest | {stand.signal for stand in self.dispatcher.stands.values()}

    def line_is_empty(self, track: Ref) -> bool:
        """The truth behind the declaration NoTrainOnTrack, which covers one about to enter."""
        block = self.plant.blocks[track]
        near = {*block.sections, *(end.exit_section for end in block.ends.values())}
        departures = (r for r in self.plant.routes.values() if r.line and r.line.track == track)
        return all(
            near.isdisjoint(map(Ref.from_path, train.sections)) for train in self.trains
        ) and not any(self.shown[route.ref, "Locked"] for route in departures)
