"""Places each kind of label: lists its best places in order, and takes the first that is free."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from consenso.engineering.diagram import symbols
from consenso.engineering.diagram.geometry import PITCH, Box, Point, clip, point_at
from consenso.engineering.diagram.labels import LabelSpace, text_width

_SMALL, _TITLE = 11, 19
_STATE_WIDTH = text_width("Opening", _SMALL)

Line = Sequence[Point]


class Lettering:
    def __init__(self, space: LabelSpace) -> None:
        self._space = space
        self._on_track = LabelSpace()

    def keep_clear(self, box: Box) -> None:
        """Keeps the labels that stand on the track itself out of this box."""
        self._on_track.take(box)

    def on_track(self, group: Element, name: str, lines: Sequence[Line]) -> bool:
        width = text_width(name) + 8
        for west, east in _level_runs(lines):
            places = _outward(west.moved(width / 2 + 7, 0), east.moved(-width / 2 - 7, 0))
            if centre := self._on_track.find(width + 8, 16, places):
                self._space.take(box := Box.around(centre, width, 16))
                symbols.rectangle(group, "plate", box, 3)
                symbols.text(group, "name", centre, name)
                return True
        return False

    def by_track(self, group: Element, name: str, lines: Sequence[Line]) -> None:
        runs = _level_runs(lines) or [(lines[0][0], lines[0][-1])]
        places = [
            point.moved(0, aside)
            for west, east in runs
            for point in _outward(west, east)
            for aside in (13, -13)
        ]
        centre = self._space.find_near(text_width(name, _SMALL) + 6, 13, places)
        symbols.text(group, "name small", centre, name)

    def by_points(
        self, group: Element, name: str, at: Point, tips: Line, legs: int, has_key: bool
    ) -> None:
        """Names points, on the side of the straight road that is away from the turnout."""
        width = text_width(name) + 8
        turnout = max(tips, key=lambda tip: abs(tip.y - at.y))
        away, onward = (-1 if turnout.y > at.y else 1), (1 if turnout.x > at.x else -1)
        shifts = (0, 8, -8, 16, -16) if legs == 3 else (width / 2 + d for d in (4, 9, 14))
        places = [at.moved(onward * shift, away * 16) for shift in shifts]
        places.append(at.moved(-onward * width / 2, -away * 16))
        self.tag(group, name, places, has_key)

    def tag(self, group: Element, name: str, places: Line, has_key: bool = False) -> None:
        """A name in a frame that the panel can light, after a key if a key lock holds it."""
        key = symbols.KEY_WIDTH * has_key
        width = text_width(name) + 8 + key
        centre = self._space.find_near(width + 2, 18, places)
        symbols.rectangle(group, "hit tag", Box.around(centre, width, 17), 3)
        symbols.text(group, "name", centre.moved(key / 2, 0), name)
        if has_key:
            symbols.draw_key(group, centre.moved(6 - width / 2, 0))

    def for_zone(self, group: Element, name: str, lines: Sequence[Line]) -> None:
        runs = _level_runs(lines) or [(lines[0][0], lines[0][-1])]
        along = (point for west, east in runs for point in _outward(west, east))
        self.tag(group, name, [point.moved(0, aside) for point in along for aside in (-20, 20)])

    def by_diamond(self, parent: Element, name: str, at: Point) -> None:
        width = text_width(name, _SMALL) + 4
        places = [at.moved(way * (width / 2 + 12), 0) for way in (1, -1)]
        symbols.text(parent, "small", self._space.find_near(width, 12, places), name)

    def by_road(self, group: Element, name: str, road: Line) -> None:
        """Names a crossing, and leaves a line beneath in which the panel writes its state."""
        places = [road[0].moved(0, -18), road[-1].moved(0, 18)]
        centre = self._space.find_near(max(text_width(name), _STATE_WIDTH) + 4, 32, places)
        symbols.text(group, "name", centre.moved(0, -8), name)
        symbols.text(group, "small state", centre.moved(0, 8), "")

    def by_button(self, group: Element, name: str, button: Box) -> None:
        width = text_width(name, _SMALL) + 4
        shifts = (0, -width / 2 + 8, width / 2 - 8)
        places = [button.centre.moved(dx, dy) for dx in shifts for dy in (-19, 19)]
        symbols.text(group, "name small", self._space.find_near(width, 14, places), name)

    def for_block(self, group: Element, name: str, line: Line) -> Point:
        """Names a line's block, and returns the place for its direction arrows."""
        extra = text_width(name, _SMALL) + 6 if name else 0
        places = [
            point_at(line, point.x).moved(0, aside)
            for point in _outward(line[0].moved(30, 0), line[-1].moved(-30, 0))
            for aside in (-20, 20)
        ]
        width = symbols.BLOCK_WIDTH + extra
        centre = self._space.find_near(width + 12, 18, places or [line[0]])
        if name:
            symbols.text(group, "name small", centre.moved((extra - width) / 2, 0), name)
        return centre.moved(extra / 2, 0)

    def over_area(self, parent: Element, name: str, lines: Sequence[Line], is_line: bool) -> None:
        width, height = (text_width(name), 18) if is_line else (text_width(name, _TITLE), 26)
        for box in _clusters(lines):
            own = _near(lines, box.centre.x, width / 2 + 100) or box
            above = Point(box.centre.x, own.top - 58)
            places = [above.moved(dx, 0) for dx in (0, -30, 30, -60, 60)]
            if is_line:
                places[:0] = self._under(Point(box.centre.x, own.bottom), box, width)
            # Where another area's tracks lie over its middle, the name goes further along.
            along = _outward(Point(box.left, 0), Point(box.right, 0))
            nearby = ((x, _near(lines, x, width / 2 + 20)) for x, _ in along)
            further = [Point(x, tracks.top - 58) for x, tracks in nearby if tracks]
            places += [*further, Point(box.centre.x, own.bottom + 56), above.moved(0, -28)]
            centre = self._space.find_near(width + 12, height, places)
            symbols.text(parent, "line-name" if is_line else "station-name", centre, name)

    def _under(self, track: Point, area: Box, width: float) -> list[Point]:
        """Places for a line's name under its track.

        They are close to it if another track lies beneath, so that the name is not taken for that
        track's.
        """
        clear = [track.moved(0, 52), track.moved(0, 60)]
        if self._space.is_free(Box.around(track.moved(0, PITCH), width, 4)):
            return clear
        along = list(_outward(Point(area.left, track.y), Point(area.right, track.y)))
        return [*(point.moved(0, dy) for dy in (20, 40) for point in along), *clear]


def _near(lines: Sequence[Line], x: float, reach: float) -> Box | None:
    points = [point for line in lines for point in clip(line, x - reach, x + reach)]
    return Box.holding(points) if points else None


def _clusters(lines: Sequence[Line]) -> list[Box]:
    """A box round each group of lines. An area that was cut open may lie in two places."""
    found: list[Box] = []
    for box in sorted(map(Box.holding, lines)):
        if found and box.left < found[-1].right + 200:
            box = Box.holding([*found.pop().corners, *box.corners])
        found.append(box)
    return found


def _level_runs(lines: Sequence[Line]) -> list[tuple[Point, Point]]:
    """The horizontal runs of the lines, the longest first."""
    runs = (run for line in lines for run in itertools.pairwise(line) if run[0].y == run[1].y)
    return sorted(runs, key=lambda run: run[0].x - run[1].x)


def _outward(west: Point, east: Point) -> Iterator[Point]:
    """Places between the two, from the middle outward."""
    middle = Point((west.x + east.x) / 2, (west.y + east.y) / 2)
    for step in range(math.floor((east.x - west.x) / 12) + 1):
        yield from dict.fromkeys(middle.moved(way * step * 6, 0) for way in (1, -1))
