"""A crossing's tests with a train, from each side, and of the signal that protects that side."""

from __future__ import annotations

from collections.abc import Iterator

from consenso.engineering.sheets.route_locking import (
    BEFORE_M,
    SLOWEST_MS,
    TRAIN_M,
    has_room,
    train_at,
)
from consenso.engineering.sheets.setting import (
    KEEPER_S,
    RouteSetting,
    closing_s,
    holds_its_signal,
    is_linked,
    regime_of,
    tv_consent,
)
from consenso.engineering.sheets.trials import (
    TRAIN,
    SheetTrial,
    StepEntry,
    TrainTime,
    at_stop,
    expect,
    fault,
    holds,
    trial,
)
from consenso.plant.crossings.schema import Regime, Working
from consenso.plant.crossings.sides import Side
from consenso.plant.layout import TRAIN_STOP_KINDS, Crossing
from consenso.plant.model import Plant

CLEAR_OF_THE_ROAD_M = 25 + TRAIN_M + 10 + BEFORE_M
"""From the road to the next signal, for a train that stops there to be off the detectors."""


class Passages:
    def __init__(self, plant: Plant, crossing: Crossing) -> None:
        self._plant, self._crossing = plant, crossing
        self.untested: list[str] = []
        self.trials = list(
            self._in_a_station() if crossing.ref in plant.links else self._on_a_line()
        )

    def _in_a_station(self) -> Iterator[SheetTrial]:
        plant, ref = self._plant, self._crossing.ref
        links = plant.links[ref] if is_linked(self._crossing) else ()
        for route in {link.route.ref: link.route for link in links}.values():
            if route.ref in plant.offered_routes:
                own = RouteSetting(plant, route)
                yield trial(
                    f"It is closed for route {route.ref.id}, and holds its signal",
                    "PRO-3",
                    *own.clear(),
                    holds({ref: {"Announced": True, "Closed": True}}),
                    fault("no_detection", ref),
                    expect(at_stop(own.signal)),
                )

    def _on_a_line(self) -> Iterator[SheetTrial]:
        for side in self._plant.sides[self._crossing.ref]:
            announces_itself = (
                self._crossing.working is Working.HALF_BARRIERS
                or regime_of(side) is Regime.AUTOMATIC_ANNOUNCEMENT
            )
            if side.legal and (announces_itself or holds_its_signal(side)):
                way = f"{side.heading.direction} on track {side.heading.track.id}"
                if start := self._start(side):
                    yield from self._side(side, way, start)
                else:
                    self.untested.append(f"There is nowhere to stand a train that runs {way}.")

    def _start(self, side: Side) -> list[StepEntry]:
        """Sends a train onto the line."""
        plant = self._plant
        if side.heading.direction not in plant.blocks[side.heading.track].ends:
            return [{"train": TRAIN, "enters": side.heading.track, "length": TRAIN_M}]
        for route in sorted(side.from_station, key=lambda route: (len(route.points), route.ref)):
            if route.is_train and has_room(plant, route.origin):
                own = RouteSetting(plant, route)
                waiting = [step for step in own.consents() if "fault" not in step]
                return [train_at(route.origin), *waiting, *own.ask(), own.clears()]
        return []

    def _side(self, side: Side, way: str, start: list[StepEntry]) -> Iterator[SheetTrial]:
        plant, crossing, ref = self._plant, self._crossing, self._crossing.ref
        metres = plant.layout.tracks[side.heading.track].length
        running = TrainTime(120 + round(metres / SLOWEST_MS) + crossing.options.deferred)
        signal_at = side.signal.along if side.signal else side.road
        earlier, own = self._tv_consents(side, signal_at, running)
        announced = expect({ref: {"Announced": True}}, running)
        closed = expect({ref: {"Closed": True}}, running)
        rule = {Working.AUTOMATIC: "PLA-3", Working.HALF_BARRIERS: "ATT-14"}.get(
            crossing.working,
            "ATT-8" if regime_of(side) is Regime.AUTOMATIC_ANNOUNCEMENT else "ATT-4",
        )
        steps = [*start, *earlier, *([announced] if not side.departures else []), closed, *own]
        steps += self._beyond(side, running)
        yield trial(f"A train runs {way}", rule, *steps)
        if not (side.signal and holds_its_signal(side)):
            return
        signal = side.signal.ref
        rule = "PLA-2" if crossing.working is Working.AUTOMATIC else "ATT-2"
        if regime_of(side) is not Regime.INTESO:
            yield trial(
                f"Closed detection is lost with {signal.id} clear",
                rule,
                *start,
                *earlier,
                closed,
                *own,
                expect(at_stop(signal, False), running),
                fault("no_detection", ref),
                expect(at_stop(signal)),
            )
        failure = "jammed" if crossing.working is Working.AUTOMATIC else "keeper_forgets"
        yield trial(
            f"It does not close for a train that runs {way}",
            rule,
            fault(failure, ref),
            *start,
            *earlier,
            announced,
            holds(at_stop(signal), closing_s(plant, crossing) + KEEPER_S),
        )

    def _tv_consents(
        self, side: Side, signal_at: float, within: float
    ) -> tuple[list[StepEntry], list[StepEntry]]:
        """Those for the line's signals before this side's own, and those for that one."""
        earlier, own = [], []
        for other in self._protected_by_signals(side):
            assert other.signal is not None
            if other.signal.along < signal_at:
                earlier += tv_consent(self._plant, other, within)
            elif other.signal is side.signal:
                own += tv_consent(self._plant, other, within)
        return earlier, own

    def _protected_by_signals(self, side: Side) -> list[Side]:
        every = (other for sides in self._plant.sides.values() for other in sides)
        own = (other for other in every if other.heading == side.heading and other.signal)
        return sorted(own, key=lambda other: other.road)

    def _beyond(self, side: Side, running: float) -> list[StepEntry]:
        """The train passes the road, and the crossing is let go."""
        crossing, layout = self._crossing, self._plant.layout
        signals = layout.signals_facing(side.heading, TRAIN_STOP_KINDS)
        end = layout.tracks[side.heading.track].length
        next_stop = min((s.along for s in signals if s.along > side.road), default=end)
        if next_stop - side.road < CLEAR_OF_THE_ROAD_M:
            direction = side.heading.direction
            self.untested.append(
                f"A train that runs {direction} may stop on it, at the next signal."
            )
            return []
        released = {"Announced": False} | ({} if crossing.options.on_request else {"Open": True})
        return [expect({crossing.ref: released}, running)]
