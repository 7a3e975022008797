"""What stands along each piece of track, and how much room it needs."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

from consenso.base.names import Kind, Ref
from consenso.engineering.diagram import symbols
from consenso.engineering.diagram.equipment import DERAILER_REACH, siding_length
from consenso.engineering.diagram.graph import Piece
from consenso.engineering.diagram.labels import text_width
from consenso.plant.keywords import Direction
from consenso.plant.layout import Heading
from consenso.plant.model import Plant

_FOLD_ROOM = 30
"""Extra width given to long track, so that the strip can be folded there."""


class MarkKind(Enum):
    NODE = auto()
    JOINT = auto()
    SIGNAL = auto()
    EXIT = auto()
    """The button for routes that end at no signal."""
    CROSSING = auto()
    DERAILER = auto()
    SIDING = auto()


@dataclass(eq=False)
class Mark:
    kind: MarkKind
    metres: float
    """How far it stands from the west end of its piece."""
    ref: Ref
    west_room: float = 0
    east_room: float = 0
    eastward: bool = True
    x: float = 0


def find_marks(
    plant: Plant, pieces: list[Piece], lamps: Mapping[Ref, int]
) -> dict[Piece, list[Mark]]:
    """Each piece's marks from west to east. The first and the last stand for its nodes."""
    layout = plant.layout
    halves: dict[Ref, list[Piece]] = defaultdict(list)
    for piece in pieces:
        halves[piece.track.ref].append(piece)
    found: dict[Piece, list[Mark]] = {piece: [] for piece in pieces}

    def put(
        kind: MarkKind, ref: Ref, way: Heading, along: float, rear: float, ahead: float
    ) -> None:
        offset = layout.tracks[way.track].along(way.direction, along)
        for piece in halves[way.track]:
            if (metres := piece.metres_to(offset)) is not None:
                eastward = way.direction is piece.eastward
                rooms = (rear, ahead) if eastward else (ahead, rear)
                found[piece].append(Mark(kind, round(metres, 3), ref, *rooms, eastward))

    for ref, track in layout.tracks.items():
        for stretch in track.stretches[1:]:
            put(MarkKind.JOINT, stretch.section, Heading(ref, Direction.UP), stretch.start, 0, 0)
    for ref, signal in layout.signals.items():
        room = symbols.signal_length(signal, lamps[ref]) + text_width(ref.id) + 10
        put(MarkKind.SIGNAL, ref, signal.heading, signal.along, room, 2)
    for ref, crossing in layout.crossings.items():
        room = max(symbols.CROSSING_REACH, text_width(ref.id) / 2 + 6)
        for crossed, offset in crossing.offsets.items():
            put(MarkKind.CROSSING, ref, Heading(crossed, Direction.UP), offset, room, room)
    for ref, derailer in layout.derailers.items():
        put(MarkKind.DERAILER, ref, derailer.heading, derailer.along, *[DERAILER_REACH] * 2)
    for ref, siding in layout.sidings.items():
        put(MarkKind.SIDING, ref, siding.heading, siding.along, 8, siding_length(ref))
    for heading, along in exits(plant).items():
        put(MarkKind.EXIT, heading.track, heading, along, symbols.EXIT_LENGTH + 8, 0)
    return {
        piece: [
            Mark(MarkKind.NODE, 0, piece.track.ref),
            *sorted(marks, key=_order),
            Mark(MarkKind.NODE, piece.length, piece.track.ref),
        ]
        for piece, marks in found.items()
    }


def exits(plant: Plant) -> dict[Heading, float]:
    found: dict[Heading, float] = {}
    for route in plant.offered_routes.values():
        if route.destination.kind is Kind.TRACKS:
            heading = route.path.heading
            found[heading] = max(found.get(heading, 0), route.path.along)
    return found


def _order(mark: Mark) -> tuple[float, int]:
    """Sorts marks by place. A signal or an exit at a joint is drawn in rear of the joint."""
    rear = {MarkKind.SIGNAL: 2, MarkKind.EXIT: 1}.get(mark.kind, 0)
    return mark.metres, -rear if mark.eastward else rear


def least_gaps(piece: Piece, marks: list[Mark], stretch: float) -> list[float]:
    """The least width between each two marks. It grows with the square root of the distance."""
    pairs = list(itertools.pairwise(marks))
    metres = [east.metres - west.metres for west, east in pairs]
    gaps = [
        max(
            stretch * min(3.6 * math.sqrt(length) - 12, 130),
            west.east_room + east.west_room + (_FOLD_ROOM if length > 300 else 0),
            5,
        )
        for (west, east), length in zip(pairs, metres, strict=True)
    ]
    joints = [at for at, mark in enumerate(marks) if mark.kind in (MarkKind.NODE, MarkKind.JOINT)]
    for first, last in itertools.pairwise(joints):
        section = section_between(piece, marks[first], marks[last])
        ends = [piece.west] * (first == 0) + [piece.east] * (last == len(pairs))
        if not any(node.junction for node in ends):
            longest = max(range(first, last), key=metres.__getitem__)
            west, east = pairs[longest]
            on_track = west.east_room * (west.kind is not MarkKind.SIGNAL)
            on_track += east.west_room * (east.kind is not MarkKind.SIGNAL)
            gaps[longest] = max(gaps[longest], text_width(section.id) + 38 + on_track)
    return [math.ceil(gap) for gap in gaps]


def section_between(piece: Piece, west: Mark, east: Mark) -> Ref:
    middle = (west.metres + east.metres) / 2
    offset = piece.west_at + (middle if piece.eastward is Direction.UP else -middle)
    stretches = piece.track.stretches
    return next((stretch for stretch in stretches if offset <= stretch.end), stretches[-1]).section
