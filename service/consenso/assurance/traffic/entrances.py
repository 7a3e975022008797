"""Where the dispatcher can put a new train."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from consenso.assurance.sim.equipment import ROAD_HALF_WIDTH_M
from consenso.assurance.traffic.paths import TRAIN_ROOM_M, Paths
from consenso.base.names import Ref
from consenso.plant.layout import Heading, Layout, Signal
from consenso.plant.model import Plant
from consenso.plant.walk import behind, next_signal_on_plain_track, plain_path

_ROOM_M = TRAIN_ROOM_M + ROAD_HALF_WIDTH_M


@dataclass(frozen=True)
class Entrance:
    instruction: dict[str, str]
    signal: Ref
    sections: frozenset[Ref]
    line: Heading | None = None


def find_entrances(plant: Plant) -> Iterator[Entrance]:
    """The boundaries, and the signals that lead out of dead ends."""
    layout = plant.layout
    for end, passages in layout.passages.items():
        inward = end.reversed
        if passages or not layout.tracks[end.track].carries(inward.direction):
            continue
        path = next_signal_on_plain_track(layout, inward)
        rolls_in = end in layout.boundaries
        if path.signal and path.sections and (rolls_in or is_off_the_road(layout, path.signal)):
            where = {"enters": str(end.track)} if rolls_in else {"at": str(path.signal.ref)}
            line = inward if layout.on_line(end.track) else None
            yield Entrance(where, path.signal.ref, frozenset(path.sections), line)


def stands_at_departures(layout: Layout, paths: Paths) -> Iterator[Entrance]:
    """A train ready to leave by each end of each line, so that things happen at once."""
    moves = [
        move
        for move in paths.all_moves()
        if is_off_the_road(layout, layout.signals[move.route.origin])
    ]
    first = {move.route.line: move for move in reversed(moves) if move.route.line}
    for move in [*reversed(first.values())] or moves[:1]:
        if (berth := frozenset(move.route.approach[:1])) and not move.route.entrance:
            yield Entrance({"at": str(move.route.origin)}, move.route.origin, berth)


def is_off_the_road(layout: Layout, signal: Signal) -> bool:
    """Whether a train that appears at the signal is clear of every crossing."""
    rear = plain_path(layout, behind(layout, signal.heading, signal.along), _ROOM_M)
    return not any(
        run.start <= layout.tracks[track].along(run.heading.direction, offset) <= run.end
        for crossing in layout.crossings.values()
        for track, offset in crossing.offsets.items()
        for run in rear.runs
        if run.heading.track == track
    )
