"""Draws points, diamonds and slips over their tracks."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from consenso.base.names import Kind, Ref
from consenso.engineering.diagram import symbols
from consenso.engineering.diagram.equipment import classes_of
from consenso.engineering.diagram.geometry import Point, clip
from consenso.engineering.diagram.graph import Node, Piece
from consenso.engineering.diagram.sheet import DiagramSheet
from consenso.plant.layout import Layout

_BLADE = 19


def blades(node: Node) -> Iterator[tuple[Ref, str, Piece]]:
    """Gives each point machine at the node, with each of its lies and the leg that this sets."""
    ref = node.junction.ref if node.junction else None
    if ref and ref.kind is not Kind.DIAMONDS:
        sides = ("",) if ref.kind is Kind.POINTS else ("a", "b")
        lies = itertools.product(sides, ("Normal", "Reverse"))
        for (side, lie), leg in zip(lies, node.legs[-2 * len(sides) :], strict=True):
            yield Ref(ref.area, Kind.POINTS, ref.id + side), lie, leg


def blade_on(node: Node | None, piece: Piece) -> str | None:
    """The lie and the machine that join the piece to this node, as the panel reads them."""
    found = (f"{lie} {ref.path}" for ref, lie, leg in blades(node) if leg is piece) if node else ()
    return next(iter(found), None)


def draw_leg(leg: Element, line: list[Point], west: str | None, east: str | None) -> None:
    """A blade is a rail of its own, which the panel takes away while the points lie elsewhere."""
    symbols.line(leg, "hit", *line)
    start, end = line[0].x, line[-1].x
    longest = (end - start) * (0.4 if west and east else 0.7)
    if west:
        start += min(line[0].toward(line[1], _BLADE).x - start, longest)
    if east:
        end -= min(end - line[-1].toward(line[-2], _BLADE).x, longest)
    symbols.line(leg, "rail", *clip(line, start, end))
    for blade, span in ((west, (line[0].x, start)), (east, (end, line[-1].x))):
        if blade:
            symbols.line(leg, "rail blade", *clip(line, *span)).set("data-blade", blade)


def draw_junction(
    sheet: DiagramSheet, layout: Layout, node: Node, at: Point, ways: Sequence[Point]
) -> None:
    """`ways` has the direction in which each leg leaves."""
    if (junction := node.junction) is None:
        return

    def along(leg: Piece, distance: float) -> Point:
        return at.toward(at.moved(*ways[node.legs.index(leg)]), distance)

    legs = dict(zip(junction.legs, node.legs, strict=True))
    for end in junction.legs[:2] if junction.ref.kind is Kind.SLIPS else ():
        for curve in (way for way in layout.passages[end] if way.speed is not None):
            ends = along(legs[end], 17), along(legs[curve.onto.reversed], 17)
            aside = at.toward(ends[0].toward(ends[1], math.dist(*ends) / 2), 4).moved(-at.x, -at.y)
            chord = [tip.moved(*aside) for tip in ends]
            symbols.line(sheet.layers["fixtures"], "slip", *chord)
            sheet.space.take_line(chord, 3)
    tips: dict[Ref, list[Point]] = defaultdict(list)
    for machine, _, leg in blades(node):
        tips[machine].append(along(leg, _BLADE))
    for machine, own in tips.items():
        group, points = sheet.group(machine), layout.points[machine]
        group.set("class", classes_of(points, is_derailer=False))
        sheet.lettering.by_points(group, machine.id, at, own, len(node.legs), points.by_hand)
    if junction.ref.kind is Kind.DIAMONDS:
        sheet.lettering.by_diamond(sheet.layers["fixtures"], junction.ref.id, at)
