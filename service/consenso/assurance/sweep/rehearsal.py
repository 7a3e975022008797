"""A journey with nothing wrong, and copies of the bench from which faults can be tried."""

from __future__ import annotations

from collections.abc import Iterator, Set

from consenso.assurance.procedures.bench_desk import BenchDesk
from consenso.assurance.sim.hazards import roads_under
from consenso.assurance.sweep.journeys import Journey
from consenso.assurance.sweep.trial import TRAIN, FailureTrial, points_under_the_train
from consenso.base.names import Kind, Ref
from consenso.plant.route import Route


class Rehearsal:
    def __init__(self, at_rest: BenchDesk, journey: Journey, elements: Set[Ref]) -> None:
        """`elements` are those that are to fail under its train."""
        self._journey, self._desk = journey, at_rest.copy()
        self._before = {0: at_rest}
        self._under: dict[Ref, BenchDesk] = {}
        self._awaited = set(elements)
        trial = FailureTrial(self._desk, with_keys=False)
        trial.on_event, trial.before_setting = self._note_train, self._note_route
        trial.run(journey)
        self.open_roads = {ref for _, ref in self._desk.world.allowed_crossings}
        """Those that every train finds open, such as a crossing that is taken on sight."""

    def before_the_route(self, element: Ref) -> BenchDesk:
        return self._before.get(self._journey.first_needs(element), self._before[0]).copy()

    def under_the_train(self, element: Ref) -> BenchDesk | None:
        desk = self._under.get(element)
        return desk and desk.copy()

    def _note_route(self, route: Route) -> None:
        if (number := self._journey.routes.index(route)) not in self._before:
            self._before[number] = self._desk.copy()

    def _note_train(self) -> None:
        train = self._desk.world.trains.get(TRAIN)
        moves = self._awaited and train and train.speed > 0
        if moves and (reached := self._awaited.intersection(self._reached())):
            self._awaited -= reached
            self._under |= dict.fromkeys(reached, self._desk.copy())

    def _reached(self) -> Iterator[Ref]:
        """What the train is on. What it never runs over is reached once its route is entered."""
        desk, journey = self._desk, self._journey
        train, ground = desk.world.trains[TRAIN], desk.world.ground
        spans = train.spans(desk.plant.layout)
        here = [*ground.sections_under(spans), *points_under_the_train(desk)]
        here += roads_under(ground, spans)
        if signal := desk.world.report(train).next_signal:
            ahead = Ref.from_path(signal)
            # A signal fails in the driver's face, while it shows proceed.
            here += [ahead] if ground.shows_proceed(desk.plant.layout.signals[ahead]) else []
        yield from here
        modules = desk.plant.modules.items()
        if train.last_signal:
            yield from (ref for ref, module in modules if not set(here).isdisjoint(module.serves))
        for number, route in enumerate(journey.routes):
            if train.last_signal == route.origin:
                yield from (
                    ref
                    for ref in self._awaited
                    if journey.first_needs(ref) <= number and self._is_never_under_it(ref)
                )

    def _is_never_under_it(self, ref: Ref) -> bool:
        layout = self._desk.plant.layout
        if ref.kind is Kind.SIGNALS and ref in self._journey.meets:
            signal = layout.signals[ref]
            return signal not in layout.signals_facing(signal.heading)
        return ref not in self._journey.meets or ref in layout.sidings or ref in layout.derailers
