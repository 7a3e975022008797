"""The train graph, planned against actual, as SVG with no script and no outside resource.

Time runs across, and the line runs down the page. Each train is a group with its number in
`data-train`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from consenso.assurance.day.logbook import TrainSighting
from consenso.dispatching.timetable.booked import BookedTrain, Timetable
from consenso.dispatching.timetable.places import PlaceMap

LATE_S = 180
HOUR_S, TICK_S = 3600, 600
_PER_HOUR, _PER_PLACE, _LEAST_HEIGHT = 150, 34, 300
_TOP, _MARGIN, _LETTER, _LINE = 84, 24, 7, 12
_STYLE = """
.graph { font: 11px 'DejaVu Sans', Verdana, sans-serif; }
.graph text { fill: #1c2430; }
.graph path { fill: none; stroke-linejoin: round; }
.graph .paper { fill: #fff; }
.graph .title { font-size: 15px; font-weight: bold; }
.graph .tick, .graph path.halt { stroke: #eceff3; }
.graph .hour, .graph path.station { stroke: #c3cad4; }
.graph text.hour { stroke: none; text-anchor: middle; }
.graph text.station { font-weight: bold; }
.graph text.halt { fill: #5b6778; }
.graph .planned { stroke: #7d8796; stroke-dasharray: 4 3; }
.graph .actual { stroke: #1d5fa8; stroke-width: 1.6; }
.graph .late .actual { stroke: #c8321e; }
.graph .number { font-size: 9px; fill: #1d5fa8; }
.graph .late .number { fill: #c8321e; }
.graph g:hover .actual { stroke-width: 3.5; }
"""

Spot = tuple[float, str, str, float]
"""A time, two neighbouring places, and the share of the way from the one to the other."""


class TrainGraph:
    def __init__(
        self,
        places: PlaceMap,
        timetable: Timetable,
        sightings: Mapping[str, Sequence[TrainSighting]],
    ) -> None:
        self._places, self._timetable, self._sightings = places, timetable, sightings
        times = [each.time for own in sightings.values() for each in own]
        times += [time for train in timetable.trains for time in (train.departure, train.arrival)]
        self._start = math.floor(min(times, default=0) / HOUR_S) * HOUR_S
        self._end = (math.floor(max(times, default=0) / HOUR_S) + 1) * HOUR_S
        axis = places.axis()
        height = max(_LEAST_HEIGHT, _PER_PLACE * len(axis))
        self._y: dict[str, float] = {}
        lowest = -math.inf
        for place, metres in axis.items():
            lowest = max(_TOP + height * metres / (max(axis.values()) or 1), lowest + _LINE)
            self._y[place] = lowest
        self._rank = {place: rank for rank, place in enumerate(axis)}
        self._bottom = lowest
        names = (stop.name for stop in places.plant.stops.values())
        self._side = _MARGIN + math.ceil(1.1 * _LETTER * max(map(len, names)))

    def draw(self, report: Mapping[str, Any]) -> str:
        width = max(720, round(self._x(self._end) + self._side))
        size = {"width": str(width), "height": str(round(self._bottom + 2 * _MARGIN))}
        svg = Element("svg", size, xmlns="http://www.w3.org/2000/svg", role="img")
        svg.attrib |= {"viewBox": f"0 0 {width} {size['height']}", "class": "graph"}
        title = f"{report['plant']}, {report['date']}"
        SubElement(svg, "title").text = title
        SubElement(svg, "style").text = _STYLE
        SubElement(svg, "rect", {"class": "paper", **size})
        _text(svg, _MARGIN, 26, title, "title")
        self._legend(svg)
        self._grid(svg)
        for train, result in zip(self._timetable.trains, report["trains"], strict=True):
            self._train(svg, train, result["delay_s"])
        return tostring(svg, encoding="unicode").replace("><g", ">\n<g") + "\n"

    def _x(self, time: float) -> float:
        return self._side + (time - self._start) * _PER_HOUR / HOUR_S

    def _legend(self, svg: Element) -> None:
        keys = [("", "planned", "planned"), ("", "actual", "actual")]
        keys.append(("late", "actual", f"actual, over {LATE_S // 60} minutes late or not arrived"))
        for index, (kind, line, words) in enumerate(keys):
            group, x = SubElement(svg, "g", {"class": kind}), _MARGIN + 110 * index
            SubElement(group, "path", {"class": line}, d=f"M{x} 42h28")
            _text(group, x + 34, 46, words, "key")

    def _grid(self, svg: Element) -> None:
        for time in range(self._start, self._end + 1, TICK_S):
            x, kind = self._x(time), "tick" if time % HOUR_S else "hour"
            SubElement(svg, "path", {"class": kind}, d=f"M{x:.1f} {_TOP}V{self._bottom:.1f}")
            for y in () if time % HOUR_S else (_TOP - 12, self._bottom + 22):
                _text(svg, x, y, f"{self._timetable.moment(time):%H:%M}", kind)
        right = self._x(self._end)
        for place, y in self._y.items():
            stop = self._places.plant.stops[place]
            kind = "halt" if stop.is_halt else "station"
            SubElement(svg, "path", {"class": kind}, d=f"M{self._side} {y:.1f}H{right:.1f}")
            _text(svg, self._side - 8, y + 4, stop.name, kind).set("text-anchor", "end")
            _text(svg, right + 8, y + 4, stop.name, kind)

    def _train(self, svg: Element, train: BookedTrain, delay: int | None) -> None:
        kind = "late" if delay is None or delay > LATE_S else "punctual"
        group = SubElement(svg, "g", {"class": kind, "data-train": train.number})
        outcome = "did not arrive" if delay is None else f"arrived {delay} s late"
        SubElement(group, "title").text = f"{train.number} {outcome}"
        planned = [
            (float(time), call.place, call.place, 0.0)
            for call in self._places.passing(train)
            for time in (call.arrival, call.departure)
        ]
        seen = self._sightings.get(train.number, ())
        actual = [(each.time, *self._places.locate(each.track, each.offset)) for each in seen]
        SubElement(group, "path", {"class": "planned"}, d=self._line(planned))
        SubElement(group, "path", {"class": "actual"}, d=self._line(actual))
        self._label(group, train.number, planned)

    def _line(self, spots: Iterable[Spot]) -> str:
        """It breaks where a train passes onto a branch, which is drawn lower down."""
        steps: list[str] = []
        before: set[str] = set()
        for time, near, far, share in spots:
            if near not in self._rank or abs(self._rank[near] - self._rank[far]) > 1:
                before = set()
                continue
            here = {near, far}
            joined = bool(before) and self._are_in_line(before | here)
            y = self._y[near] + share * (self._y[far] - self._y[near])
            steps.append(f"{'L' if joined else 'M'}{self._x(time):.1f} {y:.1f}")
            before = here
        return "".join(steps)

    def _are_in_line(self, places: Iterable[str]) -> bool:
        first, *others = sorted(places, key=self._rank.__getitem__)
        last = (others or [first])[-1]
        return len(self._places.way(first, last)) == self._rank[last] - self._rank[first] + 1

    def _label(self, group: Element, number: str, planned: Sequence[Spot]) -> None:
        """Along the first part of its planned line."""
        (leaves, start, *_), (arrives, end, *_) = planned[1], planned[min(4, len(planned) - 2)]
        x, y = self._x(leaves), self._y[start]
        across, down = self._x(arrives) - x, self._y[end] - y
        angle = math.degrees(math.atan2(down, across))
        label = _text(group, 8, -3, number, "number")
        label.set("transform", f"translate({x:.1f} {y:.1f}) rotate({angle:.0f})")


def _text(parent: Element, x: float, y: float, words: str, kind: str) -> Element:
    text = SubElement(parent, "text", {"class": kind}, x=f"{x:.1f}", y=f"{y:.1f}")
    text.text = words
    return text
