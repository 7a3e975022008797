"""The runs by which trains meet each piece of equipment."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from consenso.assurance.traffic.entrances import find_entrances, is_off_the_road
from consenso.base.names import Ref
from consenso.dispatching.track.network import train_routes
from consenso.plant.layout import Heading
from consenso.plant.model import Plant
from consenso.plant.route import Route
from consenso.plant.schema import Direction


@dataclass(frozen=True, eq=False)
class Journey:
    """From a stand or the boundary, to a stand or the boundary. No line is left with a train on."""

    start: Mapping[str, str]
    """Where the simulator is to put the train."""
    comes_by: Heading | None
    """The line on which it comes from the boundary."""
    routes: tuple[Route, ...]
    direction: Direction
    metres: float
    meets: Mapping[Ref, int]
    """What it runs over or past, each with the number of the route that needs it first."""
    relies_on: Mapping[Ref, int]
    """The same for its overlaps, its flanks and the like."""

    def __str__(self) -> str:
        return " and ".join(str(route.ref) for route in self.routes)

    def first_needs(self, element: Ref) -> int:
        return min(self.meets.get(element, len(self.routes) - 1), self.relies_on.get(element, 99))


class Journeys:
    def __init__(self, plant: Plant) -> None:
        self._plant, self._routes = plant, train_routes(plant)
        entrances = find_entrances(plant)
        self._entrances = {e.signal: e for e in entrances if "enters" in e.instruction}
        chains = {chain: None for route in self._routes for chain in self._chains(route)}
        self.all = sorted(map(self._journey, chains), key=lambda journey: journey.metres)

    def touching(self, element: Ref) -> list[Journey]:
        """The shortest each way, and over points the shortest each way for each lie."""
        chosen: dict[tuple[Direction, object], Journey] = {}
        for journey in self.all:
            if element in journey.meets:
                lie = journey.routes[journey.meets[element]].points.get(element)
                chosen.setdefault((journey.direction, lie), journey)
        ways = {direction for direction, _ in chosen}
        for journey in self.all:
            if element in journey.relies_on and journey.direction not in ways:
                chosen.setdefault((journey.direction, None), journey)
        # What no train needs must not hold up those that pass nearby.
        nearby = (j for j in self.all if any(ref.area == element.area for ref in j.meets))
        return list(chosen.values()) or [*nearby][:1]

    def _chains(self, route: Route) -> Iterator[tuple[Ref, ...]]:
        chain = [route]
        while not self._start(chain[0]):
            before = (r for r in self._routes if self._leads_to(r) == chain[0].origin)
            if (earlier := next((r for r in before if r not in chain), None)) is None:
                return
            chain.insert(0, earlier)
        while chain[-1].line and (home := self._leads_to(chain[-1])):
            if not (onward := [r for r in self._routes if r.origin == home and r not in chain]):
                break
            chain.append(onward[0])
        yield tuple(link.ref for link in chain)

    def _leads_to(self, route: Route) -> Ref | None:
        if line := route.line:
            return self._plant.blocks[line.track].homes.get(line.direction)
        return route.destination

    def _line_before(self, signal: Ref) -> Heading | None:
        blocks = self._plant.blocks.items()
        ways = (Heading(t, way) for t, b in blocks for way, ref in b.homes.items() if ref == signal)
        return next(ways, None)

    def _start(self, route: Route) -> dict[str, str] | None:
        layout = self._plant.layout
        if line := self._line_before(route.origin):
            from_a_station = line.direction in self._plant.blocks[line.track].ends
            return None if from_a_station else {"enters": line.track.path}
        if entrance := self._entrances.get(route.origin):
            return entrance.instruction
        clear = is_off_the_road(layout, layout.signals[route.origin])
        return {"at": route.origin.path} if clear else None

    def _journey(self, refs: tuple[Ref, ...]) -> Journey:
        plant = self._plant
        routes = tuple(plant.routes[ref] for ref in refs)
        first = routes[0]
        comes_by = self._line_before(first.origin)
        meets = dict.fromkeys(self._along(comes_by) if comes_by else first.approach[:1], 0)
        relies_on: dict[Ref, int] = {}
        metres = plant.layout.tracks[comes_by.track].length if comes_by else 0.0
        for number, route in enumerate(routes):
            met = [route.origin, *route.sections, *route.points, *plant.crossings_of[route.ref]]
            meets = dict.fromkeys((*met, *self._along(route.line)), number) | meets
            for whole in route.with_each_overlap:
                needed = (*whole.overlap.sections, *whole.all_points, *whole.flank_signals)
                relies_on = dict.fromkeys((*needed, route.destination), number) | relies_on
            metres += route.length + (
                plant.layout.tracks[route.line.track].length if route.line else 0
            )
        for ref, module in plant.modules.items():
            for known in (meets, relies_on):
                if numbers := [known[served] for served in module.serves if served in known]:
                    known[ref] = min(numbers)
        direction = plant.layout.signals[first.origin].heading.direction
        start = self._start(first) or {}
        return Journey(start, comes_by, routes, direction, metres, meets, relies_on)

    def _along(self, line: Heading | None) -> Iterator[Ref]:
        if line is None:
            return
        layout = self._plant.layout
        yield from self._plant.blocks[line.track].sections
        yield from (ref for ref, c in layout.crossings.items() if line.track in c.offsets)
        yield from (ref for ref, s in layout.sidings.items() if s.heading.track == line.track)
        yield from (ref for ref, signal in layout.signals.items() if signal.heading == line)
