"""Puts one strip on the sheet: first what has a fixed place, and then the labels."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element, SubElement

from consenso.base.names import Ref
from consenso.engineering.diagram import equipment, symbols
from consenso.engineering.diagram.geometry import PITCH, Box, Point, clip, point_at
from consenso.engineering.diagram.graph import Node, Piece
from consenso.engineering.diagram.junctions import blade_on, draw_junction, draw_leg
from consenso.engineering.diagram.labels import text_width
from consenso.engineering.diagram.marks import Mark, MarkKind, section_between
from consenso.engineering.diagram.rows import Rows
from consenso.engineering.diagram.sheet import DiagramSheet
from consenso.engineering.diagram.spacing import Strip
from consenso.plant.keywords import Direction
from consenso.plant.model import Plant

_JOINT_GAP = 2


class Drawing:
    def __init__(
        self, sheet: DiagramSheet, plant: Plant, strip: Strip, rows: Rows, lamps: Mapping[Ref, int]
    ) -> None:
        self._sheet, self._plant, self._strip, self._rows = sheet, plant, strip, rows
        self._lamps = lamps
        self._space, self._fixtures = sheet.space, sheet.layers["fixtures"]
        self._lines = {piece: strip.line(piece) for piece in strip.network.pieces}
        self._letters = sheet.lettering
        self._counted = plant.layout.axle_counters | plant.layout.axle_counts
        self._zone_of = {track: ref for ref, zone in plant.zones.items() for track in zone.tracks}

    def draw(self) -> None:
        sections: dict[Ref, list[list[Point]]] = defaultdict(list)
        areas: dict[str, list[list[Point]]] = defaultdict(list)
        for piece, line in self._lines.items():
            areas[piece.track.ref.area] += self._rows.split(line)
            for section, part in self._draw_track(piece):
                sections[section].append(part)
        self._draw_folds()
        for node in self._strip.network.nodes:
            self._draw_end(node)
        for _, mark, at in self._marks(MarkKind.SIGNAL):
            self._draw_signal(mark, at)
        for _, mark, at in self._marks(MarkKind.SIDING):
            equipment.draw_siding(self._sheet, mark.ref, at, 1 if mark.eastward else -1)
        exits = [self._draw_exit(*found) for found in self._marks(MarkKind.EXIT)]
        roads = self._draw_roads()
        for _, mark, at in self._marks(MarkKind.DERAILER):
            derailer = self._plant.layout.points[mark.ref]
            equipment.draw_derailer(self._sheet, derailer, at, 1 if mark.eastward else -1)
        pointed = {junction.section for junction in self._plant.layout.junctions.values()}
        unnamed = [
            ref
            for ref, parts in sections.items()
            if ref in pointed or not self._letters.on_track(self._sheet.group(ref), ref.id, parts)
        ]
        for node in self._strip.network.nodes:
            ways = [self._way_out(node, leg) for leg in node.legs]
            draw_junction(self._sheet, self._plant.layout, node, self._place(node), ways)
        for ref, road in roads.items():
            self._letters.by_road(self._sheet.group(ref), ref.id, road)
        for group, name, button in exits:
            self._letters.by_button(group, name, button)
        self._draw_blocks()
        for ref in unnamed:
            self._letters.by_track(self._sheet.group(ref), ref.id, sections[ref])
        self._name_zones()
        for area, lines in areas.items():
            is_line = area in self._plant.layout.lines
            for row in self._rows.rows:
                own = [line for line in lines if self._rows.row_of(line[0]) is row]
                self._letters.over_area(self._sheet.layers["names"], area, own, is_line)

    def _name_zones(self) -> None:
        for ref, zone in self._plant.zones.items():
            own = (line for piece, line in self._lines.items() if piece.track.ref in zone.tracks)
            if parts := [part for line in own for part in self._rows.split(line)]:
                self._letters.for_zone(self._sheet.group(ref), ref.id, parts)

    def _place(self, node: Node) -> Point:
        return self._rows.place(self._strip.point(node))

    def _way_out(self, node: Node, leg: Piece) -> Point:
        first, second, *_ = self._lines[leg] if leg.west is node else self._lines[leg][::-1]
        return second.moved(-first.x, -first.y)

    def _marks(self, kind: MarkKind) -> Iterator[tuple[Piece, Mark, Point]]:
        for piece, marks in self._strip.marks.items():
            for mark in (mark for mark in marks if mark.kind is kind):
                yield piece, mark, self._rows.place(point_at(self._lines[piece], mark.x))

    def _draw_track(self, piece: Piece) -> Iterator[tuple[Ref, list[Point]]]:
        joints = [m for m in self._strip.marks[piece] if m.kind in (MarkKind.NODE, MarkKind.JOINT)]
        for west, east in itertools.pairwise(joints):
            section = section_between(piece, west, east)
            group = self._sheet.group(section)
            if section in self._plant.layout.undetected:
                group.set("class", "section undetected")
            ends = (
                (piece.west if west is joints[0] else None),
                (piece.east if east is joints[-1] else None),
            )
            gaps = [0 if node and _runs_on(node, piece, section) else _JOINT_GAP for node in ends]
            line = clip(self._lines[piece], west.x + gaps[0], east.x - gaps[1])
            parts = list(self._rows.split(line)) if line else []
            for part in parts:
                leg = symbols.add(group, "g", "leg", data_track=piece.track.ref.path)
                west_blade = blade_on(ends[0], piece) if part is parts[0] else None
                east_blade = blade_on(ends[1], piece) if part is parts[-1] else None
                draw_leg(leg, part, west_blade, east_blade)
                if zone := self._zone_of.get(piece.track.ref):
                    leg.set("data-zone", zone.path)
                self._space.take_line(part, 4.5)
                yield section, part
            if section in self._counted and parts:
                group.set("class", "section counted")
                for gap, end, inward in zip(
                    gaps, (parts[0][0], parts[-1][-1]), (2, -2), strict=True
                ):
                    if gap:
                        equipment.draw_counting_head(self._sheet, group, end.moved(inward, 0))

    def _draw_folds(self) -> None:
        for before, after in itertools.pairwise(self._rows.rows):
            cut = [line for line in self._lines.values() if line[0].x < after.west < line[-1].x]
            for point in sorted(point_at(line, after.west) for line in cut):
                name = _letters(next(self._sheet.continuations))
                for row, way in ((before, 1), (after, -1)):
                    box = symbols.draw_continuation(self._fixtures, row.place(point), way, name)
                    self._space.take(box)

    def _draw_end(self, node: Node) -> None:
        if not node.is_end:
            return
        at, way = self._place(node), 1 if node.legs[0].east is node else -1
        if node.cut and (mate := self._turns_into(node)):
            if at.y < mate.y:
                leg = node.legs[0]
                ends = self._strip.marks[leg][-2:] if way == 1 else self._strip.marks[leg][:2]
                group = self._sheet.group(section_between(leg, *ends))
                rail = symbols.add(group, "g", "leg", data_track=leg.track.ref.path)
                self._space.take(symbols.draw_turn(rail, at, mate, way))
        elif node.cut:
            self._space.take(symbols.draw_continuation(self._fixtures, at, way, str(node.cut)))
        elif node.is_buffer:
            symbols.draw_buffer(self._fixtures, at, way)
            self._space.take(Box.around(at, 12, 20))
        else:
            beyond = at.moved(way * 3, 0), at.moved(way * 26, 0)
            symbols.line(self._fixtures, "beyond", *beyond)
            self._space.take_line(beyond, 3)

    def _turns_into(self, node: Node) -> Point | None:
        """Where the other half of this reversing loop ends, if that is on the next level."""
        mate = next(n for n in self._strip.network.nodes if n.cut == node.cut and n is not node)
        own, other = self._strip.point(node), self._strip.point(mate)
        same_way = (node.legs[0].east is node) == (mate.legs[0].east is mate)
        is_next = own.x == other.x and abs(own.y - other.y) == PITCH
        return self._place(mate) if same_way and is_next else None

    def _draw_signal(self, mark: Mark, at: Point) -> None:
        signal, way = self._plant.layout.signals[mark.ref], 1 if mark.eastward else -1
        group, lamps = self._sheet.group(mark.ref), self._lamps[mark.ref]
        group.set("data-kind", signal.kind)
        top = at.moved(0, -way * symbols.SIGNAL_OFFSET)
        length, name = symbols.signal_length(signal, lamps), text_width(mark.ref.id)
        box = Box.holding([top.moved(way, -10), top.moved(-way * (length + name + 6), 10)])
        symbols.rectangle(group, "hit", box.grown(2), 5)
        symbols.draw_signal(group, signal, lamps, top, way)
        symbols.text(group, "name", top.moved(-way * (length + 4 + name / 2), 0), mark.ref.id)
        self._space.take(box)

    def _draw_exit(self, piece: Piece, mark: Mark, at: Point) -> tuple[Element, str, Box]:
        direction = piece.eastward if mark.eastward else piece.eastward.opposite
        place = f"{mark.ref.path}/{direction}"
        group = symbols.add(self._sheet.layers["signals"], "g", "exit", data_exit=place)
        SubElement(group, "title").text = f"To {mark.ref}, {direction}"
        self._space.take(box := symbols.draw_exit(group, at, 1 if mark.eastward else -1))
        self._letters.keep_clear(box)
        return group, mark.ref.id, box

    def _draw_roads(self) -> dict[Ref, list[Point]]:
        roads: dict[Ref, list[Point]] = defaultdict(list)
        for _, mark, at in self._marks(MarkKind.CROSSING):
            roads[mark.ref].append(at)
        for ref, road in roads.items():
            road.sort(key=lambda point: point.y)
            road.insert(0, road[0].moved(0, -symbols.ROAD_OVERHANG))
            road.append(road[-1].moved(0, symbols.ROAD_OVERHANG))
            whole = Box.holding(road)
            box = whole._replace(left=whole.left - 23, right=whole.right + 23)
            symbols.rectangle(self._sheet.group(ref), "hit", box.grown(2), 5)
            crossing = self._plant.layout.crossings[ref]
            symbols.draw_road(self._sheet.group(ref), crossing, road, self._lamps[ref] > 0)
            self._space.take(box)
            self._letters.keep_clear(box)
        return roads

    def _draw_blocks(self) -> None:
        longest = {p.track.ref: p for p in sorted(self._lines, key=lambda piece: piece.length)}
        for track, block in self._plant.blocks.items():
            if piece := longest.get(track):
                line = max(self._rows.split(self._lines[piece]), key=lambda p: p[-1].x - p[0].x)
                group = self._sheet.group(block.ref)
                name = track.id if len(self._plant.layout.lines[track.area].tracks) > 1 else ""
                centre = self._letters.for_block(group, name, line)
                symbols.draw_block(group, centre, piece.eastward is Direction.UP)


def _runs_on(node: Node, piece: Piece, section: Ref) -> bool:
    """Whether the section goes on beyond this end of the piece, with no joint."""
    if node.junction or node.is_end:
        return True
    other = node.legs[node.legs[0] is piece]
    at = other.west_at if other.west is node else other.east_at
    return other.track.stretches[-1 if at else 0].section == section


def _letters(number: int) -> str:
    """The label of the nth fold: A, B, ... Z, AA."""
    rest, last = divmod(number - 1, 26)
    return (_letters(rest) if rest else "") + chr(ord("A") + last)
