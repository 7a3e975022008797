"""Finds the berths and the legs of a plant."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence

from consenso.base.names import Ref
from consenso.dispatching.track.gates import Gates
from consenso.dispatching.track.legs import STOP_SHORT_M, Berth, BerthKind, SpeedLimit, TrackLeg
from consenso.dispatching.track.resources import Resource, Resources
from consenso.dispatching.track.setting_times import setting_times
from consenso.dispatching.track.stands import Stands
from consenso.plant.layout import ROUTE_KINDS, STARTING_KINDS, Heading, Signal
from consenso.plant.model import Plant
from consenso.plant.route import Route
from consenso.plant.schema import SignalKind
from consenso.plant.walk import Path, behind, next_signal_on_plain_track, plain_path

WAITING_KINDS = ROUTE_KINDS | {SignalKind.BLOCK}
"""The signals that have a berth. A crossing's signal says nothing of other trains."""


def train_routes(plant: Plant) -> list[Route]:
    """Signal by signal, and from each the straightest first."""
    by_signal = defaultdict(list)
    for route in sorted(plant.offered_routes.values(), key=lambda r: len(r.path.diverging)):
        if route.is_train:
            by_signal[route.origin].append(route)
    return [route for routes in by_signal.values() for route in routes]


class BerthNetwork:
    def __init__(self, plant: Plant) -> None:
        self.plant, self._layout = plant, plant.layout
        self.resources = Resources({None: 0})
        self.stands = Stands(self.resources)
        self.berths: dict[str, Berth] = {}
        self.legs: dict[str, TrackLeg] = {}
        self._at: dict[Ref | Heading, Berth] = {}
        self._points_sections = {junction.section for junction in plant.layout.junctions.values()}
        self._homes = {
            home: Heading(track, way)
            for track, block in plant.blocks.items()
            for way, home in block.homes.items()
        }
        for signal in plant.layout.signals.values():
            if signal.kind in WAITING_KINDS:
                self._berth(signal.heading, signal)
        self._add_legs()
        self.entries = [leg for leg in self.legs.values() if leg.enters]
        self.by_route = {leg.route.ref: leg for leg in self.legs.values() if leg.route}
        self.platforms: dict[str, list[Berth]] = {station: [] for station in plant.stations}
        self.berths_in: dict[Ref, list[Berth]] = defaultdict(list)
        """By section. One on points is in no berth of its own, and lies on the way to several."""
        for berth in self.berths.values():
            if berth.kind is BerthKind.PLATFORM:
                self.platforms.setdefault(berth.area, []).append(berth)
            for section in berth.sections:
                self.berths_in[section].append(berth)
        self.tracks = {
            station: tuple(dict.fromkeys(berth.track for berth in berths))
            for station, berths in self.platforms.items()
        }
        self.gates = Gates(plant, self.tracks)
        for leg in self.legs.values():
            leg.gate = self._gate(leg)
        for berth in itertools.chain(*self.platforms.values()):
            back = {run.heading for run in berth.rear.runs}
            facing = [other for other in self.platforms[berth.area] if other.heading in back]
            facing.sort(key=lambda other: other.sections[:1] != berth.sections[:1])
            berth.turned = next(iter(facing), None)
        self._placings: dict[tuple[Berth, int], TrackLeg] = {}
        # Every resource has its number from the start, so that lists of them have one length.
        self.resources.mask([*plant.layout.sections, *plant.layout.passages])

    def placing(self, berth: Berth, length: float) -> TrackLeg:
        """The leg that puts a train of that length down in the berth."""
        rear = berth.rear
        count = sum(metres < length + STOP_SHORT_M for metres in rear.section_metres)
        if (leg := self._placings.get((berth, count))) is None:
            reach = [*rear.section_metres, rear.length][: count + 1]
            starts = tuple(reach[-1] - metres for metres in reach[:0:-1])
            sections = rear.sections[:count][::-1]
            leg = TrackLeg(f"{berth.name} {count}", None, berth, sections, starts, reach[-1])
            leg.line = berth.line
            leg.gate = self._gate(leg)
            self._claim(leg, sections, berth.line and berth.line.reversed)
            self._placings[berth, count] = leg
        return leg

    def leg_named(self, name: str) -> TrackLeg | None:
        berth, _, count = name.rpartition(" ")
        if berth in self.berths and count.isdecimal():
            starts = self.berths[berth].rear.section_metres[: int(count)]
            return self.placing(self.berths[berth], max(starts, default=0.0) - STOP_SHORT_M + 1e-3)
        return self.legs.get(name)

    def every_leg(self) -> Iterator[TrackLeg]:
        return itertools.chain(self.legs.values(), self._placings.values())

    def way_in(self, berth: Berth, length: float) -> TrackLeg:
        """Over the boundary, if that leads straight to the berth."""
        entries = (leg for leg in self.entries if leg.target is berth)
        return next(entries, None) or self.placing(berth, length)

    def _add_legs(self) -> None:
        layout = self._layout
        for route in train_routes(self.plant):
            self._add_route(route)
        for block in self.plant.blocks.values():
            for way, signals in block.signals.items():
                for signal in signals:
                    path = self._to_next_berth(signal.heading, signal.along)
                    leg = self._leg(signal.ref.path, self._at[signal.ref], [path])
                    leg.line = signal.heading
                    self._claim(leg, block.span(way, signal.ref), signal.heading.reversed)
        for inward in sorted(end.reversed for end in layout.boundaries):
            path = self._to_next_berth(inward)
            if (
                layout.tracks[inward.track].carries(inward.direction)
                and path.signal
                and path.length
            ):
                leg = self._leg(f"{inward.track.path} {inward.direction}", None, [path])
                leg.enters, leg.line = inward.track, leg.target.line
                self._claim(leg, leg.sections, leg.line and leg.line.reversed)

    def _add_route(self, route: Route) -> None:
        plant = self.plant
        paths = [route.path, *([self._to_next_berth(route.line)] if route.line else [])]
        leg = self._leg(route.ref.path, self._at[route.origin], paths)
        leg.route, leg.line = route, route.line
        leg.setting_s, leg.warning_s = setting_times(plant, route)
        leg.rivals = {
            self.resources[conflict.other]: _holding_longest(plant, conflict.other, route)
            for conflict in plant.conflicts[route.ref]
            if plant.routes[conflict.other].is_train
        }
        against = route.line.reversed if route.line else plant.line_in_overlap(route)
        self._claim(leg, plant.sections_needed(route), against)

    def _to_next_berth(self, heading: Heading, beyond: float | None = None) -> Path:
        return next_signal_on_plain_track(self._layout, heading, WAITING_KINDS, beyond)

    def _leg(self, name: str, origin: Berth | None, paths: Sequence[Path]) -> TrackLeg:
        offsets = [0.0, *itertools.accumulate(path.length for path in paths)]
        starts: dict[Ref, float] = {}
        for path, offset in zip(paths, offsets, strict=False):
            for section, metres in zip(path.sections, path.section_metres, strict=True):
                starts.setdefault(section, offset + metres)
        if origin and origin.sections and len(starts) > 1 and starts.get(origin.sections[0]) == 0:
            del starts[origin.sections[0]]
        target = self._berth(paths[-1].heading, paths[-1].signal)
        leg = TrackLeg(name, origin, target, tuple(starts), tuple(starts.values()), offsets[-1])
        placed = list(zip(paths, offsets, strict=False))
        leg.limits = tuple(limit for pair in placed for limit in self._limits(*pair))
        leg.halts = dict(sorted((h for pair in placed for h in self._halts(*pair)), key=_metres))
        distants = (
            run.metres + signal.along - run.start
            for run in paths[-1].runs
            for signal in self._layout.signals_facing(run.heading, {SignalKind.DISTANT})
            if run.start <= signal.along <= run.end
        )
        leg.sighting = paths[-1].length - max(distants, default=paths[-1].length)
        self.legs[name] = leg
        if origin:
            origin.legs.append(leg)
        return leg

    def _limits(self, path: Path, offset: float) -> Iterator[SpeedLimit]:
        for run in path.runs:
            start, speed = offset + run.metres, self._layout.tracks[run.heading.track].speed
            yield SpeedLimit(start, start + run.end - run.start, speed / 3.6)
        for step in path.steps:
            if step.passage.speed:
                at = offset + step.metres
                yield SpeedLimit(at, at, step.passage.speed / 3.6)

    def _halts(self, path: Path, offset: float) -> Iterator[tuple[str, float]]:
        for run in path.runs:
            track = self._layout.tracks[run.heading.track]
            for place, stop in self.plant.stops.items() if self._layout.on_line(track.ref) else ():
                if track.ref in stop.offsets:
                    along = track.along(run.heading.direction, stop.offsets[track.ref])
                    if run.start < along <= run.end or along == run.start == 0:
                        yield place, offset + run.metres + along - run.start

    def _claim(self, leg: TrackLeg, clear: Sequence[Ref], against: Heading | None) -> None:
        numbers = self.resources
        leg.clear = tuple(clear)
        needed: list[Resource] = [
            *dict.fromkeys([*clear, *leg.sections]),
            *([against] if against else []),
        ]
        leg.needs = numbers.mask(needed)
        needed.append(leg.route.ref if leg.route else None)
        leg.waits_for = tuple(numbers[each] for each in needed)
        leg.uses = numbers.mask([*leg.sections, leg.line])

    def _berth(self, heading: Heading, signal: Signal | None) -> Berth:
        layout, key = self._layout, signal.ref if signal else heading
        if key in self._at:
            return self._at[key]
        along = signal.along if signal else layout.tracks[heading.track].length
        rear = plain_path(layout, behind(layout, heading, along))
        line = heading if layout.on_line(heading.track) else None
        if signal:
            ref, line = signal.ref, self._homes.get(signal.ref, line)
            kind = BerthKind.PLATFORM if signal.kind in STARTING_KINDS else BerthKind.APPROACH
        else:
            ref = heading.track
            kind = BerthKind.WAY_OUT if heading in layout.boundaries else BerthKind.PLATFORM
        name = str(ref) if str(ref) not in self.berths else f"{ref}.{heading.direction}"
        berth = Berth(name, ref, kind, heading, rear, self._shown_in(rear, ref), line)
        self.berths[name] = self._at[key] = berth
        return berth

    def _shown_in(self, rear: Path, own: Ref) -> tuple[Ref, ...]:
        """The plain track back to the signal before, without the sections that have points."""
        layout = self._layout
        ends = {
            layout.berth(signal)
            for run in rear.runs
            for signal in layout.signals_facing(run.heading.reversed, WAITING_KINDS)
            if signal.ref != own
        }
        others = itertools.takewhile(lambda section: section not in ends, rear.sections[1:])
        return (*rear.sections[:1], *(s for s in others if s not in self._points_sections))

    def _gate(self, leg: TrackLeg) -> str:
        if leg.line:
            return self.gates.of_line(leg.line)
        arrives = leg.is_placing or (leg.route and leg.route.entrance)
        return self.gates.of_station(leg.target.area) if arrives else ""


def _metres(halt: tuple[str, float]) -> float:
    return halt[1]


def _holding_longest(plant: Plant, rival: Ref, route: Route) -> int:
    conflict = next(each for each in plant.conflicts[rival] if each.other == route.ref)
    return route.sections.index((conflict.outlasted_by or conflict).until)
