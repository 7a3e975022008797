"""Takes one train at a time through a plant on the bench, and watches what happens under it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise

from consenso.assurance.procedures.bench_desk import BenchDesk
from consenso.assurance.procedures.rest import left_over
from consenso.assurance.procedures.situation import Situation
from consenso.assurance.procedures.station_master import StationMaster
from consenso.assurance.sim.world import TrainReport
from consenso.assurance.sweep.journeys import Journey
from consenso.assurance.sweep.strides import Strider
from consenso.assurance.traffic.errands import tv_consents
from consenso.base.names import Ref
from consenso.dispatching.errands import before_setting
from consenso.plant.route import Route

TRAIN = "T"
PATIENCE_S = 50.0
ROUND_S = 5.0
RUNNING_ROUND_S = 15.0
SET_AGAIN_AFTER_S = 20.0
LONGEST_TRAIN_M = 100.0


class Stranded(Exception):
    """A train cannot go on, or the plant does not come back to rest."""


class Endangered(Exception):
    """A hazard, or points that are free under a train."""


class FailureTrial:
    def __init__(self, desk: BenchDesk, *, with_keys: bool) -> None:
        """Without keys the operator only sets routes, as on any day."""
        self.desk = desk
        self._master = StationMaster(desk.plant, desk.keys, PATIENCE_S) if with_keys else None
        self.on_event: Callable[[], None] | None = None
        """Called whenever a train has passed something, or the equipment has changed."""
        self.before_setting: Callable[[Route], None] | None = None
        self._set_at: dict[Ref, float] = {}
        self._strider = Strider(desk.bench)
        practice = desk.plant.layout.practice
        timers = practice.prolonged_closure + 2 * practice.artificial_release
        self._gives_up_after = timers + practice.overlap_release + 6 * PATIENCE_S

    def run(self, journey: Journey, *, patiently: bool = True) -> None:
        """A train that is there already goes on from where it is."""
        desk = self.desk
        if TRAIN not in desk.world.trains:
            self._bring_on(journey)
        routes = {route.origin.path: route for route in journey.routes}
        last = journey.routes[-1]
        longest = self._gives_up_after if patiently else 5 * PATIENCE_S
        moved_at, odometer = desk.bench.time, -1.0
        while TRAIN in desk.world.trains:
            desk.look()
            (train,) = desk.trains
            if desk.world.trains[TRAIN].odometer != odometer:
                moved_at, odometer = desk.bench.time, desk.world.trains[TRAIN].odometer
            stands = not train.speed_kmh and not train.held
            route = routes.get(train.next_signal or "")
            if stands and self._is_at_the_end(train, journey):
                waited = desk.bench.time - moved_at
                if not desk.shown[last.ref, "Locked"] or waited > self._gives_up_after / 4:
                    desk.instruct(order="withdraw", to=TRAIN)
                    self._pass(ROUND_S)
                    return
                route = None
            elif desk.bench.time - moved_at > longest:
                raise Stranded(f"by {journey}, {next(self._left_over())}")
            if route and (stands or self._is_near(train, route)):
                self._set(route)
            desk.carry_out(tv_consents(desk.plant, desk.shown))
            if self._master and not train.speed_kmh:
                self._work(self._situation({TRAIN: route} if route else {}))
            self._pass(RUNNING_ROUND_S if train.speed_kmh else ROUND_S)

    def come_to_rest(self) -> None:
        desk, master = self.desk, self._master
        until = desk.bench.time + 2 * self._gives_up_after
        self._pass(ROUND_S)
        desk.look()
        while (what := next(self._left_over(), None)) or (
            master and master.has_work(self._situation({}))
        ):
            if desk.bench.time > until:
                raise Stranded(what or "a key is still needed, and is refused")
            self._work(self._situation({}))
            self._pass(PATIENCE_S / 2)

    def _bring_on(self, journey: Journey) -> None:
        """As the station beyond the boundary would, or once the last train's route is free."""
        desk, line = self.desk, journey.comes_by
        until = desk.bench.time + self._gives_up_after
        desk.look()
        while why := next(self._hindrances(journey), None):
            if desk.bench.time > until:
                raise Stranded(f"no train can start by {journey}: {why}")
            offered = frozenset([line] if line else [])
            self._work(Situation(desk.plant, desk.bench.time, [], desk.shown, offered=offered))
            self._pass(PATIENCE_S / 2)
        length = min(LONGEST_TRAIN_M, desk.plant.layout.practice.longest_train)
        if not desk.instruct(train=TRAIN, length=f"{length:g}", **journey.start):
            raise Stranded(f"no train fits at the start of {journey}")
        self._pass(1)

    def _hindrances(self, journey: Journey) -> Iterator[str]:
        desk, line = self.desk, journey.comes_by
        if line:
            block = desk.plant.blocks[line.track].ref
            if desk.shown[block, "Direction"] != line.direction.title():
                yield f"{block} does not lie that way"
            if desk.shown.get((block, "OutOfService")):
                yield f"{block} is out of service"
        berth = journey.routes[0].approach[:1]
        yield from (f"{ref} is locked" for ref in berth if desk.shown[ref, "Locked"])

    def _is_at_the_end(self, train: TrainReport, journey: Journey) -> bool:
        last = journey.routes[-1]
        if last.line:
            home = self.desk.plant.blocks[last.line.track].homes.get(last.line.direction)
            return train.at_buffer_stop or (home is not None and train.next_signal == home.path)
        return train.last_signal == last.origin.path

    def _is_near(self, train: TrainReport, route: Route) -> bool:
        return any(ref.path in train.sections for ref in route.approach)

    def _set(self, route: Route) -> None:
        desk = self.desk
        now = desk.bench.time
        if desk.shown[route.ref, "LockedAtStop"] or desk.shown[route.origin, "AtStop"] is False:
            return
        if now < self._set_at.get(route.ref, -SET_AGAIN_AFTER_S) + SET_AGAIN_AFTER_S:
            return
        if self.before_setting:
            self.before_setting(route)
        errands = list(before_setting(desk.plant, route, desk.shown))
        desk.carry_out(filter(None, errands))
        if not errands:
            self._set_at[route.ref] = now
            desk.call(route.ref, "SetRoute")

    def _situation(self, wanted: dict[str, Route]) -> Situation:
        desk = self.desk
        now = desk.bench.time
        return Situation(desk.plant, now, desk.trains, desk.shown, wanted, damaged=desk.damaged)

    def _left_over(self) -> Iterator[str]:
        return left_over(self._situation({}), self.desk.keys.alarms)

    def _work(self, seen: Situation) -> None:
        if self._master:
            self.desk.carry_out(self._master.decide(seen))

    def _pass(self, seconds: float) -> None:
        for _ in self._strider.events(seconds):
            self._watch()

    def _watch(self) -> None:
        desk = self.desk
        if desk.world.hazards:
            raise Endangered(str(desk.world.hazards[0]))
        for ref in points_under_the_train(desk):
            if not desk.bench.read(desk.indications[ref, "Locked"]):
                raise Endangered(f"points {ref} are not locked under the train")
        if self.on_event:
            self.on_event()


def points_under_the_train(desk: BenchDesk) -> Iterator[Ref]:
    layout, train = desk.plant.layout, desk.world.trains.get(TRAIN)
    if train is None or train.last_signal is None:
        return
    for end, onto in pairwise(train.path):
        for passage in layout.passages[end]:
            if passage.onto == onto:
                yield from (ref for ref, _ in layout.junction_lies(passage))
