"""How long a signal takes to clear once its route is asked for."""

from __future__ import annotations

from consenso.base.names import Ref
from consenso.plant.crossings.schema import Working
from consenso.plant.model import Plant
from consenso.plant.route import Route

BARRIERS_SHARE = 0.6
"""Of the time after which barriers that have not closed are an alarm."""
KEEPER_S = 30.0
EXCHANGE_S = 2.0
"""For the commands and the indications to travel."""


def barriers_before(plant: Plant, route: Route) -> list[Ref]:
    """The crossings that close by themselves, and hold the route's signal until they have."""
    crossings = plant.layout.crossings
    own = plant.crossings_of[route.ref]
    return [ref for ref in own if crossings[ref].working is Working.AUTOMATIC]


def setting_times(plant: Plant, route: Route) -> tuple[float, float]:
    """The usual time, and the least that it can be if the barriers are open."""
    practice, crossings = plant.layout.practice, plant.layout.crossings
    warnings = [crossings[ref].warning for ref in barriers_before(plant, route)]
    times = [practice.points_travel if route.all_points else 0.0]
    times += [warning + BARRIERS_SHARE * practice.barrier_closing for warning in warnings]
    if any(crossings[ref].working is Working.ATTENDED for ref in plant.crossings_of[route.ref]):
        times.append(KEEPER_S + practice.barrier_closing)
    return max(times) + EXCHANGE_S, min(warnings, default=0.0)
