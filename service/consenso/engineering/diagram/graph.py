"""The track as a graph in which everything runs from west to east."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from consenso.plant.keywords import Direction
from consenso.plant.layout import Heading, Junction, Layout, Track


@dataclass(eq=False)
class Node:
    """Where tracks meet or end."""

    junction: Junction | None = None
    is_buffer: bool = False
    cut: int = 0
    """The two ends of a track that had to be cut open share a number."""
    legs: list[Piece] = field(default_factory=list, repr=False)
    """The pieces that meet here. At a junction they are in the order of `Junction.legs`."""

    @property
    def is_end(self) -> bool:
        return len(self.legs) == 1


@dataclass(eq=False)
class Piece:
    """A track, or half of one that was cut."""

    track: Track
    west: Node
    east: Node
    west_at: float
    east_at: float
    """Where the piece's two ends lie, in metres from the track's `from` end."""

    @property
    def length(self) -> float:
        return abs(self.east_at - self.west_at)

    @property
    def eastward(self) -> Direction:
        return Direction.UP if self.east_at > self.west_at else Direction.DOWN

    def metres_to(self, offset: float) -> float | None:
        """How far a place on the track is from this piece's west end. None if it is not on it."""
        low, high = sorted((self.west_at, self.east_at))
        return abs(offset - self.west_at) if low <= offset <= high else None


Ports = dict[Heading, tuple[Node, bool]]
"""For each end of a track, its node, and which of the node's two sides it is on."""


def build_graph(layout: Layout, up_is_east: bool) -> list[list[Piece]]:
    """The pieces, grouped into parts that share no track or area and so are drawn apart."""
    ports = _ports(layout)
    faces_east = _orient(layout, ports, up_is_east)
    cuts = itertools.count(1)
    pieces: list[Piece] = []
    for ref, track in layout.tracks.items():
        start, end = Heading(ref, Direction.DOWN), Heading(ref, Direction.UP)
        first, last = (ports[start][0], 0.0), (ports[end][0], track.length)
        if faces_east[start] != faces_east[end]:
            pieces.append(_piece(track, first, last, faces_east[start]))
        else:
            pieces += _halves(track, first, last, faces_east[start], faces_east[end], next(cuts))
    while ring := _ring(pieces):
        chosen = max(ring, key=lambda piece: _fit_to_cut(layout, piece.track, piece.length))
        ends = (chosen.west, chosen.west_at), (chosen.east, chosen.east_at)
        at = pieces.index(chosen)
        pieces[at : at + 1] = _halves(chosen.track, *ends, True, False, next(cuts))
    _attach(pieces, ports)
    return list(_parts(pieces))


def _fit_to_cut(layout: Layout, track: Track, length: float) -> tuple[bool, float]:
    """Ranks tracks for being cut: open line first, so that stations stay whole, then by length."""
    return layout.on_line(track.ref), length


def _ports(layout: Layout) -> Ports:
    ports: Ports = {}
    for junction in layout.junctions.values():
        node = Node(junction)
        for at, leg in enumerate(junction.legs):
            ports[leg] = node, at >= len(junction.legs) // 2
    for end, passages in layout.passages.items():
        if end not in ports:
            node = Node(is_buffer=layout.is_buffer_stop(end))
            ports[end] = node, False
            ports |= {passage.onto.reversed: (node, True) for passage in passages}
    return ports


def _orient(layout: Layout, ports: Ports, up_is_east: bool) -> dict[Heading, bool]:
    """For each track end, whether the track leaves its node eastward.

    The direction spreads from node to node. Round a reversing loop it contradicts itself, on the
    track that is reached last, so the tracks that are fittest to be cut are taken last.
    """
    ends_at: dict[Node, list[Heading]] = {}
    for end, (node, _) in ports.items():
        ends_at.setdefault(node, []).append(end)
    faces_east: dict[Heading, bool] = {}
    for ref in layout.tracks:
        found: dict[Heading, bool] = {}
        queue = [((False, 0.0), Heading(ref, Direction.DOWN), True)]
        while queue:
            _, end, east = heapq.heappop(queue)
            if end in found or end in faces_east:
                continue
            node, side = ports[end]
            for other in ends_at[node]:
                found[other] = east == (ports[other][1] == side)
                track = layout.tracks[other.track]
                rank = _fit_to_cut(layout, track, track.length)
                heapq.heappush(queue, (rank, other.reversed, not found[other]))
        vote = sum(
            layout.tracks[end.track].length * (1 if east else -1)
            for end, east in found.items()
            if end.direction is Direction.DOWN
        )
        faces_east |= {end: east == ((vote >= 0) == up_is_east) for end, east in found.items()}
    return faces_east


Place = tuple[Node, float]


def _piece(track: Track, first: Place, second: Place, eastward: bool) -> Piece:
    west, east = (first, second) if eastward else (second, first)
    return Piece(track, west[0], east[0], west[1], east[1])


def _halves(
    track: Track, first: Place, last: Place, first_east: bool, last_east: bool, number: int
) -> list[Piece]:
    # The cut avoids the exact middle, where a signal or a joint is likely to stand.
    at = track.length * 0.50137
    return [
        _piece(track, first, (Node(cut=number), at), first_east),
        _piece(track, last, (Node(cut=number), at), last_east),
    ]


def _ring(pieces: list[Piece]) -> list[Piece]:
    sorter: TopologicalSorter[Node] = TopologicalSorter()
    for piece in pieces:
        sorter.add(piece.east, piece.west)
    try:
        sorter.prepare()
    except CycleError as error:
        steps = set(itertools.pairwise(error.args[1]))
        return [piece for piece in pieces if (piece.west, piece.east) in steps]
    return []


def _attach(pieces: list[Piece], ports: Ports) -> None:
    by_end: dict[Heading, Piece] = {}
    for piece in pieces:
        for node, at in ((piece.west, piece.west_at), (piece.east, piece.east_at)):
            if node.cut:
                node.legs.append(piece)
            else:
                by_end[Heading(piece.track.ref, Direction.UP if at else Direction.DOWN)] = piece
    for end, (node, _) in ports.items():
        node.legs.append(by_end[end])


def _parts(pieces: list[Piece]) -> Iterator[list[Piece]]:
    groups = {piece.track.ref.area: {piece.track.ref.area} for piece in pieces}
    for piece in pieces:
        for other in (*piece.west.legs, *piece.east.legs):
            own, theirs = groups[piece.track.ref.area], groups[other.track.ref.area]
            if own is not theirs:
                own |= theirs
                groups |= dict.fromkeys(theirs, own)
    for areas in {id(group): group for group in groups.values()}.values():
        yield [piece for piece in pieces if piece.track.ref.area in areas]
