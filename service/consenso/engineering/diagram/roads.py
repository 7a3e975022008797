"""Roads: runs of track that are drawn in one straight line."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import TopologicalSorter

from consenso.engineering.diagram.graph import Node, Piece
from consenso.engineering.diagram.solver import Axis
from consenso.plant.layout import Layout

_LONGEST_STUB_M = 100
"""A dead end is treated as at most this long, so that it does not push other roads aside."""


@dataclass(eq=False)
class DrawnRoad:
    pieces: list[Piece] = field(repr=False)
    is_bare: bool = False
    """It joins two other roads, and has nothing on it that needs level track."""
    is_slanted: bool = False
    level: int = 0

    @property
    def west(self) -> Node:
        return self.pieces[0].west

    @property
    def east(self) -> Node:
        return self.pieces[-1].east

    @property
    def inner_nodes(self) -> list[Node]:
        return [piece.east for piece in self.pieces[:-1]]


class RoadNetwork:
    """One part of the plant as roads, with a first idea of what lies west of what."""

    def __init__(self, layout: Layout, pieces: list[Piece]) -> None:
        self.layout, self.pieces = layout, pieces
        self.nodes = list(dict.fromkeys(n for piece in pieces for n in (piece.west, piece.east)))
        self.roads = self._find_roads()
        self.road_of = {piece: road for road in self.roads for piece in road.pieces}
        self.host = {node: road for road in self.roads for node in road.inner_nodes}
        """The road that runs straight through each node, or ends there alone."""
        self.host |= {node: self.road_of[node.legs[0]] for node in self.nodes if node.is_end}
        self.metres = self._survey()
        """Roughly how far east each node lies. No two nodes have the same value."""
        equipped = {signal.heading.track for signal in layout.signals.values()}
        equipped |= {track for crossing in layout.crossings.values() for track in crossing.offsets}
        for road in self.roads:
            tracks = [piece.track for piece in road.pieces]
            ends = (road.west, *road.inner_nodes, road.east)
            sections = {node.junction.section for node in ends if node.junction}
            road.is_bare = (
                len(list(self.turnouts(road))) == 2
                and all(len(node.legs) != 3 for node in road.inner_nodes)
                and equipped.isdisjoint(track.ref for track in tracks)
                and all(part.section in sections for track in tracks for part in track.stretches)
            )

    def turnouts(self, road: DrawnRoad) -> Iterator[tuple[Node, DrawnRoad]]:
        """Each node at which the road branches off another, with that other road."""
        return ((n, self.host[n]) for n in (road.west, road.east) if self.host[n] is not road)

    def abreast(self) -> Iterator[list[Node]]:
        """Nodes that belong side by side: the ends of an area, or of a reversing loop."""
        groups: dict[object, list[Node]] = defaultdict(list)
        for piece in self.pieces:
            for side, node in enumerate((piece.west, piece.east)):
                areas = tuple(sorted({leg.track.ref.area for leg in node.legs}))
                if len(areas) > 1 or (node.is_end and not node.is_buffer):
                    groups[piece.track.ref.area, areas, side, node.cut].append(node)
        return (nodes for nodes in groups.values() if len(nodes) > 1)

    def _find_roads(self) -> list[DrawnRoad]:
        ways = {node: _straight_ways(node) for node in self.nodes}
        length = {
            piece: sum(member.length for member in road.pieces)
            for road in _join(self.pieces, ways)
            for piece in road.pieces
        }
        # Of the two roads over a diamond, the longer stays straight.
        major = {n: sorted(own, key=lambda way: -length[way[0]])[:1] for n, own in ways.items()}
        return _join(self.pieces, major)

    def _survey(self) -> dict[Node, float]:
        axis = Axis()
        sorter: TopologicalSorter[Node] = TopologicalSorter()
        for piece in self.pieces:
            is_stub = any(node.is_buffer or node.cut for node in (piece.west, piece.east))
            length = min(piece.length, _LONGEST_STUB_M) if is_stub else piece.length
            axis.keep(piece.west, piece.east, max(length, 1), weight=1)
            sorter.add(piece.east, piece.west)
        for nodes in self.abreast():
            if not nodes[0].is_end:
                axis.align(nodes, weight=2)
        places = axis.solve()
        order = list(sorter.static_order())
        return {node: places[node] + at / len(order) for at, node in enumerate(order)}


Way = tuple[Piece, Piece]


def _straight_ways(node: Node) -> list[Way]:
    legs = node.legs
    if len(legs) == 4:
        return [(legs[0], legs[2]), (legs[1], legs[3])]
    return [] if node.is_end else [(legs[0], legs[1])]


def _join(pieces: list[Piece], ways: dict[Node, list[Way]]) -> list[DrawnRoad]:
    onward = dict(
        way if way[0].east is node else (way[1], way[0]) for node in ways for way in ways[node]
    )
    continuing = set(onward.values())
    roads = [DrawnRoad([piece]) for piece in pieces if piece not in continuing]
    for road in roads:
        while road.pieces[-1] in onward:
            road.pieces.append(onward[road.pieces[-1]])
    return roads
