"""The symbols, at rest. The panel brings them to life through their classes and data."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement

from consenso.engineering.diagram.geometry import Box, Point, number, path
from consenso.plant.aspects import at_rest
from consenso.plant.crossings.schema import Working
from consenso.plant.keywords import SignalKind
from consenso.plant.layout import Crossing, Signal

SIGNAL_OFFSET = 19
"""From the track to the middle of a signal, which stands on its trains' left."""
EXIT_LENGTH = 20
CROSSING_REACH = 32
ROAD_OVERHANG = 36
BLOCK_WIDTH = 50
KEY_WIDTH = 9
_LAMP, _MAST, _CALL_ON = 16, 11, 10


def add(parent: Element, tag: str, classes: str, **attributes: str | float) -> Element:
    values = {
        name.replace("_", "-"): value if isinstance(value, str) else number(value)
        for name, value in attributes.items()
    }
    return SubElement(parent, tag, {"class": classes, **values})


def text(parent: Element, classes: str, centre: Point, words: str) -> None:
    add(parent, "text", classes, x=centre.x, y=centre.y).text = words


def rectangle(parent: Element, classes: str, box: Box, rounding: float = 0) -> None:
    size = {"width": box.right - box.left, "height": box.bottom - box.top}
    add(parent, "rect", classes, x=box.left, y=box.top, rx=rounding, **size)


def line(parent: Element, classes: str, *points: Point) -> Element:
    return add(parent, "path", classes, d=path(points))


def signal_length(signal: Signal, lamps: int) -> float:
    return lamps * _LAMP + _MAST + _CALL_ON * signal.call_on + 4 * signal.bracket + 2


def draw_signal(group: Element, signal: Signal, lamps: int, top: Point, way: int) -> None:
    """Draws a signal lying along the track, with its head the way that its trains run.

    `way` is 1 for east and -1 for west.
    """

    def at(down: float, aside: float = 0) -> Point:
        return top.moved(-way * down, aside)

    length, head = signal_length(signal, lamps), lamps * _LAMP + 2
    line(group, "mast", at(head), at(length))
    line(group, "mast", at(length, -6), at(length, 6))
    if signal.kind is SignalKind.DWARF:
        corners = at(head, -8), at(0, -8), at(0, 1), at(8, 8), at(head, 8), at(head, -8)
        line(group, "head", *corners)
        for classes, spot in (("pivot", (13, -3)), ("stop", (13, 4)), ("go", (5, -3))):
            x, y = at(*spot)
            add(group, "circle", f"spot {classes}", cx=x, cy=y, r=2.6)
        return
    is_square = signal.kind in (SignalKind.CROSSING, SignalKind.MARKER)
    rectangle(group, "head", Box.holding([at(0, -9), at(head, 9)]), 2 if is_square else 9)
    for lamp in range(lamps):
        centre, letter = at(1 + _LAMP * (lamp + 0.5)), "" if lamp else str(at_rest(signal.kind))
        own = add(group, "g", "lamp", data_colour=letter)
        add(own, "circle", "lens", cx=centre.x, cy=centre.y, r=7)
        text(own, "letter", centre, letter)
    if signal.bracket:
        line(group, "mast", at(length - 5, -5), at(length - 5, 5))
    for aside in (-4, 4) if signal.call_on else ():
        x, y = at(head + 6, aside)
        add(group, "circle", "spot call-on", cx=x, cy=y, r=2.8)


def draw_key(group: Element, centre: Point) -> None:
    add(group, "circle", "key-lock", cx=centre.x, cy=centre.y - 3.5, r=2.4)
    line(group, "key-lock", centre.moved(0, -1), centre.moved(0, 5.5), centre.moved(3, 5.5))


def draw_exit(group: Element, tip: Point, way: int) -> Box:
    box = Box.around(tip.moved(-way * (EXIT_LENGTH / 2 + 2), 0), EXIT_LENGTH, EXIT_LENGTH)
    rectangle(group, "button", box, 4)
    _arrow(group, "glyph", box.centre.moved(-way * 4, 0), way, 9, 5)
    return box


def _arrow(group: Element, classes: str, base: Point, way: int, length: float, half: float) -> None:
    corners = base.moved(0, -half), base.moved(way * length, 0), base.moved(0, half)
    add(group, "path", classes, d=f"{path(corners)}Z")


def draw_block(group: Element, centre: Point, up_is_east: bool) -> None:
    rectangle(group, "hit", Box.around(centre, BLOCK_WIDTH, 18), 4)
    for way in (1, -1):
        name = "up" if (way == 1) == up_is_east else "down"
        _arrow(group, f"arrow {name}", centre.moved(way * 5, 0), way, 17, 6)


def draw_road(group: Element, crossing: Crossing, road: Sequence[Point], has_lights: bool) -> None:
    """Draws a crossing's road, from top to bottom.

    A barrier lies across the road when down, and along it when up.
    """
    line(group, "road", *road)
    line(group, "road-line", *road)
    reach = 15 if crossing.working is Working.HALF_BARRIERS else 30
    for end, way in ((road[0], 1), (road[-1], -1)):
        hinge = end.moved(-way * 16, way * 21)
        slant = 0.7 * min(reach, 26) * way
        tips = {"down": (way * reach, 0), "between": (slant, -slant), "up": (0, -way * 20)}
        for classes, tip in tips.items():
            for layer in ("boom", "boom stripes"):
                line(group, f"{layer} {classes}", hinge, hinge.moved(*tip))
        add(group, "circle", "hinge", cx=hinge.x, cy=hinge.y, r=3.2)
        if has_lights:
            x, y = end.moved(way * 18, way * 9)
            add(group, "circle", "road-light", cx=x, cy=y, r=3.6)


def draw_buffer(parent: Element, at: Point, way: int) -> None:
    corners = at.moved(way * 5, -9), at.moved(0, -9), at.moved(0, 9), at.moved(way * 5, 9)
    line(parent, "buffer", *corners)


def draw_turn(leg: Element, top: Point, bottom: Point, way: int) -> Box:
    radius = (bottom.y - top.y) / 2
    arc = f"A{number(radius)} {number(radius)} 0 0 {int(way == 1)} {path([bottom])[1:]}"
    for classes in ("hit", "rail"):
        add(leg, "path", classes, d=path([top]) + arc)
    return Box.holding([top, bottom.moved(way * radius, 0)]).grown(4)


def draw_continuation(parent: Element, at: Point, way: int, name: str) -> Box:
    """Draws a named ring where a track breaks off. It goes on at the other ring of that name."""
    centre = at.moved(way * 13, 0)
    add(parent, "circle", "continued", cx=centre.x, cy=centre.y, r=10)
    text(parent, "small", centre, name)
    return Box.around(centre, 22, 22)
