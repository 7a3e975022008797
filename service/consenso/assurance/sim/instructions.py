"""What an instructor can do to the simulated railway. Scenarios use the same words."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from consenso.assurance.sim.driver import STOP_SHORT_M, allowed_speed, look_ahead
from consenso.assurance.sim.equipment import FAULTS_BY_KIND, TRACK_FAULTS, Fault
from consenso.assurance.sim.instruction import Action, Instruction, find
from consenso.assurance.sim.keeper_orders import TellKeeper
from consenso.assurance.sim.trains import Train
from consenso.assurance.sim.world import World
from consenso.base.files.values import Id, Metres, Speed, YesNo
from consenso.base.keywords import Keyword
from consenso.base.names import Kind, Ref
from consenso.base.problems import Mistake, suggest
from consenso.plant.layout import Heading

__all__ = ["INSTRUCTIONS", "Action", "AddTrain", "GiveOrder", "Instruction"]

Rate = Annotated[float, Field(ge=0.05, le=10)]


class AddTrain(Instruction):
    train: Id
    at: str | None = None
    before: Metres = STOP_SHORT_M
    enters: str | None = None
    length: Annotated[Metres, Field(gt=0, le=5000)] = 100.0
    speed: Annotated[Speed, Field(gt=0, le=500)] = 120.0
    acceleration: Rate = 1.0
    braking: Rate = 1.0
    held: YesNo = False
    shunting: YesNo = False

    def prepare(self, world: World) -> Action:
        layout = world.layout
        if self.at is not None and self.enters is None:
            signal = layout.signals[find(self.at, layout.signals, "signal")]
            return lambda: self._place(world, signal.heading, signal.along - self.before)
        if self.enters is not None and self.at is None:
            edges = {end.track: end.reversed for end in sorted(layout.boundaries, reverse=True)}
            heading = edges[find(self.enters, edges, "track with a boundary")]
            return lambda: self._place(world, heading, 0.0)
        raise Mistake("a train needs one place", "Give 'at: <signal>' or 'enters: <track>'.")

    def _place(self, world: World, heading: Heading, head: float) -> None:
        if self.train in world.trains:
            raise Mistake(f"there is already a train '{self.train}'", "Give it another id.")
        speed = self.speed / 3.6
        train = Train(
            self.train, self.length, speed, self.acceleration, self.braking, [heading], head
        )
        train.held, train.shunting = self.held, self.shunting
        while (tail := list(train.extents(world.layout))[-1][1]) < 0:
            rear = train.path[0].reversed
            if rear in world.layout.boundaries and train.head >= 0:
                break
            if (passage := world.ground.way_on(rear)) is None:
                message = f"{self.train} does not fit: {-tail:g} m of it has no track to stand on"
                raise Mistake(message, "Shorten it, move it up, or set the points behind it.")
            if train.head < 0:
                train.path.clear()
                train.head += world.layout.tracks[passage.onto.track].length
            train.path.insert(0, passage.onto.reversed)
        if self.enters:
            look_ahead(world.ground, train)
            train.speed = allowed_speed(train)
        world.trains[train.id] = train
        world.touch()
        world.tell(
            f"{train.id} {f'stands at {self.at}' if self.at else f'enters by {self.enters}'}"
        )


class TrainOrder(Keyword):
    ON_SIGHT = "on_sight"
    PASS_SIGNAL = "pass_signal"
    STOP = "stop"
    GO = "go"
    SHUNT = "shunt"
    RUN = "run"
    REVERSE = "reverse"
    WITHDRAW = "withdraw"


class GiveOrder(Instruction):
    order: TrainOrder
    to: str

    def prepare(self, world: World) -> Action:
        return lambda: self._give(world)

    def _give(self, world: World) -> None:
        if (train := world.trains.get(self.to)) is None:
            raise Mistake(f"there is no train '{self.to}' now", suggest(self.to, world.trains))
        match self.order:
            case TrainOrder.ON_SIGHT:
                train.on_sight, train.crossed_on_sight = True, False
            case TrainOrder.PASS_SIGNAL:
                train.may_pass_signal = True
            case TrainOrder.STOP | TrainOrder.GO:
                train.held = self.order is TrainOrder.STOP
            case TrainOrder.SHUNT | TrainOrder.RUN:
                train.shunting = self.order is TrainOrder.SHUNT
            case TrainOrder.REVERSE:
                if train.speed > 0:
                    raise Mistake(f"{train.id} is moving", "Stop it before it reverses.")
                train.turn_round(world.layout)
            case TrainOrder.WITHDRAW:
                del world.trains[train.id]
        world.touch()
        world.tell(f"{train.id} has the order {self.order}")


class _FaultChange(Instruction):
    on: str
    track: str | None = None

    def _change(self, world: World, fault: Fault, present: bool) -> Action:
        ref = self._target(world, fault)
        tracks = self._tracks(world, ref, fault)

        def change() -> None:
            if fault in TRACK_FAULTS:
                failed = world.ground.posts[ref].track_faults
                marks = {(track, fault) for track in tracks}
                failed.update(marks) if present else failed.difference_update(marks)
            else:
                faults = world.ground.equipment[ref].faults
                faults.add(fault) if present else faults.discard(fault)
            world.touch(ref)
            world.tell(f"{ref}: fault {fault} {'injected' if present else 'mended'}")

        return change

    def _target(self, world: World, fault: Fault) -> Ref:
        known = world.ground.equipment
        for ref in known:
            if ref.is_named(self.on) and fault in FAULTS_BY_KIND.get(ref.kind, ()):
                return ref
        possible = FAULTS_BY_KIND.get(find(self.on, known, "equipment").kind, ())
        raise Mistake(f"{self.on} cannot have the fault '{fault}'", suggest("", possible))

    def _tracks(self, world: World, ref: Ref, fault: Fault) -> list[Ref]:
        if fault not in TRACK_FAULTS:
            if self.track is not None:
                raise Mistake(
                    "only a detector's or a treadle's fault has a track", "Remove 'track'."
                )
            return []
        crossed = list(world.layout.crossings[ref].offsets)
        if self.track is None:
            return crossed
        if (track := Ref(ref.area, Kind.TRACKS, self.track)) not in crossed:
            mend = suggest(self.track, (other.id for other in crossed))
            raise Mistake(f"{ref} crosses no track '{self.track}'", mend)
        return [track]


class InjectFault(_FaultChange):
    fault: Fault

    def prepare(self, world: World) -> Action:
        return self._change(world, self.fault, present=True)


class MendFault(_FaultChange):
    mend: Fault

    def prepare(self, world: World) -> Action:
        return self._change(world, self.mend, present=False)


INSTRUCTIONS: dict[str, type[Instruction]] = {
    "train": AddTrain,
    "order": GiveOrder,
    "fault": InjectFault,
    "mend": MendFault,
    "keeper": TellKeeper,
}
