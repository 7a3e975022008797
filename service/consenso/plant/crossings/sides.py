"""Each way over a line crossing: the signal that protects it, and where closure is commanded."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from consenso.base.names import Ref
from consenso.plant.blocks import Block
from consenso.plant.crossings import distances
from consenso.plant.crossings.distances import Distances
from consenso.plant.crossings.placing import roads
from consenso.plant.keywords import SignalKind
from consenso.plant.layout import SELF_CLEARING_KINDS, Crossing, Heading, Layout, Signal
from consenso.plant.route import Route
from consenso.plant.walk import behind, straight_path


class Protection(StrEnum):
    """PLA-4."""

    STARTING = "starting signal"
    OWN = "own signal"
    BLOCK = "permissive block signal"
    DISTANT = "main signal with the station's distant"
    NONE = "no signal"


_BY_KIND = {
    SignalKind.CROSSING: Protection.OWN,
    SignalKind.BLOCK: Protection.BLOCK,
    SignalKind.CROSSING_DISTANT: Protection.DISTANT,
}


@dataclass(frozen=True)
class Side:
    crossing: Crossing
    heading: Heading
    road: float
    """Metres along the heading."""
    legal: bool
    """Trains are signalled this way."""
    signal: Signal | None
    """The nearest signal of the line in rear, if there is one."""
    departures: tuple[Route, ...]
    """Otherwise, the routes whose signals protect it."""
    from_station: tuple[Route, ...]
    """The routes that lead to it, whichever signal protects it."""
    own_section: Ref
    command_point: float
    """Metres along the heading at which a train commands closure. 0 if its departure does."""
    zone: tuple[Ref, ...]
    """The sections from there to the road."""
    distances: Mapping[Ref, Distances]
    """By departure, or by the signal of the line."""

    @property
    def protection(self) -> Protection:
        if self.signal:
            return _BY_KIND[self.signal.kind]
        return Protection.STARTING if self.departures else Protection.NONE

    @property
    def signals(self) -> list[Ref]:
        own = [self.signal.ref] if self.signal else [route.origin for route in self.departures]
        return list(dict.fromkeys(own))


def derive_sides(
    layout: Layout, blocks: Mapping[Ref, Block], routes: Mapping[Ref, Route]
) -> dict[Ref, tuple[Side, ...]]:
    departures: dict[Heading | None, list[Route]] = {}
    for route in routes.values():
        departures.setdefault(route.line, []).append(route)
    return {
        ref: tuple(
            _side(
                layout, blocks[heading.track], crossing, heading, road, departures.get(heading, [])
            )
            for heading, road in roads(layout, crossing).items()
        )
        for ref, crossing in layout.crossings.items()
        if ref.area in layout.lines
    }


def _side(
    layout: Layout,
    block: Block,
    crossing: Crossing,
    heading: Heading,
    road: float,
    departures: list[Route],
) -> Side:
    track = layout.tracks[heading.track]
    in_rear = [s for s in layout.signals_facing(heading, SELF_CLEARING_KINDS) if s.along <= road]
    signal = in_rear[-1] if in_rear else None
    point = 0.0
    if signal:
        wanted = signal.along - (signal.command or layout.practice.approach)
        # A train commands closure as it enters a section, so the point moves back to a joint.
        point = max((s.start for s in track.run(heading.direction) if s.start <= wanted), default=0)
        measured = {signal.ref: Distances(track.speed, round(road - signal.along, 6))}
    else:
        measured = {route.ref: _measure(layout, route, heading, road) for route in departures}
    own = layout.section_at(heading, road)
    return Side(
        crossing,
        heading,
        road,
        track.carries(heading.direction),
        signal,
        () if signal else tuple(departures),
        tuple(departures),
        own,
        point,
        sections_from(layout, block, heading, point, own),
        measured,
    )


def sections_from(
    layout: Layout, block: Block, heading: Heading, along: float, last: Ref
) -> tuple[Ref, ...]:
    """From the start of the line, they include any of the station's outside its home signal."""
    order = block.sections_toward(heading.direction)
    run = layout.tracks[heading.track].run(heading.direction)
    first = next((part.section for part in run if part.end > along), last) if along else order[0]
    return order[min(order.index(first), order.index(last)) : order.index(last) + 1]


def _measure(layout: Layout, route: Route, heading: Heading, road: float) -> Distances:
    speed, signal = layout.tracks[heading.track].speed, round(route.length + road, 6)
    if not (diverging := route.path.diverging):
        return Distances(speed, signal)
    # From the points themselves, since their fouling point is not known and lies farther back.
    last, traction = diverging[-1], layout.lines[heading.track.area].traction
    limits = distances.from_points(last.passage.speed or 0, traction)
    return Distances(speed, signal, round(signal - last.metres, 6), limits)


def waiver_sections(layout: Layout, signal: Signal, metres: float) -> tuple[Ref, ...]:
    """ATT-6: the running line for the length s before the signal. None unless it is circuited."""
    path = straight_path(layout, behind(layout, signal.heading, signal.along), metres)
    whole = metres > 0 and path.length >= metres and layout.undetected.isdisjoint(path.sections)
    return path.sections if whole else ()
