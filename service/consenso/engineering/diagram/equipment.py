"""Draws derailers, key locks, open-line sidings and the heads of axle counters."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from consenso.base.names import Ref
from consenso.engineering.diagram import symbols
from consenso.engineering.diagram.geometry import Box, Point, path
from consenso.engineering.diagram.labels import text_width
from consenso.engineering.diagram.sheet import DiagramSheet
from consenso.plant.layout import Points

DERAILER_REACH = 10
_SPUR_RISE, _SPUR_LENGTH = 20, 58


def siding_length(ref: Ref) -> float:
    return _SPUR_LENGTH + 12 + symbols.KEY_WIDTH + text_width(ref.id) + 8


def classes_of(points: Points, is_derailer: bool) -> str:
    kinds = {"derailer": is_derailer, "by-hand": points.by_hand, "unwatched": not points.detected}
    return " ".join(["point", *(name for name, applies in kinds.items() if applies)])


def draw_derailer(sheet: DiagramSheet, points: Points, at: Point, way: int) -> None:
    """A wedge across the rail, whose steep face meets what runs toward the junction."""
    group = sheet.group(points.ref)
    group.set("class", classes_of(points, is_derailer=True))
    corners = at.moved(-way * 6, 4), at.moved(-way * 6, -10), at.moved(way * 7, 4)
    symbols.add(group, "path", "wedge", d=f"{path(corners)}Z")
    sheet.space.take(box := Box.holding(corners))
    sheet.lettering.keep_clear(box)
    places = [at.moved(shift, aside) for shift in (0, -12, 12) for aside in (16, -21)]
    sheet.lettering.tag(group, points.ref.id, places, points.by_hand)


def draw_siding(sheet: DiagramSheet, ref: Ref, at: Point, way: int) -> None:
    """A short spur, on the left of a train that runs into it."""
    group = sheet.group(ref)
    bend, end = (at.moved(way * run, -way * _SPUR_RISE) for run in (16, _SPUR_LENGTH))
    symbols.line(group, "hit", at, bend, end)
    symbols.line(group, "rail spur", at.toward(bend, 9), bend, end)
    symbols.draw_buffer(group, end, way)
    sheet.space.take(Box.holding([bend.moved(0, -9), end.moved(way * 6, 9)]))
    sheet.lettering.keep_clear(Box.holding([at, bend]))
    beyond = end.moved(way * (siding_length(ref) - _SPUR_LENGTH + 8) / 2, 0)
    sheet.lettering.tag(group, ref.id, [beyond], has_key=True)


def draw_counting_head(sheet: DiagramSheet, group: Element, at: Point) -> None:
    for aside in (-7, 7):
        symbols.add(group, "circle", "counting-head", cx=at.x, cy=at.y + aside, r=1.8)
    sheet.space.take(Box.around(at, 4, 18))
