"""The routes that a station's crossing is linked to (circular 27 of 1956)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.plant.crossings.distances import MAIN_SIGNAL_M
from consenso.plant.crossings.placing import roads
from consenso.plant.keywords import SignalKind
from consenso.plant.layout import Crossing, Layout
from consenso.plant.route import Route
from consenso.plant.walk import Path, behind, plain_path


class RouteLink(NamedTuple):
    route: Route
    section: Ref
    """The one that holds the road."""
    metres: float
    """From the route's signal."""
    beyond_its_end: bool
    """PRO-6."""


def derive_links(layout: Layout, routes: Mapping[Ref, Route]) -> dict[Ref, tuple[RouteLink, ...]]:
    return {
        ref: tuple(link for route in routes.values() for link in _links(layout, crossing, route))
        for ref, crossing in layout.crossings.items()
        if ref.area not in layout.lines
    }


def _links(layout: Layout, crossing: Crossing, route: Route) -> Iterator[RouteLink]:
    end = route.path.signal
    for heading, road in roads(layout, crossing).items():
        section = layout.section_at(heading, road)
        if (metres := route.path.metres_to(heading, road)) is not None:
            yield RouteLink(route, section, metres, False)
        elif end and end.kind is SignalKind.MARKER and route.run_out:
            run_outs = filter(None, (each.run_out for each in route.with_each_overlap))
            found = (run_out.metres_to(heading, road) for run_out in run_outs)
            metres = min((at for at in found if at is not None), default=None)
            if metres is not None and metres <= MAIN_SIGNAL_M:
                yield RouteLink(route, section, route.length + metres, True)


def is_station_crossing(layout: Layout, crossing: Crossing) -> bool:
    """PRO-1: whether it lies inside a station's home signals, whoever works it."""
    places = roads(layout, crossing).items()

    def crosses(path: Path) -> bool:
        return any(path.metres_to(heading, road) is not None for heading, road in places)

    homes = [signal for signal in layout.signals.values() if signal.kind is SignalKind.HOME]
    if crossing.ref.area in layout.lines:
        return any(
            home.heading == way and home.along < road for home in homes for way, road in places
        )
    own = (home for home in homes if home.heading.track.area == crossing.ref.area)
    outward = (plain_path(layout, behind(layout, home.heading, home.along)) for home in own)
    return not any(
        crosses(path) and any(layout.leaves_station(run.heading) for run in path.runs)
        for path in outward
    )
