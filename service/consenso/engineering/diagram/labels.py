"""Finds free places for labels."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from consenso.engineering.diagram.geometry import Box, Point
from consenso.engineering.ladder_drawing.shapes import cells

FONT_SIZE = 13
_CELL_EM = 0.61
"""The font is monospaced, so that a text's width is known without it."""
_TILE = 64


def text_width(text: str, size: float = FONT_SIZE) -> float:
    return cells(text) * size * _CELL_EM


class LabelSpace:
    """Remembers which parts of the sheet are drawn on, so that a label can avoid them."""

    def __init__(self) -> None:
        self._tiles: dict[tuple[int, int], list[Box]] = defaultdict(list)
        self._corners: list[Point] = []

    @property
    def extent(self) -> Box:
        return Box.holding(self._corners)

    def take(self, box: Box) -> None:
        self._corners += box.corners
        for tile in _tiles(box):
            self._tiles[tile].append(box)

    def take_line(self, line: Sequence[Point], half_width: float) -> None:
        for start, end in itertools.pairwise(line):
            is_square = start.y == end.y or start.x == end.x
            length = math.dist(start, end)
            steps = 1 if is_square else math.ceil(length / 4)
            points = [start.toward(end, length * at / steps) for at in range(steps + 1)]
            for pair in itertools.pairwise(points):
                self.take(Box.holding(pair).grown(half_width if is_square else half_width - 2))

    def is_free(self, box: Box) -> bool:
        return not any(box.overlaps(other) for at in _tiles(box) for other in self._tiles[at])

    def find(self, width: float, height: float, centres: Iterable[Point]) -> Point | None:
        """Reserves a box of this size at the first centre that is free, and returns that centre."""
        for centre in centres:
            if self.is_free(box := Box.around(centre, width, height)):
                self.take(box)
                return centre
        return None

    def find_near(self, width: float, height: float, centres: Sequence[Point]) -> Point:
        """Like `find`, but if no centre is free it takes the free place nearest to the first."""
        found = self.find(width, height, itertools.chain(centres, _rings(centres[0])))
        assert found is not None
        return found


def _tiles(box: Box) -> Iterator[tuple[int, int]]:
    columns = range(int(box.left // _TILE), int(box.right // _TILE) + 1)
    return itertools.product(columns, range(int(box.top // _TILE), int(box.bottom // _TILE) + 1))


def _rings(centre: Point) -> Iterator[Point]:
    for radius in itertools.count(5, 5):
        for step in range(16):
            angle = step * math.tau / 16
            yield centre.moved(round(radius * math.sin(angle)), round(-radius * math.cos(angle)))
