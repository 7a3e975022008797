"""Orders the roads from top to bottom, and gives each its level.

A plant file does not say to which hand points turn out. So a SAT solver is asked for an order in
which no turnout crosses a third road. Wishes are granted one by one, the most important first,
and one that cannot be had is dropped: a flyover is then drawn as tracks that cross.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence

from pysat.solvers import Solver

from consenso.engineering.diagram.graph import Piece
from consenso.engineering.diagram.roads import DrawnRoad, RoadNetwork
from consenso.engineering.diagram.solver import Axis

Wish = list[list[int]]
"""Clauses that hold together or not at all."""


def stack(network: RoadNetwork, order: Mapping[str, Sequence[str]]) -> None:
    """`order` has the user's hints: tracks of an area, from top to bottom."""
    pairs = _Pairs(network)
    wishes = itertools.chain(
        pairs.no_crossings(),
        pairs.true_diamonds(),
        pairs.hinted(order),
        pairs.straight_crossovers(),
        pairs.neighbours_together(),
        pairs.as_in_the_file(),
    )
    truths = _grant(list(pairs.no_cycles()), wishes, len(pairs.numbers))
    above = [(a, b) if n in truths else (b, a) for (a, b), n in pairs.numbers.items()]
    _choose_slanted(network, set(above))
    _give_levels(network, above)


class _Pairs:
    """Gives each pair of roads that lie side by side a SAT variable: true if the first is above."""

    def __init__(self, network: RoadNetwork) -> None:
        self._network = network
        metres = network.metres
        self._span = span = {r: (metres[r.west], metres[r.east]) for r in network.roads}
        self.numbers: dict[tuple[DrawnRoad, DrawnRoad], int] = {}
        self._beside: dict[DrawnRoad, dict[DrawnRoad, int]] = {road: {} for road in network.roads}
        for first, second in itertools.combinations(network.roads, 2):
            if span[first][0] <= span[second][1] and span[second][0] <= span[first][1]:
                self.numbers[first, second] = number = len(self.numbers) + 1
                self._beside[first][second], self._beside[second][first] = number, -number

    def no_cycles(self) -> Iterator[list[int]]:
        """Forbids "A above B above C above A".

        Roads are intervals on one axis, so any longer cycle would contain such a cycle of three.
        """
        for (first, second), number in self.numbers.items():
            for third, onward in self._beside[second].items():
                if onward > 0 and (back := self._beside[third].get(first)):
                    yield [number, onward, back]
                    yield [-number, -onward, -back]

    def _same_side(self, road: DrawnRoad, mate: DrawnRoad, other: DrawnRoad) -> Wish:
        first, second = self._beside[road][mate], self._beside[road][other]
        return [[first, -second], [-first, second]]

    def _opposite_sides(self, road: DrawnRoad, mate: DrawnRoad, other: DrawnRoad) -> Wish:
        first, second = self._beside[road][mate], self._beside[road][other]
        return [[first, second], [-first, -second]]

    def no_crossings(self) -> Iterator[Wish]:
        for road in self._network.roads:
            for node, host in self._network.turnouts(road):
                for third in self._beside[road]:
                    west, east = self._span[third]
                    if third is not host and west < self._network.metres[node] < east:
                        yield self._same_side(third, road, host)

    def true_diamonds(self) -> Iterator[Wish]:
        for node, host in self._network.host.items():
            roads = (self._network.road_of[leg] for leg in node.legs)
            if len(halves := [road for road in roads if road is not host]) == 2:
                yield self._opposite_sides(host, *halves)

    def hinted(self, order: Mapping[str, Sequence[str]]) -> Iterator[Wish]:
        roads = {(p.track.ref.area, p.track.ref.id): r for p, r in self._network.road_of.items()}
        for area, ids in order.items():
            named = [roads[area, id_] for id_ in ids if (area, id_) in roads]
            for upper, lower in itertools.combinations(named, 2):
                if number := self._beside[upper].get(lower):
                    yield [[number]]

    def _crossovers(self) -> Iterator[tuple[DrawnRoad, DrawnRoad, DrawnRoad]]:
        for road in self._network.roads:
            hosts = [host for _, host in self._network.turnouts(road)]
            if road.is_bare and hosts[0] is not hosts[1]:
                yield road, hosts[0], hosts[1]

    def straight_crossovers(self) -> Iterator[Wish]:
        return itertools.starmap(self._opposite_sides, self._crossovers())

    def neighbours_together(self) -> Iterator[Wish]:
        """Nothing comes between the tracks of a line, or two that a crossover joins."""
        joined = [(first, second) for _, first, second in self._crossovers()]
        for first, second in dict.fromkeys([*_line_mates(self._network), *joined]):
            for third in self._beside[first]:
                if not third.is_bare and third in self._beside[second]:
                    yield self._same_side(third, first, second)

    def as_in_the_file(self) -> Iterator[Wish]:
        """The track that is written first is drawn on top. Long neighbours count most."""
        metres = self._network.metres
        written = {piece: at for at, piece in enumerate(self._network.pieces)}

        def piece_at(road: DrawnRoad, place: float) -> Piece:
            return next(piece for piece in road.pieces if metres[piece.east] >= place)

        found = []
        for (road, other), number in self.numbers.items():
            west = max(self._span[road][0], self._span[other][0])
            east = min(self._span[road][1], self._span[other][1])
            first, second = (written[piece_at(r, (west + east) / 2)] for r in (road, other))
            found.append((west - east, number if first < second else -number))
        return ([[literal]] for _, literal in sorted(found))


def _line_mates(network: RoadNetwork) -> Iterator[tuple[DrawnRoad, DrawnRoad]]:
    for line in network.layout.lines.values():
        roads = [road for piece, road in network.road_of.items() if piece.track.ref in line.tracks]
        yield from itertools.pairwise(dict.fromkeys(roads))


def _grant(rules: Wish, wishes: Iterator[Wish], variables: int) -> set[int]:
    """Grants each wish that fits with those before it, and returns the literals that hold.

    The last wishes fix every variable, so the result does not depend on the solver's own choices.
    """
    truths = set(range(1, variables + 1))
    with Solver(name="minisat22", bootstrap_with=rules) as solver:
        for switch, wish in enumerate(wishes, variables + 1):
            if not all(truths.intersection(clause) for clause in wish):
                solver.append_formula([[-switch, *clause] for clause in wish])
                if not solver.solve(assumptions=[switch]):
                    solver.add_clause([-switch])
                    continue
                truths = set(solver.get_model()[:variables])
            solver.append_formula(wish)
    return truths


def _choose_slanted(network: RoadNetwork, above: set[tuple[DrawnRoad, DrawnRoad]]) -> None:
    """A bare road from one level to another is a crossover, and needs no level of its own."""
    hosts = {road: [host for _, host in network.turnouts(road)] for road in network.roads}
    guests: dict[DrawnRoad, list[DrawnRoad]] = {road: [] for road in network.roads}
    for road, own in hosts.items():
        for host in own:
            guests[host].append(road)
    for road in (road for road in network.roads if road.is_bare):
        west, east = hosts[road]
        # Only scissors may cross on the slant.
        road.is_slanted = ((west, road) in above) == ((road, east) in above) and all(
            guest.is_bare
            and not guests[guest]
            and {*hosts[guest]} in ({road, west}, {road, east})
            and not (west.is_bare or east.is_bare)
            for guest in guests[road]
        )
    for road in network.roads:
        road.is_slanted |= any(host.is_slanted for host in hosts[road])


def _give_levels(network: RoadNetwork, above: list[tuple[DrawnRoad, DrawnRoad]]) -> None:
    axis, is_above = Axis(), set(above)
    for upper, lower in above:
        if not (upper.is_slanted or lower.is_slanted):
            axis.keep(upper, lower, 1)
    for road in network.roads:
        axis.add(road)
        hosts = [host for _, host in network.turnouts(road)]
        if not road.is_slanted:
            for host in hosts:
                axis.keep(*((host, road) if (host, road) in is_above else (road, host)), 1, 1)
        elif not any(host.is_slanted for host in hosts):
            upper, lower = hosts if (hosts[0], road) in is_above else reversed(hosts)
            axis.keep(upper, lower, 1, 2)
    for mates in _line_mates(network):
        axis.align(mates, 4)
    levels = axis.solve()
    for road in network.roads:
        road.level = levels[road]
