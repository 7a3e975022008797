"""What an instructor can tell a driver to do."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from consenso.assurance.sim.coupling import uncouple
from consenso.assurance.sim.driver import CLEAR_OF_POINTS_M, STOP_SHORT_M
from consenso.assurance.sim.instruction import Action, Instruction, find
from consenso.assurance.sim.trains import Halt, Train
from consenso.assurance.sim.world import World
from consenso.base.files.values import Id, Metres
from consenso.base.keywords import Keyword
from consenso.base.names import Ref
from consenso.base.problems import Mistake, suggest
from consenso.plant.layout import Derailer, Layout, LineSiding, Signal


class TrainOrder(Keyword):
    ON_SIGHT = "on_sight"
    PASS_SIGNAL = "pass_signal"
    STOP = "stop"
    GO = "go"
    SHUNT = "shunt"
    RUN = "run"
    REVERSE = "reverse"
    WITHDRAW = "withdraw"
    CAUTION = "caution"
    HAND_SIGNALS = "hand_signals"
    COUPLE = "couple"
    TRAIL = "trail"
    STOP_AT = "stop_at"
    STOP_BEYOND = "stop_beyond"


WITH_A_PLACE = (TrainOrder.STOP_AT, TrainOrder.STOP_BEYOND)


class GiveOrder(Instruction):
    order: TrainOrder
    to: str
    at: str | None = None

    def prepare(self, world: World) -> Action:
        if self.at is None and self.order in WITH_A_PLACE:
            mend = "Add 'at', with a signal, points or a siding."
            raise Mistake(f"the order {self.order} needs a place", mend)
        if self.at is not None and self.order not in WITH_A_PLACE:
            raise Mistake(f"the order {self.order} has no place", "Remove 'at'.")
        halt = None if self.at is None else self._halt(world.layout, self.at)
        return lambda: self._give(world, halt)

    def _halt(self, layout: Layout, name: str) -> Halt:
        marks: dict[Ref, Signal | LineSiding | Derailer] = {
            **layout.signals,
            **layout.sidings,
            **layout.derailers,
        }
        ref = find(name, [*marks, *layout.junctions], "signal, set of points or siding")
        if ref in marks:
            places, margin = [(marks[ref].heading, marks[ref].along)], STOP_SHORT_M
        else:
            legs = layout.junctions[ref].legs
            places = [(leg, layout.tracks[leg.track].length) for leg in legs]
            margin = CLEAR_OF_POINTS_M
        offsets = {
            heading.track: layout.tracks[heading.track].along(heading.direction, along)
            for heading, along in places
        }
        return Halt(offsets, margin, beyond=self.order is TrainOrder.STOP_BEYOND)

    def _give(self, world: World, halt: Halt | None) -> None:
        train = _train(world, self.to)
        match self.order:
            case TrainOrder.ON_SIGHT:
                train.on_sight, train.crossed_on_sight = True, False
            case TrainOrder.PASS_SIGNAL:
                train.may_pass_signal = True
            case TrainOrder.CAUTION:
                train.may_pass_signal = train.at_caution = True
            case TrainOrder.STOP:
                train.held = True
            case TrainOrder.GO:
                # A place to stop at that it has yet to reach still stands.
                halt_at = train.halt.at if train.halt else None
                if halt_at is not None and halt_at <= train.odometer + 1:
                    train.halt = None
                train.held = train.parked = False
            case TrainOrder.SHUNT | TrainOrder.RUN | TrainOrder.HAND_SIGNALS:
                train.shunting = self.order is not TrainOrder.RUN
                train.on_hand_signals = self.order is TrainOrder.HAND_SIGNALS
            case TrainOrder.COUPLE:
                train.couples = True
            case TrainOrder.TRAIL:
                train.may_trail = True
            case TrainOrder.STOP_AT | TrainOrder.STOP_BEYOND:
                train.halt = halt
            case TrainOrder.REVERSE:
                if train.speed > 0:
                    raise Mistake(f"{train.id} is moving", "Stop it before it reverses.")
                train.turn_round(world.layout)
                train.halt = None
            case TrainOrder.WITHDRAW:
                del world.trains[train.id]
        world.touch()
        world.tell(f"{train.id} has the order {self.order}")


class Uncouple(Instruction):
    uncouple: str
    keep: Annotated[Metres, Field(ge=1)] = 20.0
    leaving: Id

    def prepare(self, world: World) -> Action:
        return lambda: self._part(world)

    def _part(self, world: World) -> None:
        train = _train(world, self.uncouple)
        if train.speed > 0:
            raise Mistake(f"{train.id} is moving", "Stop it before it is uncoupled.")
        if self.keep > train.length - 1:
            raise Mistake(f"{train.id} is only {train.length:g} m long", "Keep less of it.")
        if self.leaving in world.trains:
            raise Mistake(f"there is already a train '{self.leaving}'", "Give it another id.")
        spans = train.spans(world.layout)
        if sum(span.end - span.start for span in spans) < train.length - 1:
            raise Mistake(f"part of {train.id} is off the plant", "Let it draw in first.")
        world.trains[self.leaving] = uncouple(world.layout, train, self.keep, self.leaving)
        world.touch()
        world.tell(f"{train.id} is uncoupled from {self.leaving}")


def _train(world: World, id_: str) -> Train:
    if (train := world.trains.get(id_)) is None:
        raise Mistake(f"there is no train '{id_}' now", suggest(id_, world.trains))
    return train
