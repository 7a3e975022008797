"""Points, boxes and lines, in the diagram's units. A line runs from west to east."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

PITCH = 68
"""The height from one level of track to the next."""
SLANT = 52
"""How far east a turnout runs while it changes one level."""


class Point(NamedTuple):
    x: float
    y: float

    def moved(self, dx: float, dy: float) -> Point:
        return Point(self.x + dx, self.y + dy)

    def toward(self, other: Point, distance: float) -> Point:
        share = distance / (math.dist(self, other) or 1)
        return self.moved((other.x - self.x) * share, (other.y - self.y) * share)


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, centre: Point, width: float, height: float) -> Box:
        x, y = centre
        return cls(x - width / 2, y - height / 2, x + width / 2, y + height / 2)

    @classmethod
    def holding(cls, points: Iterable[Point]) -> Box:
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @property
    def centre(self) -> Point:
        return Point((self.left + self.right) / 2, (self.top + self.bottom) / 2)

    @property
    def corners(self) -> tuple[Point, Point]:
        return Point(self.left, self.top), Point(self.right, self.bottom)

    def grown(self, by: float) -> Box:
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def overlaps(self, other: Box) -> bool:
        return (
            self.left < other.right
            and other.left < self.right
            and self.top < other.bottom
            and other.top < self.bottom
        )


def point_at(line: Sequence[Point], x: float) -> Point:
    for west, east in itertools.pairwise(line):
        if x <= east.x and west.x < east.x:
            return Point(x, west.y + (east.y - west.y) * (x - west.x) / (east.x - west.x))
    return Point(x, line[-1].y)


def clip(line: Sequence[Point], west: float, east: float) -> list[Point]:
    """The part of the line between two values of x, or nothing if it does not reach there."""
    west, east = max(west, line[0].x), min(east, line[-1].x)
    if west >= east:
        return []
    return [point_at(line, west), *(p for p in line if west < p.x < east), point_at(line, east)]


def number(value: float) -> str:
    return f"{value + 0.0:.1f}".removesuffix(".0")


def path(line: Iterable[Point]) -> str:
    return "M" + "L".join(f"{number(x)} {number(y)}" for x, y in line)
