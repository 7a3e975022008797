"""The line as the dispatcher's screen lays it out: berths in rows, and the train graph's axis.

It is a describer's strip and not a track diagram. Each station and line is a box, each track with
berths is a row of it, and the two berths that hold a train on the same stretch share one cell.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from consenso.base.names import Ref
from consenso.dispatching.ctc import Ctc
from consenso.dispatching.timetable.places import PlaceMap
from consenso.plant.keywords import Direction, SignalKind
from consenso.plant.model import Plant


class _Placed(NamedTuple):
    offset: float
    """Metres from its track's `from` end."""
    name: str
    signal: str
    is_up: bool
    sections: tuple[Ref, ...]


def line_plan(plant: Plant) -> dict[str, Any]:
    ctc, axis = Ctc(plant), PlaceMap(plant).axis()
    # Whether an up train runs toward the far end of the axis, on each line.
    ascends = {track.area: _ascends(plant, track, axis) for track in plant.blocks}
    if 2 * sum(ascends.values()) < len(ascends):
        axis = {place: max(axis.values()) - axis[place] for place in reversed(axis)}
        ascends = {line: not up for line, up in ascends.items()}
    boxes: dict[tuple[float, int, str], list[dict[str, Any]]] = defaultdict(list)
    for track, berths in _by_track(plant, ctc).items():
        row = {"track": track.id, "cells": _cells(berths, ascends.get(track.area, True))}
        boxes[_box_of(plant, track, berths, axis)].append(row)
    for station in plant.stations:
        boxes.setdefault((axis[station], 0, station), [])
    return {
        "type": "line",
        "boxes": [
            {"name": name, "station": side == 0, "rows": rows}
            for (_, side, name), rows in sorted(boxes.items())
        ],
        "axis": [
            {"place": place, "name": stop.name, "metres": metres, "halt": stop.is_halt}
            for place, metres in axis.items()
            if (stop := plant.stops[place])
        ],
        "tracks": {station: list(tracks) for station, tracks in ctc.tracks.items()},
    }


def _ascends(plant: Plant, track: Ref, axis: Mapping[str, float]) -> bool:
    ends = plant.blocks[track].ends
    return len(ends) < 2 or axis[ends[Direction.UP].station] <= axis[ends[Direction.DOWN].station]


def _by_track(plant: Plant, ctc: Ctc) -> dict[Ref, list[_Placed]]:
    layout = plant.layout
    found: dict[Ref, list[_Placed]] = {track: [] for track in layout.tracks}
    for name, berth in ctc.berths.items():
        track, direction = layout.tracks[berth.heading.track], berth.heading.direction
        signal = layout.signals.get(berth.signal)
        offset = track.along(direction, signal.along if signal else track.length)
        path = signal.ref.path if signal else ""
        found[track.ref].append(
            _Placed(offset, name, path, direction is Direction.UP, berth.sections)
        )
    return {track: sorted(berths) for track, berths in found.items() if berths}


def _box_of(
    plant: Plant, track: Ref, berths: list[_Placed], axis: Mapping[str, float]
) -> tuple[float, int, str]:
    """It sorts from left to right: by the station that it is, or is beside, and then by side."""
    if track in plant.blocks:
        first = min(plant.blocks[track].ends.items(), key=lambda end: axis[end[1].station])
        lies_before = len(plant.blocks[track].ends) < 2 and first[0] is Direction.DOWN
        return axis[first[1].station], -2 if lies_before else 2, track.area
    signals = [
        plant.layout.signals[Ref.from_path(berth.signal)] for berth in berths if berth.signal
    ]
    homes = [signal for signal in signals if signal.kind is SignalKind.HOME]
    side = 0 if not homes else -1 if homes[0].heading.direction is Direction.UP else 1
    return axis[track.area], side, track.area


def _cells(berths: list[_Placed], up_is_right: bool) -> list[dict[str, Any]]:
    ups, downs = ([berth for berth in berths if berth.is_up is is_up] for is_up in (True, False))
    cells = [
        {"berths": [_berth(berth, up_is_right) for berth in pair if berth]}
        for pair in itertools.zip_longest(downs, ups)
    ]
    return cells if up_is_right else cells[::-1]


def _berth(berth: _Placed, up_is_right: bool) -> dict[str, Any]:
    return {
        "name": berth.name,
        "signal": berth.signal,
        "sections": [section.path for section in berth.sections],
        "rightward": berth.is_up is up_is_right,
    }
