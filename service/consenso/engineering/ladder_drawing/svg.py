"""A diagram as SVG, with no script and no outside resource.

Its styles apply only under the class `ladder`, so it can stand inside a page. Each contact and
coil is a group that carries its relay's name in `data-relay`.
"""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from consenso.engineering.ladder_drawing.shapes import Contact, Load, RungCaption, Wire, cells
from consenso.engineering.ladder_drawing.sheet import LadderSheet
from consenso.kernel.ladder.expr import Expr, conducts

_CELL, _LINE = 7, 18
_LEFT, _TOP = 16, 56
_TITLE_CELL = 9
_STYLE = """
.ladder { font: 11px 'DejaVu Sans Mono', Menlo, Consolas, monospace; }
.ladder text { fill: #1c2430; text-anchor: middle; }
.ladder path, .ladder rect { fill: none; stroke: #4a5565; stroke-width: 1.25; }
.ladder .wire { shape-rendering: crispEdges; stroke-linecap: square; }
.ladder .paper { fill: #fff; stroke: none; }
.ladder .rail { stroke-width: 3; }
.ladder .symbol { stroke: #1c2430; stroke-width: 1.75; }
.ladder .glow { fill: #fff; stroke: none; }
.ladder .upper { fill: #5b6778; }
.ladder .title { font-size: 14px; font-weight: bold; text-anchor: start; }
.ladder .heading { fill: #1d5fa8; font-weight: bold; text-anchor: start; }
.ladder .divider { stroke: #dde2e8; stroke-width: 1; }
.ladder path.on, .ladder .on .symbol { stroke: #0b8a3e; stroke-width: 2.5; }
.ladder .on .glow { fill: #b5f0c8; }
"""


def draw_svg(sheet: LadderSheet, relays: Sequence[int] | None = None) -> str:
    """With relay values, closed contacts, powered wires and coils that are up have class `on`."""

    def classes(name: str, network: Expr) -> dict[str, str]:
        lit = relays is not None and conducts(network, relays.__getitem__)
        return {"class": f"{name} on" if lit else name}

    width = max(_x(sheet.width - 1), _LEFT + cells(sheet.title) * _TITLE_CELL) + _LEFT
    size = {"width": str(width), "height": str(_y(sheet.height))}
    svg = Element("svg", size, xmlns="http://www.w3.org/2000/svg", role="img")
    svg.attrib |= {"viewBox": f"0 0 {width} {size['height']}", "class": "ladder"}
    SubElement(svg, "title").text = sheet.title
    SubElement(svg, "style").text = _STYLE
    SubElement(svg, "rect", {"class": "paper", **size})
    _text(svg, _LEFT, _TOP - 30, sheet.title).set("class", "title")
    # Wires first: a coil is drawn a little wider than the gap that they leave for it.
    for shape in sorted(sheet.shapes, key=lambda shape: not isinstance(shape, Wire)):
        match shape:
            case Wire() if (shape.x1, shape.y1) != (shape.x2, shape.y2):
                rail = shape.x1 == shape.x2 and shape.x1 in (0, sheet.width - 1)
                top = _y(shape.y1) - (_LINE // 2 if rail else 0)
                path = f"M{_x(shape.x1)} {top}L{_x(shape.x2)} {_y(shape.y2)}"
                SubElement(svg, "path", classes("rail" if rail else "wire", shape.powered), d=path)
            case Contact():
                closed = ~shape.relay if shape.normally_closed else shape.relay
                _contact(_group(svg, classes("contact", closed), shape.relay.name, shape), shape)
            case Load():
                _load(_group(svg, classes("coil", shape.active), shape.name, shape), shape)
            case RungCaption():
                _heading(svg, shape, sheet.width)
    return tostring(svg, encoding="unicode").replace("><", ">\n<") + "\n"


def _x(column: int) -> int:
    return _LEFT + column * _CELL


def _y(line: int) -> int:
    return _TOP + line * _LINE


def _text(parent: Element, x: int, y: int, words: str) -> Element:
    text = SubElement(parent, "text", x=str(x), y=str(y))
    text.text = words
    return text


def _heading(svg: Element, heading: RungCaption, columns: int) -> None:
    y = _y(heading.y)
    if heading.y:
        rule_off = f"M{_x(1)} {y - 13}H{_x(columns - 2)}"
        SubElement(svg, "path", {"class": "divider"}, d=rule_off)
    words = f"{heading.number} \N{MIDDLE DOT} {heading.rule}"
    _text(svg, _x(heading.x), y + 3, words).set("class", "heading")


def _group(svg: Element, classes: dict[str, str], name: str, shape: Contact | Load) -> Element:
    place = f"translate({_x(shape.x)} {_y(shape.y)})"
    group = SubElement(svg, "g", {**classes, "data-relay": name}, transform=place)
    SubElement(group, "title").text = name
    for number, line in enumerate(reversed(shape.label)):
        text = _text(group, 0, -12 - 12 * number, line)
        if number:
            text.set("class", "upper")
    return group


def _rectangle(group: Element, name: str, half_width: int, rounding: int = 0) -> None:
    box = {"x": -half_width, "y": -8, "width": 2 * half_width, "height": 16, "rx": rounding}
    SubElement(group, "rect", {"class": name} | {key: str(value) for key, value in box.items()})


def _contact(group: Element, contact: Contact) -> None:
    _rectangle(group, "glow", _CELL)
    plates = f"M-{_CELL} -7v14M{_CELL} -7v14"
    slash = "M-4 6L4 -6" if contact.normally_closed else ""
    SubElement(group, "path", {"class": "symbol"}, d=plates + slash)


def _load(group: Element, load: Load) -> None:
    half = load.reach * _CELL + 3
    _rectangle(group, "glow", half, rounding=0 if load.boxed else 6)
    if load.boxed:
        _rectangle(group, "symbol", half)
    else:
        brackets = f"M-6 -8Q-{2 * half - 6} 0 -6 8M6 -8Q{2 * half - 6} 0 6 8"
        SubElement(group, "path", {"class": "symbol"}, d=brackets)
    if load.mark.strip():
        _text(group, 0, 4, load.mark.strip())
