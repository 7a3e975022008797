"""Judges the SVG itself: what it holds, what crosses, and what overlaps."""

import functools
import itertools
import math
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from consenso.base.names import Kind
from consenso.cli.main import main
from consenso.engineering.diagram.geometry import Box, Point
from consenso.engineering.diagram.solver import Axis
from consenso.engineering.diagram.svg import draw_diagram
from consenso.logic.rules.build import build_logic
from consenso.plant.model import parse_plant
from support.plants import BALLOON, EXAMPLES, LINE, OVAL, ROOT, TWO_PATHS, problems_in
from support.running import examples, run_cli
from support.station_plants import CROSSOVER, crossed

pytestmark = pytest.mark.computes

SVG = "{http://www.w3.org/2000/svg}"
FILES = [*EXAMPLES, *sorted((ROOT / "config" / "scenarios" / "plants").glob("*.yaml"))]
APART = LINE.replace(
    "stations:\n",
    "stations:\n  Isola:\n    tracks:\n      I: {from: buffer, to: buffer, sections: [1: 90]}\n"
    "    modules: {hut: {address: 127.0.0.1:15029}}\n",
)
PLANTS = {file.stem: file.read_text(encoding="utf-8") for file in FILES} | {
    "oval": OVAL,
    "balloon": BALLOON,
    "two paths": TWO_PATHS,
    "crossover": CROSSOVER,
    "diamond": crossed("diamonds: [X]"),
    "slip": crossed("slips: [X]"),
    "apart": APART,
}
TANGLED_LEGS = [
    *(f"{id_}.{leg}" for id_ in "pq" for leg in ("toe", "normal", "reverse")),
    *(f"{id_}.{leg}" for id_ in "ds" for leg in ("a1", "a2", "b1", "b2")),
    *("buffer", "boundary"),
]


class Picture:
    def __init__(self, text):
        self.plant = parse_plant(text)
        self.source = draw_diagram(self.plant, build_logic(self.plant))
        self.root = ElementTree.fromstring(self.source)
        self.groups = {g.get("data-element"): g for g in self.root.iterfind(".//*[@data-element]")}
        self.segments = [
            (leg.get("data-track"), *pair)
            for leg in self.root.iterfind(".//*[@data-track]")
            for rail in leg
            if "rail" in rail.get("class")
            for pair in itertools.pairwise(_points(rail.get("d")))
        ]

    def place(self, path):
        label = next(t for t in self.groups[path].iter(f"{SVG}text") if "name" in t.get("class"))
        return Point(float(label.get("x")), float(label.get("y")))

    def labels(self):
        for text in self.root.iter(f"{SVG}text"):
            classes = text.get("class").split()
            if text.text and "letter" not in classes:
                size = 19 if "station-name" in classes else 11 if "small" in classes else 13
                centre = Point(float(text.get("x")), float(text.get("y")))
                yield text.text, Box.around(centre, 0.602 * size * len(text.text), size)

    def crossings(self):
        """Pairs of tracks that touch anywhere but at an end of both."""
        for (one, a, b), (other, c, d) in itertools.combinations(self.segments, 2):
            west, east = max(a.x, c.x) + 0.5, min(b.x, d.x) - 0.5
            if west < east:
                gaps = [_height(a, b, x) - _height(c, d, x) for x in (west, east)]
                if gaps[0] * gaps[1] <= 0:
                    yield one, other


def _points(path):
    if "A" in path:
        return []
    return [Point(*map(float, pair.split())) for pair in re.split("[ML]", path)[1:]]


def _height(west, east, x):
    return west.y + (east.y - west.y) * (x - west.x) / (east.x - west.x)


picture = functools.cache(Picture)


def assert_clean(drawn):
    layout = drawn.plant.layout
    blocks = [block.ref for block in drawn.plant.blocks.values()]
    wanted = [*layout.sections, *layout.points, *layout.signals, *layout.crossings, *blocks]
    wanted += [*layout.sidings, *drawn.plant.zones]
    assert sorted(drawn.groups) == sorted(ref.path for ref in wanted)
    assert {track for track, _, _ in drawn.segments} == {ref.path for ref in layout.tracks}
    assert list(drawn.crossings()) == []
    labels = list(drawn.labels())
    named = [ref.id for ref in wanted if ref.kind is not Kind.BLOCKS]
    assert {*named, *layout.stations, *layout.lines} <= {words for words, _ in labels}
    pairs = itertools.combinations(labels, 2)
    assert [(one, other) for (one, a), (other, b) in pairs if a.overlaps(b)] == []
    left, top, width, height = map(float, drawn.root.get("viewBox").split())
    sheet = Box(left, top, left + width, top + height)
    assert Box.holding([*sheet.corners, *(c for _, b in labels for c in b.corners)]) == sheet


@pytest.mark.parametrize("name", PLANTS)
def test_everything_is_drawn_and_nothing_crosses_or_overlaps(name):
    assert_clean(picture(PLANTS[name]))


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_tracks_are_level_or_at_the_one_angle(file):
    segments = picture(PLANTS[file.stem]).segments
    angles = {math.degrees(math.atan2(abs(b.y - a.y), b.x - a.x)) for _, a, b in segments}
    assert 0 in angles
    assert max(angles) - min(angles - {0}) < 2


def test_an_imported_network_is_drawn_cleanly(tmp_path):
    source = ROOT.parent / "shared" / "layouts" / "small_infra.json"
    if not source.exists():
        pytest.skip("OSRD's small_infra is not here")
    assert main(["import", str(source), "-o", str(tmp_path / "plant.yaml")]) == 0
    assert_clean(Picture((tmp_path / "plant.yaml").read_text(encoding="utf-8")))


def test_the_junction_has_its_tracks_in_their_true_order():
    drawn = picture(PLANTS["junction"])
    heights = [drawn.place(f"Fossano/Sections/{id_}").y for id_ in ("III", "I", "II", "IV", "V")]
    assert {lower - upper for upper, lower in itertools.pairwise(heights)} == {68}


def test_signals_stand_on_the_left_and_abreast():
    drawn = picture(LINE)
    track, up, down = (drawn.place(f"Alba/{p}") for p in ("Sections/I", "Signals/S1", "Signals/S3"))
    assert up.y < track.y < down.y
    assert down.x < track.x < up.x
    tops = [drawn.groups[f"Alba/Signals/{id_}"].find(f".//{SVG}circle") for id_ in ("S1", "S2")]
    assert tops[0].get("cx") == tops[1].get("cx")


def test_the_hints_of_the_manual_are_followed():
    plain, hinted = picture(LINE), Picture(LINE + examples("panel", "yaml")[0])
    assert_clean(hinted)

    def from_to(drawn, one, other):
        start, end = drawn.place(one), drawn.place(other)
        return Point(end.x - start.x, end.y - start.y)

    loop, along = ("Alba/Sections/I", "Alba/Sections/II"), ("Alba/Signals/S3", "Alba/Signals/S1")
    assert from_to(plain, *loop).y > 0 > from_to(hinted, *loop).y
    assert from_to(plain, *along).x > 0 > from_to(hinted, *along).x
    stations = "Bra/Sections/I", "Alba/Sections/II"
    assert from_to(hinted, *stations).y > 100
    stretched = Picture(LINE + "diagram: {rows: 1, stretch: {Alba-Bra: 3}}")
    line = "Alba/Signals/H2", "Bra/Signals/H1"
    assert from_to(stretched, *line).x > 1.5 * from_to(plain, *line).x


def test_an_order_that_would_cross_tracks_is_not_followed():
    assert_clean(Picture(PLANTS["junction"] + "diagram: {order: {Fossano: [I, V, III, II]}}"))


@pytest.mark.parametrize(
    ("hint", "complaint"),
    [
        ("order: {Albo: [I]}", "no station or line 'Albo'"),
        ("order: {Alba: [I, 2]}", "no track '2'"),
        ("order: {Alba: [I, I]}", "given twice"),
        ("stretch: {Bro: 2}", "Bra"),
        ("stretch: {Bra: nan}", "at most 10"),
        ("rows: 0", "rows"),
        ("up: north", "right"),
    ],
)
def test_a_wrong_hint_is_reported_at_its_line(hint, complaint):
    (problem,) = problems_in(f"{LINE}diagram:\n  {hint}\n")
    assert complaint in str(problem)
    assert problem.line == LINE.count("\n") + 2


def test_names_stay_text_and_export_gives_the_same_drawing(tmp_path):
    name = "<img src=x onerror=a()>&"
    text = LINE.replace("PL1:", f'"{name}":')
    (file := tmp_path / "plant.yaml").write_text(text, encoding="utf-8")
    assert run_cli("export", file, "--format", "svg", "-o", tmp_path / "x.svg").returncode == 0
    drawn = Picture(text)
    assert (tmp_path / "x.svg").read_text(encoding="utf-8") == drawn.source
    assert name in dict(drawn.labels())
    assert not re.search(r"<img|<script|href|url\(", drawn.source)


@st.composite
def yards(draw):
    """Parallel roads with crossovers, and stubs on the outside: flat, so nothing need cross."""
    count = draw(st.integers(2, 5))
    moves = draw(st.lists(st.tuples(st.integers(-1, count - 1), st.booleans()), max_size=9))
    ends, tracks, points = [("boundary", None, 0)] * count, [], []

    def track(start, first, end, last, metres):
        sections = [f"{one}: 20" for one in (first, last) if one]
        sections[bool(first) : bool(first)] = [f"s{len(tracks)}: {metres}"] if metres else []
        legs = [(start, end, sections), (end, start, sections[::-1])][draw(st.booleans())]
        tracks.append("{{from: {}, to: {}, sections: [{}]}}".format(*legs[:2], ", ".join(legs[2])))

    def turnout(road, facing, at):
        points.append(id_ := f"p{len(points)}")
        start, section, since = ends[road]
        track(start, section, f"{id_}.{'toe' if facing else 'normal'}", id_, at - since - 40)
        ends[road] = f"{id_}.{'normal' if facing else 'toe'}", id_, at
        return f"{id_}.reverse", id_

    for step, (upper, facing) in enumerate(moves, 1):
        places = [300 * step + 40 * (not one) for one in (facing, not facing)]
        roads = zip((upper, upper + 1), (facing, not facing), places, strict=True)
        legs = [turnout(*one) for one in roads if 0 <= one[0] < count]
        track(*legs[0], *(legs[1] if legs[1:] else ("buffer", None)), 0 if legs[1:] else 60)
    for start, section, since in ends:
        track(start, section, "boundary", None, 3300 - since)
    listed = "".join(f"      t{n}: {one}\n" for n, one in enumerate(draw(st.permutations(tracks))))
    head = "format: 1\nplant: yard\nstations:\n  A:\n"
    return f"{head}    points: [{', '.join(points)}]\n    tracks:\n{listed}"


@settings(max_examples=25)
@given(yards())
def test_any_flat_yard_is_drawn_flat_however_it_is_written(text):
    assert_clean(Picture(text))


@settings(max_examples=15)
@given(st.permutations(TANGLED_LEGS))
def test_any_tangle_of_rings_loops_and_flyovers_is_drawn_whole(legs):
    text = "format: 1\nplant: x\nstations:\n  A:\n"
    text += "    points: [p, q]\n    diamonds: [d]\n    slips: [s]\n    tracks:\n"
    for n, (start, end) in enumerate(zip(legs[::2], legs[1::2], strict=True)):
        first, last = start.split(".")[0], end.split(".")[0]
        sections = f"[{first}: 20, m{n}: {30 * n + 1}, {last}: 20]"
        text += f"      t{n}: {{from: {start}, to: {end}, sections: {sections}}}\n"
    drawn = Picture(text)
    assert {track for track, _, _ in drawn.segments} == {f"A/Tracks/t{n}" for n in range(8)}


def test_hints_of_format_1_still_open():
    drawn = Picture((ROOT / "tests" / "formats" / "1" / "diagram.yaml").read_text(encoding="utf-8"))
    assert drawn.place("A/Sections/II") < drawn.place("A/Sections/10")
    assert drawn.place("A/Sections/II").y < drawn.place("A/Sections/I").y


demands = st.tuples(st.integers(0, 3), st.integers(0, 3), st.integers(0, 2), st.integers(0, 3))


@settings(max_examples=40)
@given(st.lists(demands.filter(lambda demand: demand[0] < demand[1]), max_size=7))
def test_the_solver_finds_what_trying_everything_does(wanted):
    def cost(places):
        if any(places[second] - places[first] < apart for first, second, apart, _ in wanted):
            return math.inf
        return sum((places[second] - places[first]) * w for first, second, _, w in wanted)

    axis = Axis()
    for demand in wanted:
        axis.keep(*demand)
    assert cost(axis.solve()) == min(map(cost, itertools.product(range(7), repeat=4)))


def test_hand_points_derailers_counted_sections_and_zones_are_told_apart():
    drawn = picture(PLANTS["branch"])

    def classes(path):
        return {
            name for shape in drawn.groups[path].iter() for name in shape.get("class", "").split()
        }

    assert {"by-hand", "key-lock"} <= classes("Ormea/Points/05")
    assert not {"by-hand", "key-lock", "wedge"} & classes("Ormea/Points/01")
    assert {"derailer", "wedge"} <= classes("Ormea/Points/D1")
    assert "counting-head" in classes("valley/Sections/L1") - classes("Ormea/Sections/I")
    (zone,) = drawn.plant.zones.values()
    marked = {leg.get("data-track") for leg in drawn.root.iterfind(".//*[@data-zone]")}
    assert marked == {track.path for track in zone.tracks}
