"""What an instructor can do to the simulated railway. Scenarios use the same words."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from consenso.assurance.sim.driver import STOP_SHORT_M, allowed_speed, look_ahead
from consenso.assurance.sim.equipment import TRACK_FAULTS, Fault
from consenso.assurance.sim.faults import faults_accepted
from consenso.assurance.sim.ground_staff import PresetCounts, RestartModule, TellGang, TellShunter
from consenso.assurance.sim.instruction import Action, Instruction, find
from consenso.assurance.sim.keeper_orders import TellKeeper
from consenso.assurance.sim.train_orders import GiveOrder, TrainOrder, Uncouple
from consenso.assurance.sim.trains import Train
from consenso.assurance.sim.world import World
from consenso.base.files.values import Id, Metres, Speed, YesNo
from consenso.base.names import Kind, Ref
from consenso.base.problems import Mistake, suggest
from consenso.plant.keywords import Direction
from consenso.plant.layout import Heading, Layout, LineSiding, Signal

__all__ = [
    "INSTRUCTIONS",
    "Action",
    "AddTrain",
    "GiveOrder",
    "Instruction",
    "TrainOrder",
    "Uncouple",
]

Rate = Annotated[float, Field(ge=0.05, le=10)]


class AddTrain(Instruction):
    train: Id
    at: str | None = None
    before: Metres = STOP_SHORT_M
    enters: str | None = None
    on: str | None = None
    direction: Direction | None = None
    inside: str | None = None
    length: Annotated[Metres, Field(gt=0, le=5000)] = 100.0
    speed: Annotated[Speed, Field(gt=0, le=500)] = 120.0
    acceleration: Rate = 1.0
    braking: Rate = 1.0
    held: YesNo = False
    shunting: YesNo = False

    def prepare(self, world: World) -> Action:
        layout = world.layout
        if [self.at, self.enters, self.on, self.inside].count(None) != 3:
            mend = "Give 'at: <signal>', 'enters: <track>', 'on: <section>' or 'inside: <siding>'."
            raise Mistake("a train needs one place", mend)
        if self.direction and self.on is None:
            raise Mistake("only a train put 'on' a section has a direction", "Remove 'direction'.")
        siding = None
        if self.at is not None:
            marks: dict[Ref, Signal | LineSiding] = {**layout.signals, **layout.sidings}
            mark = marks[find(self.at, marks, "signal or siding" if layout.sidings else "signal")]
            heading, head = mark.heading, mark.along - self.before
        elif self.enters is not None:
            edges = {end.track: end.reversed for end in sorted(layout.boundaries, reverse=True)}
            heading, head = edges[find(self.enters, edges, "track with a boundary")], 0.0
        elif self.inside is not None:
            siding = layout.sidings[find(self.inside, layout.sidings, "open-line siding")]
            if self.before + self.length > siding.length:
                message = f"{self.train} does not fit: {siding.ref} is {siding.length:g} m long"
                raise Mistake(message, "Shorten it.")
            heading = siding.heading.reversed
            head = layout.tracks[heading.track].length - siding.along - self.before
        else:
            heading, head = self._amid(layout, find(self.on or "", layout.sections, "section"))
        return lambda: self._place(world, heading, head, siding)

    def _amid(self, layout: Layout, section: Ref) -> tuple[Heading, float]:
        """In the middle of the section's longest stretch."""
        direction = self.direction or Direction.UP
        parts = [
            (track, part)
            for track in layout.tracks.values()
            for part in track.run(direction)
            if part.section == section
        ]
        track, part = max(parts, key=lambda pair: pair[1].end - pair[1].start)
        head = min(part.end, (part.start + part.end + self.length) / 2)
        return Heading(track.ref, direction), head

    def _place(
        self, world: World, heading: Heading, head: float, siding: LineSiding | None
    ) -> None:
        if self.train in world.trains:
            raise Mistake(f"there is already a train '{self.train}'", "Give it another id.")
        speed = self.speed / 3.6
        train = Train(
            self.train, self.length, speed, self.acceleration, self.braking, [heading], head
        )
        train.held, train.shunting, train.siding = self.held, self.shunting, siding
        while not siding and (tail := list(train.extents(world.layout))[-1][1]) < 0:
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
        stands = f"stands at {self.at or self.on or self.inside}"
        world.tell(f"{train.id} {f'enters by {self.enters}' if self.enters else stands}")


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
            if ref.is_named(self.on) and fault in faults_accepted(world.layout, ref):
                return ref
        possible = faults_accepted(world.layout, find(self.on, known, "equipment"))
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
    "uncouple": Uncouple,
    "shunter": TellShunter,
    "gang": TellGang,
    "counts": PresetCounts,
    "restart": RestartModule,
}
