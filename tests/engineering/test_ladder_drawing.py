import json
import re
from xml.etree import ElementTree

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from consenso.base.names import Ref
from consenso.cli.main import main
from consenso.engineering.ladder_drawing import draw_svg, draw_text, lay_out
from consenso.engineering.ladder_drawing.selection import element_sheet, element_svg, rungs_of
from consenso.engineering.ladder_drawing.shapes import cells
from consenso.kernel.ladder import FALSE, TRUE, Ladder, all_of, any_of
from consenso.kernel.ladder.expr import Relay, conducts
from consenso.logic.rules.build import build_logic
from consenso.plant.model import load_plant
from support.plants import EXAMPLES, LINE, LINE_FILE, Desk, edit

pytestmark = pytest.mark.computes

SVG = "{http://www.w3.org/2000/svg}"
STEPS = {"l": (-1, 0), "r": (1, 0), "u": (0, -1), "d": (0, 1)}
WAYS_OUT = {"─": "lr", "│": "ud", "┘": "lu", "└": "ru", "┐": "ld", "┌": "rd"}
WAYS_OUT |= {"┴": "lru", "┬": "lrd", "┤": "lud", "├": "rud", "┼": "lrud"}
NAMES = "abcde"

# Letters, tuples (inverted), lists (in series) and dicts (in parallel), bound to relays later.
SHAPES = st.recursive(
    st.sampled_from([*NAMES, *NAMES, TRUE, FALSE]),
    lambda inner: st.one_of(
        st.tuples(inner),
        st.lists(inner, min_size=2, max_size=9),
        st.lists(inner, min_size=2, max_size=6).map(lambda terms: {"any": terms}),
    ),
    max_leaves=40,
)


def bind(shape, relays):
    match shape:
        case str():
            return relays[shape]
        case tuple():
            return ~bind(shape[0], relays)
        case list():
            return all_of(bind(term, relays) for term in shape)
        case dict():
            return any_of(bind(term, relays) for term in shape["any"])
    return shape


def reaches_the_coil(picture, up):
    """Follows the printed wires from the left rail, as a reader would."""
    rows = picture.splitlines()[2:]
    reached, front = set(), [(0, 0)]
    while front:
        x, y = place = front.pop()
        if place in reached or not (0 <= y < len(rows) and 0 <= x < len(rows[y])):
            continue
        reached.add(place)
        if rows[y][x : x + 3] == "( )":
            return True
        if x and rows[y][x : x + 3] in ("┤ ├", "┤/├"):
            if up[rows[y - 1][x + 1]] != (rows[y][x + 1] == "/"):
                front.append((x + 3, y))
            continue
        # A contact's far plate looks like a junction, but nothing is wired above or below it.
        if x > 2 and rows[y][x - 2 : x + 1] in ("┤ ├", "┤/├"):
            continue
        front += [(x + STEPS[way][0], y + STEPS[way][1]) for way in WAYS_OUT.get(rows[y][x], "")]
    return False


@settings(max_examples=100)
@given(SHAPES, st.integers(40, 100))
@example(list("aaabaa"), 40)
def test_the_printed_circuit_conducts_exactly_when_the_rung_does(shape, width):
    ladder = Ladder()
    network = bind(shape, {name: ladder.input(name) for name in NAMES})
    ladder.rung("q", network, rule="R")
    picture = draw_text(lay_out(ladder.program(), [0], "title", width=width))
    for number in range(2 ** len(NAMES)):
        values = [bool(number >> bit & 1) for bit in range(len(NAMES))]
        up = dict(zip(NAMES, values, strict=True))
        assert reaches_the_coil(picture, up) == conducts(network, values.__getitem__), picture


def test_each_kind_of_rung_has_its_coil_and_its_rule():
    ladder = Ladder()
    a, b = ladder.input("a"), ladder.input("b")
    ladder.latch("held", a | b, reset=~b, rule="ONE-1")
    ladder.falling("went", a, rule="TWO-2")
    ladder.timer("late", a & b, 2.5, rule="SIX-6")
    ladder.count("uses", FALSE, rule="TEN-10")
    assert draw_text(lay_out(ladder.program(), range(4), "all"), ascii_only=True) == PICTURE


PICTURE = """\
all

| 1  ONE-1                  |
|     a             held    |
+--+-| |-+----------(S)-----+
|  |  b  |                  |
|  +-| |-+                  |
|   b               held    |
+--|/|--------------(R)-----+
|                           |
| 2  TWO-2                  |
|   a               went    |
+--| |--------------(N)-----+
|                           |
| 3  SIX-6                  |
|   a     b         late    |
+--| |---| |----[TON  2.5s]-+
|                           |
| 4  TEN-10                 |
|                   uses    |
+---   -----------[ADD 1]---+
|                           |
"""


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_every_kind_of_element_fits_eighty_columns_with_every_contact(file):
    logic = build_logic(load_plant(file))
    busiest = {}
    for ref in sorted(logic.elements, key=lambda ref: len(logic.elements[ref].indications)):
        busiest[ref.kind] = ref
    for ref in busiest.values():
        sheet = element_sheet(logic, ref, width=80)
        picture = draw_text(sheet)
        assert max(map(cells, picture.splitlines())) <= 80
        drawn = [one for one in sheet.shapes if isinstance(getattr(one, "relay", None), Relay)]
        assert len(re.findall("─┤[ /]├─", picture)) == len(drawn)
        for position in rungs_of(logic, ref):
            assert f" {position + 1}  {logic.program.rungs[position].rule} " in picture


def test_long_and_wide_names_are_whole_and_keep_the_rails_straight():
    ladder = Ladder()
    names = ["駅" * 30, "e\N{COMBINING ACUTE ACCENT}" * 9, "x" * 70]
    ladder.rung("<q> & co", all_of(map(ladder.input, names)), rule="R")
    sheet = lay_out(ladder.program(), [0], "]]><script>", width=60)
    picture = draw_text(sheet)
    assert {cells(line) for line in picture.splitlines()[2:]} == {sheet.width}
    assert (sheet.width <= 60, picture.count("駅"), picture.count("x")) == (True, 30, 70)
    texts = [one.text for one in ElementTree.fromstring(draw_svg(sheet)).iter(f"{SVG}text")]
    assert {"]]><script>", "<q> & co"} <= set(texts)


def test_svg_lights_what_conducts_and_power_stops_at_the_open_contact():
    ladder = Ladder()
    a, b, c = map(ladder.input, "abc")
    ladder.rung("q", ~a & b & c, rule="R")
    sheet = lay_out(ladder.program(), [0], "title")
    assert ' on"' not in draw_svg(sheet)
    svg = ElementTree.fromstring(draw_svg(sheet, [0, 0, 1, 0]))
    groups = {one.get("data-relay"): one for one in svg.iter(f"{SVG}g")}
    assert [name for name, one in groups.items() if "on" in one.get("class").split()] == ["a", "c"]
    powered = [one.get("d") for one in svg.iter(f"{SVG}path") if one.get("class") == "wire on"]
    furthest = max(int(re.search(r"L(\d+)", path)[1]) for path in powered)
    x_of = {name: int(re.search(r"\d+", one.get("transform"))[0]) for name, one in groups.items()}
    assert x_of["a"] < furthest < x_of["b"]


def test_svg_of_a_running_plant_shows_its_signal_s_coil_up():
    desk, signal = Desk(LINE), Ref.from_path("Alba/Signals/H1")
    lit = 'class="coil on" data-relay="Alba/Signals/H1/Out.Proceed"'
    assert lit not in element_svg(desk.logic, signal, desk.machine.relays)
    desk.command("SetRoute", "Alba/H1-S1")
    desk.run(1)
    assert lit in element_svg(desk.logic, signal, bytes(desk.machine.relays))


def test_the_command_goes_deeper_and_writes_svg(capsys, tmp_path):
    def coils(*flags):
        assert main(["ladder", str(LINE_FILE), "Alba/S2", "--json", *flags]) == 0
        return [rung["coil"] for rung in json.loads(capsys.readouterr().out)["rungs"]]

    assert all(name.startswith("Alba/Signals/S2/") for name in coils())
    assert "Alba/Routes/S2-toBra/Ready" in coils("--depth", "2", "-o", str(tmp_path / "s.svg"))
    assert ElementTree.parse(tmp_path / "s.svg").getroot().tag == f"{SVG}svg"


def test_the_command_names_what_is_wrong(capsys, tmp_path):
    plant = tmp_path / "plant.yaml"
    text = edit(LINE, "H1: {kind: home", "10: {kind: home")
    plant.write_text(text)
    for arguments, complaint in (
        (["Alba/S22"], "Did you mean 'Alba/S2'?"),
        (["Alba/10"], "Write Alba/Sections/10 or Alba/Signals/10."),
        (["Alba/S2", "-o", str(plant)], "is the plant file"),
        (["Alba/S2", "-o", str(tmp_path / "no" / "s.svg")], "cannot write"),
    ):
        assert main(["ladder", str(plant), *arguments]) == 2
        assert complaint in capsys.readouterr().err
    assert plant.read_text() == text
