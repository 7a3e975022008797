"""Folds a long strip into rows, at places where there is only plain track."""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from consenso.engineering.diagram.geometry import PITCH, Box, Point, clip
from consenso.engineering.diagram.marks import MarkKind
from consenso.engineering.diagram.spacing import Strip

_WIDEST_ROW = 1750
_NARROWEST_ROW = 300
_ASPECT = 2.4
"""The ratio of width to height that a big plant's diagram aims for."""
_BETWEEN_ROWS = 170
_STEP = 8


@dataclass(frozen=True)
class Row:
    west: float
    east: float
    drop: float
    closed_up: tuple[float, ...]
    """Levels that have no track in this row, and so take no room."""

    def place(self, point: Point) -> Point:
        saved = PITCH * bisect.bisect(self.closed_up, point.y)
        return point.moved(-self.west, self.drop - saved)


class Rows:
    def __init__(self, strip: Strip, top: float, count: int | None) -> None:
        lines = [strip.line(piece) for piece in strip.network.pieces]
        whole = Box.holding(point for line in lines for point in line)
        self.folds = _choose_folds(strip, whole, count)
        self.rows: list[Row] = []
        self._bottoms: list[float] = []
        for west, east in itertools.pairwise([whole.left, *self.folds, whole.right]):
            boxes = [Box.holding(part) for line in lines if (part := clip(line, west, east))]
            own = Box.holding(corner for box in boxes for corner in box.corners)
            levels = range(math.ceil(own.top / PITCH) * PITCH, math.ceil(own.bottom), PITCH)
            empty = (y for y in levels if not any(_is_near(box, y) for box in boxes))
            self.rows.append(row := Row(west, east, top - own.top, tuple(empty)))
            self._bottoms.append(row.place(own.corners[1]).y)
            top = self._bottoms[-1] + _BETWEEN_ROWS
        self.next_top = top

    def place(self, point: Point) -> Point:
        return self.rows[bisect.bisect(self.folds, point.x)].place(point)

    def row_of(self, placed: Point) -> Row:
        return self.rows[bisect.bisect(self._bottoms, placed.y - 1)]

    def split(self, line: Sequence[Point]) -> Iterator[list[Point]]:
        for row in self.rows:
            if part := clip(line, row.west, row.east):
                yield [row.place(point) for point in part]


def _is_near(box: Box, level: float) -> bool:
    return box.top - PITCH < level < box.bottom + PITCH


def _choose_folds(strip: Strip, whole: Box, count: int | None) -> list[float]:
    width, height = whole.right - whole.left, whole.bottom - whole.top + _BETWEEN_ROWS
    wanted = count or math.ceil(width / max(_WIDEST_ROW, math.sqrt(width * height * _ASPECT)))
    if wanted == 1:
        return []
    costs = _costs(strip, whole, in_stations=count is not None)
    folds = [whole.left]
    for left in range(wanted, 1, -1):
        ideal = folds[-1] + (whole.right - folds[-1]) / left
        free = [x for x in costs if folds[-1] + _NARROWEST_ROW < x < whole.right - _NARROWEST_ROW]
        if free:
            folds.append(min(free, key=lambda x: abs(x - ideal) + costs[x]))
    return folds[1:]


def _costs(strip: Strip, whole: Box, in_stations: bool) -> dict[int, float]:
    """The places where a fold may be, and how much worse each is than one on the open line."""
    costs: dict[int, float] = dict.fromkeys(_steps(whole.left, whole.right), 0)
    for piece, marks in strip.marks.items():
        west, east = marks[0].x, marks[-1].x
        taken = [(m.x - m.west_room - 10, m.x + m.east_room + 10) for m in marks]
        if strip.network.road_of[piece].is_slanted:
            taken.append((west, east))
        for x in (x for span in taken for x in _steps(*span) if x in costs):
            costs[x] = math.inf
        if not strip.network.layout.on_line(piece.track.ref):
            is_platform = sum(mark.kind is MarkKind.SIGNAL for mark in marks) > 1
            for x in _steps(west, east):
                costs[x] += 400 if is_platform else 250
    worst = math.inf if in_stations else 801
    return {x: cost for x, cost in costs.items() if cost < worst}


def _steps(west: float, east: float) -> range:
    return range(math.ceil(west / _STEP) * _STEP, math.ceil(east), _STEP)
