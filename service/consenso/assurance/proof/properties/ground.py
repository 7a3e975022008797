"""Where a train can go. This walks the track graph by itself, apart from the derived routes."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace

from consenso.base.names import Ref
from consenso.plant.layout import Heading, Layout, Passage, Signal
from consenso.plant.schema import Lie, SignalKind


@dataclass(frozen=True)
class Leg:
    """A part of one track, in metres from where trains on that heading enter it."""

    heading: Heading
    start: float
    end: float

    def facing(self, layout: Layout, kinds: Collection[SignalKind]) -> list[Signal]:
        signals = layout.signals_facing(self.heading, kinds)
        return [signal for signal in signals if self.start <= signal.along <= self.end]

    def reversed(self, layout: Layout) -> Leg:
        length = layout.tracks[self.heading.track].length
        return Leg(self.heading.reversed, length - self.end, length - self.start)


@dataclass(frozen=True)
class GroundWay:
    legs: tuple[Leg, ...]
    passages: tuple[Passage, ...] = ()
    """From each leg to the next."""
    signal: Signal | None = None
    """The signal at which it ends, if it does at one."""

    @property
    def length(self) -> float:
        return round(sum(leg.end - leg.start for leg in self.legs), 6)

    @property
    def lies(self) -> tuple[tuple[Ref, Lie], ...]:
        return tuple(lie for passage in self.passages for lie in passage.lies)

    @property
    def speed(self) -> float | None:
        """The limit over its diverging points, if it has any."""
        return min(filter(None, (passage.speed for passage in self.passages)), default=None)

    def ending(self, along: float, signal: Signal | None = None) -> GroundWay:
        return GroundWay(
            (*self.legs[:-1], replace(self.legs[-1], end=along)), self.passages, signal
        )

    def sections(self, layout: Layout) -> list[Ref]:
        """In running order."""
        covered = (
            stretch.section
            for leg in self.legs
            for stretch in layout.tracks[leg.heading.track].run(leg.heading.direction)
            if min(stretch.end, leg.end) - max(stretch.start, leg.start) > 1e-6
        )
        return list(dict.fromkeys(covered))

    def up_to(self, heading: Heading, along: float) -> GroundWay | None:
        """Its first part, if it runs over that place."""
        for number, leg in enumerate(self.legs):
            if leg.heading == heading and leg.start <= along <= leg.end:
                return GroundWay(self.legs[: number + 1], self.passages[:number]).ending(along)
        return None


def at(signal: Signal) -> GroundWay:
    return GroundWay((Leg(signal.heading, signal.along, signal.along),), (), signal)


def ways_to_signals(
    layout: Layout, origin: Signal, kinds: Collection[SignalKind]
) -> list[GroundWay]:
    """Every way from a signal to the next of those kinds, or to the end of the track."""

    def stop(way: GroundWay) -> GroundWay | None:
        for signal in way.legs[-1].facing(layout, kinds):
            if signal is not origin or way.passages:
                return way.ending(signal.along, signal)
        return None

    return list(_explore(layout, at(origin), stop))


def shunting_ways(layout: Layout, dwarf: Signal) -> list[GroundWay]:
    """Every way to the next signal that holds a shunting move, or to the shunting limit."""

    def stop(way: GroundWay) -> GroundWay | None:
        leg = way.legs[-1]
        limit = layout.shunting_limit(leg.heading)
        end = leg.end if limit is None else max(limit, leg.start)
        for signal in layout.shunting_signals(leg.heading):
            if leg.start <= signal.along <= end and (signal is not dwarf or way.passages):
                return way.ending(signal.along, signal)
        return None if limit is None else way.ending(end)

    return list(_explore(layout, at(dwarf), stop))


def ways_of_length(layout: Layout, after: GroundWay, metres: float) -> list[GroundWay]:
    """Every way on from the end of another, for that distance or to the end of the track."""

    def stop(way: GroundWay) -> GroundWay | None:
        beyond = way.length - metres
        return way.ending(way.legs[-1].end - beyond) if beyond >= 0 else None

    return list(_explore(layout, after, stop))


def plain_track_in_rear(layout: Layout, signal: Signal, metres: float) -> GroundWay:
    """Seen from the signal, as far as the first junction."""
    start = GroundWay((at(signal).legs[0].reversed(layout),))

    def stop(way: GroundWay) -> GroundWay | None:
        beyond = way.length - metres
        if beyond >= 0 or any(
            passage.junction for passage in layout.passages[way.legs[-1].heading]
        ):
            return way.ending(way.legs[-1].end - max(beyond, 0))
        return None

    return next(_explore(layout, start, stop))


def _explore(
    layout: Layout, after: GroundWay, stop: Callable[[GroundWay], GroundWay | None]
) -> Iterator[GroundWay]:
    """No way runs twice through a junction, nor twice onto a track."""
    heading, along = after.legs[-1].heading, after.legs[-1].end
    pending = [GroundWay((Leg(heading, along, layout.tracks[heading.track].length),))]
    while pending:
        way = pending.pop()
        if stopped := stop(way):
            yield stopped
            continue
        passed = {
            passage.junction for passage in (*after.passages, *way.passages) if passage.junction
        }
        onward = [
            passage
            for passage in layout.passages[way.legs[-1].heading]
            if passage.junction not in passed and passage not in way.passages
        ]
        if not onward:
            yield way
        for passage in reversed(onward):
            leg = Leg(passage.onto, 0, layout.tracks[passage.onto.track].length)
            pending.append(GroundWay((*way.legs, leg), (*way.passages, passage)))
