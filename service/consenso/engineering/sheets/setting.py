"""How to get a route's signal to clear, from a plant at rest."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from consenso.base.names import Kind, Ref
from consenso.engineering.sheets.trials import (
    SheetTrial,
    StepEntry,
    at_stop,
    command,
    expect,
    fault,
    holds,
    trial,
)
from consenso.plant.crossings.distances import INTESO_DELAY_S
from consenso.plant.crossings.schema import Link, Regime, Working
from consenso.plant.crossings.sides import Side
from consenso.plant.layout import Crossing
from consenso.plant.model import Plant
from consenso.plant.route import Route
from consenso.plant.schema import Lie

KEEPER_S = 15.0
"""For a keeper to hear his bell and to work the barriers."""


class RouteSetting:
    def __init__(self, plant: Plant, route: Route) -> None:
        self.plant, self.route = plant, route
        self.signal = route.origin
        self.practice = plant.layout.practice
        self.sides = [
            side
            for ref in plant.crossings_of[route.ref]
            for side in plant.sides.get(ref, ())
            if route in side.departures and holds_its_signal(side)
        ]
        in_station = (plant.layout.crossings[ref] for ref in plant.crossings_of[route.ref])
        self.crossings = [
            *(own for own in in_station if own.ref in plant.links and is_linked(own)),
            *(side.crossing for side in self.sides),
        ]
        """Those that its signal waits for."""
        self.limit_s = self.practice.points_throw + self.practice.settling
        """The longest that its signal may take to clear."""
        self.limit_s += max((closing_s(plant, own) for own in self.crossings), default=0)
        by_train = any(side.crossing.options.train_triggered for side in self.sides)
        self.needs_waiting_train = bool(by_train and route.entrance and route.approach)
        """At a block post, a keeper may be called only by a train that waits at the signal."""

    def clear(self) -> list[StepEntry]:
        return [*self.consents(), *self.ask(), self.clears()]

    def clears(self) -> StepEntry:
        return expect(at_stop(self.signal, False), self.limit_s)

    def never(self) -> StepEntry:
        return holds(at_stop(self.signal), self.limit_s)

    def drops(self, condition: str, rule: str, *breaking: StepEntry) -> SheetTrial:
        """A test that these steps put the clear signal to stop."""
        return trial(condition, rule, *breaking, expect(at_stop(self.signal)), from_set=True)

    def consents(self) -> list[StepEntry]:
        return [*self.cabin_consents(), *self.block_consent(), *self.announcement()]

    def ask(self) -> list[StepEntry]:
        tv = (step for side in self.sides for step in tv_consent(self.plant, side, self.limit_s))
        return [self.set_route(), *tv]

    def set_route(self) -> StepEntry:
        return command("SetRoute", self.route.ref)

    def cabin_consents(self) -> list[StepEntry]:
        route = self.route
        cabins = self.plant.stations[route.ref.area].cabins
        return [
            command("Give", Ref(track.area, Kind.CONSENTS, f"{track.id}-{sense}"))
            for track, sense in ((route.entrance, "arrival"), (route.exit, "departure"))
            if track and track in cabins
        ]

    def block_consent(self) -> list[StepEntry]:
        line = self.route.line
        if not line or not (block := self.plant.blocks[line.track]).manual:
            return []
        sending, receiving = block.ends[line.direction], block.ends[line.direction.opposite]
        return [command("Mr", sending.key("Mr")), command("Mc", receiving.key("Mc"))]

    def announcement(self) -> list[StepEntry]:
        if not (line := self.route.line):
            return []
        block = self.plant.blocks[line.track]
        sides = (side for own in self.plant.sides.values() for side in own if side.heading == line)
        has_key = not block.manual and any(map(_is_called_by_key, sides))
        steps = [command("Announce", block.ends[line.direction].key("Announce"))] * has_key
        return steps + [
            fault("occupied", s) for s in self.route.approach[: self.needs_waiting_train]
        ]

    def throw(self, lies: Mapping[Ref, Lie]) -> list[StepEntry]:
        """Points rest normal, but nobody knows that of points with no detection."""
        machines = self.plant.layout.points
        moved = {
            ref: lie
            for ref, lie in lies.items()
            if not machines[ref].by_hand and (lie is Lie.REVERSE or not machines[ref].detected)
        }
        throws = [command(f"Throw{lie.title()}", ref) for ref, lie in moved.items()]
        lying: dict[Ref, dict[str, object]] = {
            ref: {"Position": lie.title()} for ref, lie in moved.items()
        }
        return [*throws, expect(lying, self.practice.points_throw)] if moved else []

    def detected(self, sections: Iterable[Ref]) -> Iterator[Ref]:
        return (ref for ref in sections if ref not in self.plant.layout.undetected)


def is_track_circuit(plant: Plant, section: Ref) -> bool:
    """Only such a section reads clear again as soon as its fault is taken away."""
    layout = plant.layout
    return all(
        section not in own for own in (layout.undetected, layout.axle_counters, layout.axle_counts)
    )


def is_linked(crossing: Crossing) -> bool:
    """Whether a station's crossing holds the signals of the routes over it (PRO-3)."""
    worked = crossing.working in (Working.AUTOMATIC, Working.ATTENDED)
    return worked and crossing.options.link is Link.SAFETY


def holds_its_signal(side: Side) -> bool:
    return side.crossing.working is Working.AUTOMATIC or regime_of(side) in (
        Regime.SIGNAL,
        Regime.INTESO,
    )


def _is_called_by_key(side: Side) -> bool:
    options = side.crossing.options
    has_keeper = options.manual_working or regime_of(side) in (Regime.SIGNAL, Regime.INTESO)
    return has_keeper and bool(side.departures) and not options.train_triggered


def regime_of(side: Side) -> Regime | None:
    return side.crossing.regime(side.heading.direction)


def closing_s(plant: Plant, crossing: Crossing) -> float:
    """The longest from the call to close, until a signal may rely on it."""
    if crossing.working is Working.ATTENDED:
        return KEEPER_S + INTESO_DELAY_S
    return crossing.warning + plant.layout.practice.barrier_closing


def tv_key(plant: Plant, side: Side) -> Ref | None:
    """With a monitor in both stations, each gives the consent for its own departures."""
    ends, way = plant.blocks[side.heading.track].ends, side.heading.direction
    # The keys are named after the crossing's first track.
    named = plant.blocks[next(iter(side.crossing.offsets))].ends
    for each in (way, way.opposite):
        if each in ends and ends[each].station in side.crossing.options.tv:
            return named[each].key("CsTV", side.crossing.ref)
    return None


def tv_consent(plant: Plant, side: Side, within: float) -> list[StepEntry]:
    if (key := tv_key(plant, side)) is None:
        return []
    asked = expect({side.crossing.ref: {"State": "Closed"}, key: {"Lamp": "FlashingWhite"}}, within)
    return [asked, command("CsTV", key, CrossingClear=True)]
