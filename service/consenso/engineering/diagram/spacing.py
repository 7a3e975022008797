"""Gives every node and mark its place on one long strip."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.engineering.diagram.geometry import PITCH, SLANT, Point
from consenso.engineering.diagram.graph import Node, Piece
from consenso.engineering.diagram.labels import text_width
from consenso.engineering.diagram.marks import Mark, MarkKind, least_gaps
from consenso.engineering.diagram.roads import DrawnRoad, RoadNetwork
from consenso.engineering.diagram.solver import Axis

_BETWEEN_ROADS = 56
_CUT_ROOM = 24


class _Tenant(NamedTuple):
    """A road that lies on a level, or passes through it. Its ends are offsets from nodes."""

    metres: float
    west: list[tuple[Node, float]]
    east: list[tuple[Node, float]]


class Strip:
    def __init__(
        self, network: RoadNetwork, marks: dict[Piece, list[Mark]], stretch: Mapping[str, float]
    ) -> None:
        self.network, self.marks = network, marks
        self._levels: dict[Node, float] = {}
        self._gaps = {
            piece: self._least_gaps(piece, stretch.get(piece.track.ref.area, 1))
            for piece in network.pieces
        }
        axis = Axis()
        self._keep_marks_apart(axis)
        self._keep_roads_apart(axis)
        for nodes in network.abreast():
            axis.align(nodes, weight=6)
        self._x = axis.solve()
        for piece in network.pieces:
            self._spread(piece)

    def point(self, node: Node) -> Point:
        return Point(self._x[node], self._level(node) * PITCH)

    def line(self, piece: Piece) -> list[Point]:
        west, east = self.point(piece.west), self.point(piece.east)
        road = self.network.road_of[piece]
        if road.is_slanted:
            return [west, east]
        y = road.level * PITCH
        bends = (
            Point(west.x + self._slope(road, piece.west), y),
            Point(east.x - self._slope(road, piece.east), y),
        )
        return list(dict.fromkeys([west, *bends, east]))

    def _level(self, node: Node) -> float:
        if node not in self._levels:
            road = self.network.host[node]
            level: float = road.level
            if road.is_slanted:
                west, east = self._level(road.west), self._level(road.east)
                level = west + (east - west) * (road.inner_nodes.index(node) + 1) / len(road.pieces)
            self._levels[node] = level
        return self._levels[node]

    def _slope(self, road: DrawnRoad, node: Node) -> float:
        """How far the road runs on the slant before it reaches its level."""
        return abs(self._level(node) - road.level) * SLANT

    def _least_gaps(self, piece: Piece, stretch: float) -> list[float]:
        marks, road = self.marks[piece], self.network.road_of[piece]
        if road.is_slanted:
            width = abs(self._level(piece.west) - self._level(piece.east)) * SLANT
            return [width / (len(marks) - 1)] * (len(marks) - 1)
        marks[0].east_room = self._room(piece, piece.west)
        marks[-1].west_room = self._room(piece, piece.east)
        return least_gaps(piece, marks, stretch)

    def _room(self, piece: Piece, node: Node) -> float:
        """How much of this piece's width the node's symbol and name need."""
        if not node.junction:
            return _CUT_ROOM if node.cut else 10 * node.is_end
        road_of = self.network.road_of
        room = max(text_width(node.junction.ref.id) / 2 + 12, 24 if len(node.legs) == 3 else 34)
        is_plain = all(mark.kind in (MarkKind.NODE, MarkKind.JOINT) for mark in self.marks[piece])
        for leg in node.legs:
            # The straight leg leaves room for the turnout too, so that the signals of parallel
            # tracks stand abreast.
            if leg is piece or (not is_plain and (leg.west is node) == (piece.west is node)):
                slope = SLANT if road_of[leg].is_slanted else self._slope(road_of[leg], node)
                room = max(room, slope + 14)
        return room

    def _fixed(self, piece: Piece) -> list[tuple[int, Hashable]]:
        """The marks that the solver places. The others are spread between them."""
        marks = self.marks[piece]
        roads = [(at, mark) for at, mark in enumerate(marks) if mark.kind is MarkKind.CROSSING]
        return [(0, piece.west), *roads, (len(marks) - 1, piece.east)]

    def _keep_marks_apart(self, axis: Axis) -> None:
        crossings: dict[Ref, list[Mark]] = defaultdict(list)
        for piece, gaps in self._gaps.items():
            # Slack goes to long tracks, and last of all to crossovers.
            weight = 40 if self.network.road_of[piece].is_slanted else 1 + (piece.length < 300)
            for (first, west), (last, east) in itertools.pairwise(self._fixed(piece)):
                axis.keep(west, east, sum(gaps[first:last]), weight)
                if isinstance(east, Mark):
                    crossings[east.ref].append(east)
        for marks in crossings.values():
            axis.align(marks, weight=30)

    def _keep_roads_apart(self, axis: Axis) -> None:
        tenants: dict[int, list[_Tenant]] = defaultdict(list)
        metres = self.network.metres
        for road in self.network.roads:
            west, east = road.west, road.east
            if road.is_slanted:
                for level in _between(self._level(west), self._level(east)):
                    ends = [
                        (west, abs(level - self._level(west)) * SLANT),
                        (east, -abs(level - self._level(east)) * SLANT),
                    ]
                    middle = (metres[west] + metres[east]) / 2
                    tenants[level].append(_Tenant(middle, ends, ends[::-1]))
                continue
            begins, stops = (west, self._slope(road, west)), (east, -self._slope(road, east))
            tenants[road.level].append(_Tenant(metres[west], [begins], [stops]))
            for node, sign in ((west, 1), (east, -1)):
                for level in _between(self._level(node), road.level):
                    passes = [(node, sign * abs(level - self._level(node)) * SLANT)]
                    tenants[level].append(_Tenant(metres[node], passes, passes))
        for row in tenants.values():
            row.sort(key=lambda tenant: tenant.metres)
            for earlier, later in itertools.combinations(row, 2):
                for (west, reach), (east, start) in itertools.product(earlier.east, later.west):
                    if metres[west] < metres[east]:
                        room = _BETWEEN_ROADS if west.is_end or east.is_end else SLANT * 0.75
                        axis.keep(west, east, reach + room - start)
                        break

    def _spread(self, piece: Piece) -> None:
        marks, gaps = self.marks[piece], self._gaps[piece]
        for (first, west), (last, east) in itertools.pairwise(self._fixed(piece)):
            own = marks[first : last + 1]
            metres = [b.metres - a.metres + 0.001 for a, b in itertools.pairwise(own)]
            # Only the long gaps grow, so that a signal stays by its joint.
            shares = [span if span > max(metres) / 3 else 0 for span in metres]
            spare = (self._x[east] - self._x[west] - sum(gaps[first:last])) / sum(shares)
            widths = (gap + spare * s for gap, s in zip(gaps[first:last], shares, strict=True))
            places = itertools.accumulate(widths, initial=float(self._x[west]))
            for mark, x in zip(own, places, strict=True):
                mark.x = round(x)


def _between(first: float, second: float) -> range:
    return range(math.floor(min(first, second)) + 1, math.ceil(max(first, second)))
