"""The runs by which trains meet each piece of equipment."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from consenso.assurance.traffic.entrances import find_entrances, is_off_the_road
from consenso.assurance.traffic.paths import Paths, PlannedMove
from consenso.base.names import Ref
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
    moves: tuple[PlannedMove, ...]
    direction: Direction
    metres: float
    meets: Mapping[Ref, int]
    """What it runs over or past, each with the number of the move that needs it first."""
    relies_on: Mapping[Ref, int]
    """The same for its overlaps, its flanks and the like."""

    def __str__(self) -> str:
        return " and ".join(str(move.route.ref) for move in self.moves)

    def first_needs(self, element: Ref) -> int:
        return min(self.meets.get(element, len(self.moves) - 1), self.relies_on.get(element, 99))


class Journeys:
    def __init__(self, plant: Plant) -> None:
        self._plant, self._paths = plant, Paths(plant)
        self._moves = list(self._paths.all_moves())
        entrances = find_entrances(plant)
        self._entrances = {e.signal: e for e in entrances if "enters" in e.instruction}
        chains = {chain: None for move in self._moves for chain in self._chains(move)}
        self.all = sorted(map(self._journey, chains), key=lambda journey: journey.metres)

    def touching(self, element: Ref) -> list[Journey]:
        """The shortest each way, and over points the shortest each way for each lie."""
        chosen: dict[tuple[Direction, object], Journey] = {}
        for journey in self.all:
            if element in journey.meets:
                lie = journey.moves[journey.meets[element]].route.points.get(element)
                chosen.setdefault((journey.direction, lie), journey)
        ways = {direction for direction, _ in chosen}
        for journey in self.all:
            if element in journey.relies_on and journey.direction not in ways:
                chosen.setdefault((journey.direction, None), journey)
        # What no train needs must not hold up those that pass nearby.
        nearby = (j for j in self.all if any(ref.area == element.area for ref in j.meets))
        return list(chosen.values()) or [*nearby][:1]

    def _chains(self, move: PlannedMove) -> Iterator[tuple[Ref, ...]]:
        chain = [move]
        while not self._start(chain[0].route):
            before = (m for m in self._moves if self._leads_to(m) == chain[0].route.origin)
            if (earlier := next((m for m in before if m not in chain), None)) is None:
                return
            chain.insert(0, earlier)
        while chain[-1].route.line and (home := self._leads_to(chain[-1])):
            if not (onward := [m for m in self._paths.moves(home) if m not in chain]):
                break
            chain.append(onward[0])
        yield tuple(link.route.ref for link in chain)

    def _leads_to(self, move: PlannedMove) -> Ref | None:
        if line := move.route.line:
            return self._plant.blocks[line.track].homes.get(line.direction)
        return move.route.destination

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
        moves = tuple(move for ref in refs for move in self._moves if move.route.ref == ref)
        first = moves[0].route
        comes_by = self._line_before(first.origin)
        meets = dict.fromkeys(self._along(comes_by) if comes_by else first.approach[:1], 0)
        relies_on: dict[Ref, int] = {}
        metres = plant.layout.tracks[comes_by.track].length if comes_by else 0.0
        for number, move in enumerate(moves):
            route = move.route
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
        return Journey(start, comes_by, moves, direction, metres, meets, relies_on)

    def _along(self, line: Heading | None) -> Iterator[Ref]:
        if line is None:
            return
        layout = self._plant.layout
        yield from self._plant.blocks[line.track].sections
        yield from (ref for ref, c in layout.crossings.items() if line.track in c.offsets)
        yield from (ref for ref, s in layout.sidings.items() if s.heading.track == line.track)
        yield from (ref for ref, signal in layout.signals.items() if signal.heading == line)
