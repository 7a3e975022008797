"""The simulated railway, stepped through time. It has no clock of its own."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from consenso.assurance.sim import hazards
from consenso.assurance.sim.driver import (
    STOP_SHORT_M,
    allowed_speed,
    look_ahead,
    next_signal,
    signals_for,
)
from consenso.assurance.sim.equipment import Fault
from consenso.assurance.sim.ground import Ground, Wire
from consenso.assurance.sim.hazards import Hazard, HazardKind
from consenso.assurance.sim.keeper import Keeper
from consenso.assurance.sim.lookout import let_keepers_think
from consenso.assurance.sim.trains import Span, Train
from consenso.base.names import Ref
from consenso.kernel.wiring.modules import Module
from consenso.plant.layout import Layout

DEFAULT_WATCHDOG_S = 2.0
KEEPERS_THINK_EVERY_S = 0.5


@dataclass(frozen=True)
class TrainReport:
    id: str
    speed_kmh: float
    sections: list[str]
    """From head to tail."""
    next_signal: str | None
    on_sight: bool
    at_buffer_stop: bool
    shunting: bool


class World:
    def __init__(
        self,
        layout: Layout,
        modules: Mapping[Ref, Module],
        *,
        watchdog: float = DEFAULT_WATCHDOG_S,
        tell: Callable[[str], None] = lambda _news: None,
    ) -> None:
        self.layout = layout
        self.ground = Ground(layout, modules)
        self.time = 0.0
        self.trains: dict[str, Train] = {}
        self.hazards: list[Hazard] = []
        self.allowed_crossings: list[tuple[str, Ref]] = []
        """Trains on an open crossing for a cause that the rules allow for."""
        self.ground.step(0)
        self.inputs = self.ground.read_inputs([])
        self._touched = True
        self.tell = tell
        keepers = {ref: Keeper(post, layout) for ref, post in self.ground.posts.items()}
        self.keepers = {ref: keeper for ref, keeper in keepers.items() if keeper.is_present}
        self._keepers_think_at = 0.0
        self._modules = modules
        self._watchdog = watchdog
        self._written_at: dict[Ref, float] = {}
        self._ongoing: set[Hazard] = set()
        self._allowed_for: set[tuple[str, Ref]] = set()

    def answers(self, module: Ref) -> bool:
        return Fault.SILENT not in self.ground.equipment[module].faults

    def write_outputs(
        self, module: Ref, values: Iterable[tuple[Wire, bool]], *, from_now_on: bool = False
    ) -> None:
        """`from_now_on` stands for the same write in every step, until the next call."""
        self._written_at[module] = self.time
        if from_now_on:
            del self._written_at[module]
        for (ref, name), value in values:
            outputs = self.ground.equipment[ref].outputs
            if outputs.get(name, False) != value:
                outputs[name] = value
                self.ground.changed.add(ref)

    def read_output(self, wire: Wire) -> bool:
        return self.ground.equipment[wire[0]].powered(wire[1])

    def touch(self, equipment: Ref | None = None) -> None:
        """To be called after a change to the trains or the equipment from outside."""
        self._touched = True
        if equipment:
            self.ground.changed.add(equipment)

    def step(self, seconds: float) -> None:
        """Most steps only move trains between marks, and then `inputs` stays the same object."""
        self.time += seconds
        if self._written_at:
            self._run_watchdogs()
        if self.keepers and self.time >= self._keepers_think_at:
            self._keepers_think_at = self.time + KEEPERS_THINK_EVERY_S
            let_keepers_think(self.ground, self.keepers, self.trains.values(), self.time)
        ground = self.ground
        moved = ground.step(seconds)
        eventful = self._touched or bool(ground.changed)
        if eventful:
            self._look_ahead(self.trains.values())
        found: list[Hazard] = []
        due = []
        for train in list(self.trains.values()):
            if moved:
                found += hazards.points_moved_under(ground, train, moved)
            start = train.head
            _accelerate(train, seconds)
            if train.odometer > train.look_again_at:
                found += self._advance(train, start)
                due.append(train)
        if eventful or due or found:
            self._touched = False
            spans = {train.id: train.spans(self.layout) for train in self.trains.values()}
            self._look_ahead(train for train in due if train.id in spans)
            found += hazards.collisions(ground, spans)
            found += self._watch_roads(spans)
            self._record(found)
            self.inputs = ground.read_inputs([span for own in spans.values() for span in own])

    def _look_ahead(self, trains: Iterable[Train]) -> None:
        spans = {train.id: train.spans(self.layout) for train in self.trains.values()}
        for train in trains:
            others = [span for id_, own in spans.items() if id_ != train.id for span in own]
            look_ahead(self.ground, train, others)

    def report(self, train: Train) -> TrainReport:
        sections = [
            stretch.section.path
            for heading, tail, head in train.extents(self.layout)
            for stretch in reversed(self.layout.tracks[heading.track].run(heading.direction))
            if stretch.start < head and tail < stretch.end
        ]
        signal = next_signal(self.ground, train)
        return TrainReport(
            train.id,
            round(train.speed * 3.6, 1),
            list(dict.fromkeys(sections)),
            signal.ref.path if signal else None,
            train.on_sight,
            train.speed == 0 and self._room_ahead(train) <= 2 * STOP_SHORT_M,
            train.shunting,
        )

    def _room_ahead(self, train: Train) -> float:
        """To a buffer stop on the train's own track."""
        end = train.path[-1]
        if not self.layout.is_buffer_stop(end):
            return math.inf
        return self.layout.tracks[end.track].length - train.head

    def _run_watchdogs(self) -> None:
        for module, written_at in list(self._written_at.items()):
            if self.time - written_at > self._watchdog:
                del self._written_at[module]
                for ref in self._modules[module].serves:
                    self.ground.equipment[ref].outputs.clear()
                    self.touch(ref)
                self.tell(f"the watchdog of {module} dropped its outputs")

    def _advance(self, train: Train, start: float) -> list[Hazard]:
        """Takes the train past the signals and onto the tracks that its head has reached."""
        while True:
            heading = train.path[-1]
            length = self.layout.tracks[heading.track].length
            self._pass_signals(train, start)
            if train.head <= length or heading in self.layout.boundaries:
                break
            if (passage := self.ground.way_on(heading)) is None:
                train.head = length
                return [hazards.derailment(self.ground, train)]
            train.path.append(passage.onto)
            start, train.head = start - length, train.head - length
        train.drop_tracks_behind(self.layout)
        if not train.path:
            del self.trains[train.id]
            self.tell(f"{train.id} left the plant by {heading.track}")
        return []

    def _pass_signals(self, train: Train, start: float) -> None:
        for signal in signals_for(self.ground, train, train.path[-1]):
            if start <= signal.along < train.head:
                proceed = self.ground.shows_proceed(signal)
                train.called_on = not proceed and self.ground.calls_on(signal)
                how = "" if proceed else " on its call-on" if train.called_on else " at stop"
                self.tell(f"{train.id} passed {signal.ref}{how}")
                train.held |= not (proceed or train.called_on or train.may_pass_signal)
                train.may_pass_signal, train.last_signal = False, signal.ref
                # An on-sight order is for the crossings of one line.
                if train.crossed_on_sight:
                    train.on_sight = train.crossed_on_sight = False

    def _watch_roads(self, spans: Mapping[str, list[Span]]) -> list[Hazard]:
        found = []
        allowed_for = set()
        for ref, post in self.ground.posts.items():
            post.note_excuses(ref not in self.keepers or self.keepers[ref].at_work)
        for id_, own in spans.items():
            train = self.trains[id_]
            for ref in hazards.roads_under(self.ground, own):
                train.crossed_on_sight = train.on_sight
                if self.ground.posts[ref].is_down:
                    continue
                if train.on_sight or self.ground.posts[ref].excused:
                    allowed_for.add((id_, ref))
                else:
                    found.append(Hazard(HazardKind.OPEN_CROSSING, (id_,), ref))
        for id_, ref in sorted(allowed_for - self._allowed_for):
            how = "on sight" if self.trains[id_].on_sight else "after an error or a failure there"
            self.allowed_crossings.append((id_, ref))
            self.tell(f"{id_} is crossing {ref} {how}, with the barriers not down")
        self._allowed_for = allowed_for
        return found

    def _record(self, found: list[Hazard]) -> None:
        for hazard in dict.fromkeys(found):
            if hazard not in self._ongoing:
                self.hazards.append(hazard)
                self.tell(f"HAZARD: {hazard}")
            if hazard.kind is not HazardKind.OPEN_CROSSING:
                for train in filter(None, map(self.trains.get, hazard.trains)):
                    train.wrecked, train.speed = True, 0.0
        self._ongoing = set(found)


def _accelerate(train: Train, seconds: float) -> None:
    slowest = train.speed - train.braking * seconds
    fastest = train.speed + train.acceleration * seconds
    train.speed = max(0.0, slowest, min(fastest, allowed_speed(train)))
    train.head += train.speed * seconds
    train.odometer += train.speed * seconds
