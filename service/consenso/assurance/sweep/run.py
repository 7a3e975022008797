"""Tries each failure, and says how the trains got through."""

from __future__ import annotations

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from consenso.assurance.procedures.bench_desk import BenchDesk
from consenso.assurance.sim.equipment import Fault
from consenso.assurance.sim.faults import faults_of
from consenso.assurance.sweep.closures import LineClosure, closure_by
from consenso.assurance.sweep.journeys import Journey, Journeys
from consenso.assurance.sweep.rehearsal import Rehearsal
from consenso.assurance.sweep.trial import TRAIN, Endangered, FailureTrial, Stranded
from consenso.base.names import Ref
from consenso.kernel.declarations import Logic
from consenso.plant.model import Plant

_ROUTINE = frozenset({"SetRoute", "Give", "Mr", "Mc", "Announce", "CsTV", "unclamp"})


class SingleFailure(NamedTuple):
    element: Ref
    fault: Fault


class SweepResult(StrEnum):
    PASSES = "passes"
    CLOSES = "closes"
    FAILS = "fails"


@dataclass(frozen=True)
class SweepRow:
    element: str
    kind: str
    fault: str
    result: SweepResult
    trials: int
    keys: tuple[str, ...]
    """The commands and orders that it took, besides those of every day."""
    closure: LineClosure | None = None
    problem: str | None = None
    story: tuple[str, ...] = ()
    """The last things that happened, if it failed."""


def single_failures(plant: Plant) -> list[SingleFailure]:
    layout = plant.layout
    kinds = (layout.sections, layout.points, layout.sidings, layout.signals, layout.crossings)
    elements = [ref for refs in (*kinds, plant.modules) for ref in refs]
    return [SingleFailure(ref, fault) for ref in elements for fault in faults_of(layout, ref)]


class Sweep:
    def __init__(self, plant: Plant, logic: Logic, failures: Sequence[SingleFailure]) -> None:
        self._plant = plant
        self._at_rest = _put_into_service(plant, logic)
        journeys = Journeys(plant)
        self._journeys = {ref: journeys.touching(ref) for ref, _ in failures}
        self._elements: dict[Journey, set[Ref]] = defaultdict(set)
        for ref, touching in self._journeys.items():
            for journey in touching:
                self._elements[journey].add(ref)
        self._rehearsals: dict[Journey, Rehearsal] = {}
        self._sound: set[tuple[Journey, bytes]] = set()
        """The states from which a journey is known to need no key."""

    def row(self, failure: SingleFailure) -> SweepRow:
        element, fault = failure
        names = (str(element), element.kind.value, fault.value)
        closure = closure_by(self._plant, element, fault)
        if closure and closure.is_unsafe:
            return SweepRow(*names, SweepResult.CLOSES, 0, (), closure)
        keys, trials, closed = dict[str, None](), 0, False
        when, desk = "with nothing wrong", None
        try:
            for beginning in list(self._beginnings(element)):
                when, desk, journeys = beginning
                trials += 1
                closed |= not self._try(desk, failure, journeys, may_close=closure is not None)
                keys |= dict.fromkeys(_measures(desk))
        except (Stranded, Endangered) as problem:
            story = tuple(desk.bench.news) if desk else ()
            told = f"{when}: {problem}"
            return SweepRow(*names, SweepResult.FAILS, trials, (*keys,), None, told, story)
        if closed:
            return SweepRow(*names, SweepResult.CLOSES, trials, (*keys,), closure)
        return SweepRow(*names, SweepResult.PASSES, trials, (*keys,))

    def _rehearsal(self, journey: Journey) -> Rehearsal:
        if journey not in self._rehearsals:
            self._rehearsals[journey] = Rehearsal(self._at_rest, journey, self._elements[journey])
        return self._rehearsals[journey]

    def _beginnings(self, element: Ref) -> Iterator[tuple[str, BenchDesk, Sequence[Journey]]]:
        """With the fault there first, each train finds what the one before it left."""
        journeys = self._journeys[element]
        first = self._rehearsal(journeys[0]).before_the_route(element) if journeys else None
        yield "before the route", first or self._at_rest.copy(), journeys
        for journey in journeys:
            if desk := self._rehearsal(journey).under_the_train(element):
                yield "under the train", desk, [journey]

    def _try(
        self,
        desk: BenchDesk,
        failure: SingleFailure,
        journeys: Sequence[Journey],
        *,
        may_close: bool,
    ) -> bool:
        """Whether every train got through before the mend."""
        element, fault = failure
        trial, waiting = FailureTrial(desk, with_keys=True), None
        desk.instruct(fault=fault, on=element.path)
        for journey in journeys:
            try:
                trial.run(journey, patiently=not may_close)
            except Stranded:
                if not may_close:
                    raise
                waiting = journey
                break
        desk.instruct(mend=fault, on=element.path)
        try:
            if waiting and TRAIN in desk.world.trains:
                trial.run(waiting)
            self._check_roads(desk, element, journeys)
            trial.come_to_rest()
            if _measures(desk):  # Or else the trains have shown it.
                self._check_normal_working(desk, journeys[:1])
        except Stranded as problem:
            raise Stranded(f"after the mend, {problem}") from None
        return waiting is None

    def _check_roads(self, desk: BenchDesk, element: Ref, journeys: Sequence[Journey]) -> None:
        """An order to cross on sight is no excuse for sound barriers that nothing closed."""
        module = self._plant.modules.get(element)
        excused = {element, *(module.serves if module else ())}
        excused.update(*(self._rehearsal(journey).open_roads for journey in journeys))
        for _, road in desk.world.allowed_crossings:
            if road not in excused:
                raise Endangered(f"{road} has not failed, and was open under the train")

    def _check_normal_working(self, desk: BenchDesk, journeys: Sequence[Journey]) -> None:
        for journey in journeys:
            state = (journey, bytes(desk.bench.machine.relays))
            if state not in self._sound:
                FailureTrial(desk, with_keys=False).run(journey)
                self._sound.add(state)


def _put_into_service(plant: Plant, logic: Logic) -> BenchDesk:
    """Raw axle counts, for one, need a reset first. What stays wrong shows in every trial."""
    desk = BenchDesk(plant, logic, "sweep")
    with contextlib.suppress(Stranded):
        FailureTrial(desk, with_keys=True).come_to_rest()
    desk.accepted.clear()
    return desk


def _measures(desk: BenchDesk) -> list[str]:
    return [name for name in (*desk.accepted, *desk.ordered) if name not in _ROUTINE]
