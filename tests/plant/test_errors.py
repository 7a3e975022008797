import contextlib
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from consenso.base.problems import InvalidFile
from consenso.logic.rules.build import build_logic
from consenso.plant.checks import check_plant
from consenso.plant.model import parse_plant
from support.plants import DOUBLE, LINE, edit, line_of, problems_in

ALBA_MODULES = "    modules:\n      cabin: {address: 127.0.0.1:15021}"
H1 = "H1: {kind: home,     track: west,       at: 575,    direction: up}"


def routes(text):
    return f"    routes:\n      {text}\n{ALBA_MODULES}"


# The old text, the new, the element blamed, and words of the message and of the mend.
MISTAKES = [
    ("01: {speed: 60}", "01: {sped: 60}", "Alba/01", "unknown key 'sped'", "'speed'?"),
    ("kind: home,     track: west", "knid: home, track: west", "Alba/H1", "'knid'", "'kind'?"),
    ("kind: home,     track: west", "kind: hom, track: west", "Alba/H1", "'hom'", "'home'?"),
    ("kind: home,     track: west", "kind: block, track: west", "Alba/H1", "line", "signals"),
    ("track: west,  ", "track: wset,  ", "Alba/H1", "no track 'wset'", "'west'?"),
    (H1, "H1: {kind: home, track: west, at: 575}", "Alba/H1", "'direction' is missing", "Add"),
    ("at: 575, ", "at: 975, ", "Alba/H1", "750 m long", "'at'"),
    ("at: 575, ", "at: 1+200, ", "Alba/H1", "no kilometre post", "'km:'"),
    ("at: 575, ", "at: 610, ", "Alba/H1", "between it and points 01", "new section"),
    ("at: 575, ", "at: '1,200', ", "Alba/H1", "ambiguous", "1200"),
    ("at: 575, ", "at: 1,200, ", "Alba/H1", "splits a number", "1200"),
    ("[10: 600,", "[10: 1,200,", "Alba/west", "'200' is not a section", "no comma"),
    ("[10: 600,", "[10: 1.200,", "Alba/west", "ambiguous", "1200"),
    ("[10: 600,", "[10: 0,", "Alba/west", "0 m long", "length"),
    ("[10: 600,", "[10: -5,", "Alba/west", "not a length", "1200"),
    (
        "to: 01.toe,     sections: [10",
        "to: 01.teo, sections: [10",
        "Alba/west",
        "nothing",
        "01.toe",
    ),
    ("to: 01.toe,     sections: [10", "to: 03.toe, sections: [10", "Alba/west", "'03'", "01"),
    ("west:  {from: boundary,", "west:  {", "Alba/west", "joined to nothing", "buffer"),
    (
        "II:    {from: 01.reverse",
        "II:    {from: 01.normal",
        "Alba/II",
        "already joined",
        "one track",
    ),
    ("[11: 50, II: 400", "[11: 50, I: 400", "Alba/II", "also on track I", "another id"),
    (
        "S2: {kind: starting, track: II,   ",
        "S1: {kind: starting, track: II,",
        "",
        "twice",
        "Rename",
    ),
    (
        "S2: {kind: starting, track: II,   ",
        "S/2: {kind: starting, track: II,",
        "Alba/S/2",
        "'/'",
        "-",
    ),
    ("overlap_release: 45s", "overlap_release: 45", "", "time with its unit", "7s"),
    ("overlap_release: 45s", "warning: 4.9s", "", "'warning' cannot be", "at least 5"),
    ("PL1: {at: 12+400}", "PL1: {at: 15+400}", "Alba-Bra/PL1", "2000 m long", "'at'"),
    ("PL1: {at: 12+400}", "PL1: {at: {2: 400}}", "Alba-Bra/PL1", "no track '2'", "1"),
    ("lights_hold_signal: yes", "lights_hold_signal: maybe", "Alba-Bra/PL2", "neither", "yes"),
    ("control: Alba", "control: Albba", "Alba-Bra", "not a station", "'Alba'?"),
    ("15022}", "15021, framing: rtu, unit: 2}", "Bra/cabin", "other settings", "same framing"),
    ("{address: 127.0.0.1:15022}", "{address: rack}", "Bra/cabin", "host and port", ":502"),
    ("{address: 127.0.0.1:15022}", "{unit: 2}", "Bra/cabin", "exactly one", "pushed"),
    ("127.0.0.1:15022}", "127.0.0.1:15022, serves: [01]}", "Bra/cabin", "no module serves", "List"),
    (ALBA_MODULES, routes("H1-S7: {disabled: yes}"), "Alba/H1-S7", "no route 'H1-S7'", "H1-S"),
    (ALBA_MODULES, routes("H1-S1: {conflicts: [nope]}"), "Alba/H1-S1", "no route 'nope'", "H1-S1"),
    (ALBA_MODULES, routes("H1-S1: {compatible: H2-S4}"), "Alba/H1-S1", "saying why", "reason"),
    (
        ALBA_MODULES,
        routes("S1-toBra: {compatible: Bra/S3-toAlba, reason: x}"),
        "Alba/S1-toBra",
        "BLK-1",
        "Remove",
    ),
    (ALBA_MODULES, routes("H1-S1: {overlap_points: {02: reverse}}"), "Alba/H1-S1", "02", "facing"),
    ("format: 1", "format: 2", "", "format 2", "Upgrade"),
    ("speed: 100", "\tspeed: 100", "", "tab", "spaces"),
]


@pytest.mark.parametrize(("old", "new", "element", "message", "mend"), MISTAKES)
def test_a_mistake_is_reported_once_with_its_line_element_and_mend(
    old, new, element, message, mend
):
    text = edit(LINE, old, new)
    (problem,) = problems_in(text)
    line = line_of(LINE, old) + ("routes:" in new)
    assert (problem.file, problem.line, problem.element) == ("plant.yaml", line, element)
    assert message in problem.message
    assert mend in problem.mend


def test_mistakes_of_form_and_of_meaning_come_together():
    changes = {
        "plant: langhe": "plant: a/b",
        "02: {speed: 60}": "02: {speed: fast}",
        "to: 01.toe,     sections: [11": "to: 01.tow, sections: [11",
        "track: west,  ": "track: wset,  ",
        "S3: {kind: starting, track: I,          at: 75, ": "S3: {kind: starting, track: I, ",
        "PL3: {at: 13+600}": "PL3: {at: 23+600}",
    }
    text = edit(LINE, *(part for pair in changes.items() for part in pair))
    assert [p.line for p in problems_in(text)] == sorted(line_of(LINE, old) for old in changes)


def test_a_route_mistake_is_found_beside_a_harmless_one():
    text = edit(LINE, "speed: 100", "sped: 100", "at: 575, ", "at: 610, ")
    assert [problem.element for problem in problems_in(text)] == ["", "Alba/H1"]


def test_points_whose_legs_are_in_different_sections():
    (problem,) = problems_in(edit(LINE, "[11: 50, II: 400", "[II: 450"))
    assert (problem.element, problem.line) == ("Alba/01", line_of(LINE, "01: {"))
    assert "reverse in II" in problem.message


def test_a_line_needs_a_home_signal_at_each_end_that_receives_trains():
    text = "\n".join(line for line in LINE.splitlines() if "at: 13+975" not in line)
    (problem,) = problems_in(text)
    assert problem.element == "Alba-Bra/1"
    assert "Give Bra a home signal" in problem.mend


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no 'key: value'"),
        ("- a\n- b", "no 'key: value'"),
        ("format: 1\nplant: x", "'stations' is missing"),
        ("a: [1, 2", "not valid YAML"),
        ("a: 1\n---\nb: 2", "several YAML documents"),
        ("a: *nowhere", "no anchor"),
        ("a: \x07", "control character"),
        ("a: " + "[" * 100 + "]" * 100, "nested deeper"),
        ("[a]: 1", "plain word"),
        ("```yaml\na: 1\n```", "Markdown fence"),
    ],
)
def test_a_file_that_is_no_plant(text, words):
    assert words in " ".join(problem.message for problem in problems_in(text))


def test_aliases_cannot_blow_a_small_file_up(monkeypatch):
    monkeypatch.setattr("consenso.base.files.document.MAX_VALUES", 10_000)
    rows = [f"k{n + 1}: &k{n + 1} [{', '.join([f'*k{n}'] * 9)}]" for n in range(9)]
    assert "more than 10,000 values" in problems_in("\n".join(["k0: &k0 x", *rows]))[0].message


WORDS = ["", "0", "1", "9999", "x", "[]", "{}", "[a]", "{a: b}", "buffer", "boundary", "I", "II"]
WORDS += ["01.toe", "02.normal", "up", "down", "Alba/I", "I.from", "Alba-Bra/1", "Alba", "11"]


@settings(max_examples=400)
@given(st.sampled_from([LINE, DOUBLE]), st.data())
def test_any_slip_gives_a_plant_or_a_message_and_never_a_traceback(text, data):
    body = text[text.index("format:") :]
    for _ in range(data.draw(st.integers(1, 3))):
        word = data.draw(st.sampled_from(list(re.finditer(r"[\w./+-]+", body))))
        body = body[: word.start()] + data.draw(st.sampled_from(WORDS)) + body[word.end() :]
    with contextlib.suppress(InvalidFile):
        plant = parse_plant(body)
        check_plant(plant)
        assert build_logic(plant).program.rungs
