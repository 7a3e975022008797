"""Drivers who work to a timetable: they call, keep time, change ends, and leave or are stabled.

It has no clock of its own, and sets no routes. Its owner puts each train on the track, and calls
`follow` with the timetable's time whenever a train has stopped or `wake_at` has come.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from consenso.assurance.sim.driver import allowed_speed, look_ahead
from consenso.assurance.sim.instructions import AddTrain
from consenso.assurance.sim.platforms import nearest, stopping_places
from consenso.assurance.sim.trains import Train
from consenso.assurance.sim.world import World
from consenso.dispatching.timetable.booked import BookedTrain
from consenso.plant.layout import STARTING_KINDS, Heading, Signal
from consenso.plant.stops import Stop

AT_THE_PLATFORM_M = 2.0
EMPTIES_IN_S = 30.0
"""A train is stabled this long after its overlap has had time to release."""
LOOKS_BACK_EVERY_S = 5.0
VEHICLE_M, UNCOUPLES_IN_S = 25.0, 3.0
"""A train that is longer than its platform is stabled a vehicle at a time, from the tail."""


@dataclass
class TimetabledRun:
    booked: BookedTrain
    arrivals: dict[int, float] = field(default_factory=dict)
    """By the index of each call that it has made."""
    call: int = 0
    """The one that it is running to, or stands at."""
    stands_until: float | None = None
    in_its_area: bool = False
    signal_behind: Signal | None = None
    """A long train that changes ends may stand with its cab beyond the starting signal."""


class TimetabledTrains:
    def __init__(self, world: World, stops: Mapping[str, Stop]) -> None:
        self.world = world
        self.running: dict[str, TimetabledRun] = {}
        self.runs: dict[str, TimetabledRun] = {}
        """The last of each number, whether it is running or over."""
        self.detained: dict[tuple[str, int], float] = {}
        """By number and call, the seconds for which a train is kept there beyond its time."""
        self.successors: dict[BookedTrain, BookedTrain] = {}
        """For each train that forms another, that one."""
        self._stops = stops
        self._metres = functools.cache(self._metres_to)
        self._places: dict[tuple[str, float], Mapping[Heading, float]] = {}

    @property
    def wake_at(self) -> float:
        times = (run.stands_until for run in self.running.values() if run.stands_until is not None)
        return min(times, default=math.inf)

    def platforms(self, booked: BookedTrain, call: int) -> Mapping[Heading, float]:
        place, length = key = booked.calls[call].place, booked.stock.length
        if key not in self._places:
            self._places[key] = stopping_places(self.world.layout, self._stops[place], length)
        return self._places[key]

    def put(self, now: float, booked: BookedTrain, at: str | None, enters: str | None) -> None:
        """Stands it at a signal, or runs it in by a track. Raises Mistake if it does not fit."""
        stock, world = booked.stock, self.world
        AddTrain.model_construct(
            train=booked.number,
            at=at,
            enters=enters,
            length=stock.length,
            speed=stock.speed * 3.6,
            acceleration=stock.acceleration,
            braking=stock.braking,
        ).prepare(world)()
        train, run = world.trains[booked.number], self._begin(booked)
        if train.path[-1].track.area == booked.calls[0].place and not enters:
            self._stand(run, train, now, booked.departure)
        else:
            train.platforms = self.platforms(booked, 0)
            look_ahead(world.ground, train)
            train.speed = min(train.speed, allowed_speed(train))

    def follow(self, now: float) -> None:
        for number, run in list(self.running.items()):
            if (train := self.world.trains.get(number)) is None:
                del self.running[number]
            elif run.stands_until is not None:
                if now >= run.stands_until:
                    self._start(run, train, now)
            elif run.call < len(run.booked.calls):
                self._look_for_the_platform(run, train, now)

    def withdraw(self, number: str) -> None:
        del self.world.trains[number], self.running[number]
        self.world.touch()
        self.world.tell(f"{number} is stabled")

    def _begin(self, booked: BookedTrain) -> TimetabledRun:
        run = self.running[booked.number] = self.runs[booked.number] = TimetabledRun(booked)
        return run

    def _look_for_the_platform(self, run: TimetabledRun, train: Train, now: float) -> None:
        heading, call = train.path[-1], run.booked.calls[run.call]
        place = train.platforms.get(heading, math.inf)
        if train.speed == 0 and train.head >= place - AT_THE_PLATFORM_M and not train.wrecked:
            self._arrive(run, train, now)
        elif heading.track.area == self._stops[call.place].area:
            run.in_its_area = True
        elif run.in_its_area:
            self.world.tell(f"{train.id} found no platform at {call.place}")
            self._go_on(run, train)

    def _arrive(self, run: TimetabledRun, train: Train, now: float) -> None:
        booked, layout = run.booked, self.world.layout
        call = booked.calls[run.call]
        self.world.tell(f"{train.id} calls at {call.place}")
        is_last = run.call == len(booked.calls) - 1
        if not is_last or self._leaves(run, train):
            self._stand(run, train, now, max(call.departure, now + booked.stock.dwell))
            return
        run.arrivals[run.call] = now
        if (later := self.successors.pop(booked, None)) is None:
            run.stands_until = now + layout.practice.overlap_release + EMPTIES_IN_S
            return
        del self.running[train.id]
        self.world.rename(train, later.number)
        stock = later.stock
        train.top_speed, train.acceleration = stock.speed, stock.acceleration
        train.braking = stock.braking
        self._stand(self._begin(later), train, now, max(later.departure, now + stock.turn_round))

    def _stand(self, run: TimetabledRun, train: Train, now: float, until: float) -> None:
        run.arrivals[run.call] = now
        run.stands_until = until + self.detained.get((train.id, run.call), 0.0)
        if run.call + 1 < len(run.booked.calls):
            here, onward = (call.place for call in run.booked.calls[run.call : run.call + 2])
            ahead, behind = (
                self._metres(h, onward) for h in (train.path[-1], train.path[0].reversed)
            )
            if behind < ahead and not self._stops[here].is_halt:
                train.turn_round(self.world.layout)
                run.signal_behind = self._signal_beside(train)
                self.world.touch()
        train.platforms = {train.path[-1]: train.head}
        self.world.alert(train)

    def _signal_beside(self, train: Train) -> Signal | None:
        layout = self.world.layout
        for heading, tail, head in train.extents(layout):
            for signal in layout.signals_facing(heading, STARTING_KINDS):
                if tail < signal.along <= head:
                    return signal
        return None

    def _start(self, run: TimetabledRun, train: Train, now: float) -> None:
        is_over = run.call == len(run.booked.calls) - 1 and not self._leaves(run, train)
        if run.signal_behind and not self.world.ground.shows_proceed(run.signal_behind):
            run.stands_until = now + LOOKS_BACK_EVERY_S
        elif not is_over:
            self._go_on(run, train)
        elif train.length > (room := self._room(train)):
            # If the whole train vanished at once, the block and its route would never release.
            layout = self.world.layout
            train.length = max(train.length - VEHICLE_M, room / 2)
            train.drop_tracks_behind(layout)
            self.world.touch()
            settles = layout.practice.overlap_release + EMPTIES_IN_S
            run.stands_until = now + (UNCOUPLES_IN_S if train.length > room else settles)
        else:
            self.withdraw(train.id)

    def _room(self, train: Train) -> float:
        """How much of it fits in the section that its head is in."""
        track, direction = train.path[-1]
        stretches = self.world.layout.tracks[track].run(direction)
        return train.head - max(each.start for each in stretches if each.start < train.head)

    def _go_on(self, run: TimetabledRun, train: Train) -> None:
        booked = run.booked
        run.call, run.stands_until, run.in_its_area = run.call + 1, None, False
        run.signal_behind = None
        if run.call < len(booked.calls):
            train.platforms = self.platforms(booked, run.call)
        elif self._leaves(run, train):
            train.platforms = {}
        else:
            self.withdraw(train.id)
            return
        self.world.alert(train)

    def _metres_to(self, heading: Heading, place: str) -> float:
        layout = self.world.layout
        return nearest(layout, heading, stopping_places(layout, self._stops[place], 0))[0]

    def _leaves(self, run: TimetabledRun, train: Train) -> bool:
        layout = self.world.layout
        _, way_out = nearest(layout, train.path[-1], layout.boundaries)
        return run.booked.goes_beyond and way_out is not None
