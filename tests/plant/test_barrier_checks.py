"""Design checks, keys and timetable entries of automatic full barriers (September 1991)."""

import json

import pytest

from consenso.base.names import Kind
from consenso.cli.main import main
from consenso.plant.checks import check_plant
from consenso.plant.model import parse_plant
from support.barrier_plants import BLOCK, DISTANT, OWN, STARTING, TV, plant
from support.plants import Desk, edit

KINDS = [OWN, STARTING, BLOCK, DISTANT]
ON_EITHER = [{STARTING}, {DISTANT, STARTING}, {BLOCK}, {BLOCK, STARTING}]
ON_SINGLE = [{OWN}, {OWN, STARTING}]


def findings(text):
    found = check_plant(parse_plant(text))
    return {(one.rule, one.severity) for one in found if one.rule.startswith("PLA")}


def keys(text, name):
    refs = [ref for ref in Desk(text).logic.elements if ref.kind is Kind.KEYS]
    return {str(ref) for ref in refs if f"/{name}-" in str(ref)}


def commands(text, name):
    elements = Desk(text).logic.elements
    return {command for ref in elements if str(ref) == name for command in elements[ref].commands}


@pytest.fixture
def check(tmp_path, capsys):
    def check(text):
        (tmp_path / "plant.yaml").write_text(text, encoding="utf-8")
        status = main(["check", str(tmp_path / "plant.yaml"), "--json"])
        return status, json.loads(capsys.readouterr().out)

    return check


def test_each_side_needs_a_signal():
    text = edit(plant(), "      S1: {kind: starting, track: I,   at: 175,  direction: down}\n", "")
    assert findings(edit(text, "to: B/I,", "to: B/I, traffic: up,")) == set()
    assert ("PLA-2", "error") in findings(edit(text, "to: buffer", "to: boundary"))


@pytest.mark.parametrize(("at", "expected"), [(2990, {("PLA-2", "error")}), (3030, set())])
def test_a_section_begins_between_the_signal_and_the_road(at, expected):
    assert findings(plant(OWN, OWN, crossings=[f"{{at: {at}}}"])) == expected


def test_the_line_needs_track_circuits():
    text = plant(extra="block: manual")
    assert findings(text) == set()
    assert findings(edit(text, "km:", "no_track_circuit: [a3], km:")) == {("PLA-3", "error")}


@pytest.mark.parametrize("line", ["single", "double", "reversible"])
@pytest.mark.parametrize("down", KINDS)
@pytest.mark.parametrize("up", KINDS)
def test_only_the_pairs_that_the_circular_lists_are_allowed(up, down, line):
    listed = {up, down} in ON_EITHER + (ON_SINGLE if line == "single" else [])
    assert findings(plant(up, down, line=line)) == (set() if listed else {("PLA-4", "error")})


@pytest.mark.parametrize(("kind", "expected"), [(OWN, {("PLA-4", "error")}), (BLOCK, set())])
def test_a_crossing_signal_needs_a_crossing(kind, expected):
    assert findings(plant(kind, crossings=[])) == expected


def test_the_home_signal_must_follow_a_crossing_distant():
    between = "      P: {kind: block, track: 1, at: 7475, direction: up}\n    crossings:"
    assert findings(edit(plant(DISTANT), "    crossings:", between)) == {("PLA-4", "error")}


@pytest.mark.parametrize("kind", [OWN, STARTING])
@pytest.mark.parametrize(
    ("places", "allowed"),
    [
        ([3100, 3200, 3300, 3400], True),
        ([3100, 3200, 3300, 3400, 3500], False),
        ([3100, 5100], True),
        ([5101, 3100], False),
        ([3100, 4100, 5101], False),
    ],
)
def test_a_group_is_at_most_four_crossings_in_2000_m(kind, places, allowed):
    text = plant(kind, kind, crossings=[f"{{at: {at}}}" for at in places])
    assert findings(text) == (set() if allowed else {("PLA-5", "error")})


def test_a_second_group_splits_a_consent_but_not_a_crossing_signal():
    crossings = ["{at: 3100}", "{at: 5500, group: far}"]
    assert findings(plant(crossings=crossings)) == set()
    assert findings(plant(OWN, OWN, crossings=crossings)) == {("PLA-5", "error")}


def test_the_panel_is_for_crossings_with_no_lever():
    text = plant(crossings=["{at: 4000, manual_working: yes, attendance_panel: yes}"])
    assert findings(text) == {("PLA-14", "error")}
    assert findings(edit(text, "working: yes", "working: no")) == set()
    assert findings(edit(text, "panel: yes", "panel: no")) == set()


@pytest.mark.parametrize(
    ("tv", "allowed"), [("A", 1), ("B", 1), ("A, B", 1), ("C", 0), ("A, C", 0)]
)
def test_the_monitor_is_in_a_station_of_the_line(tv, allowed):
    elsewhere = "  C:\n    tracks: {I: {from: buffer, to: buffer, sections: [I: 300]}}\nlines:"
    text = edit(plant(crossings=[TV]), "tv: [A]", f"tv: [{tv}]", "lines:", elsewhere)
    assert findings(text) == (set() if allowed else {("PLA-16", "error")})


@pytest.mark.parametrize(
    ("up", "down", "line", "allowed"),
    [
        (OWN, OWN, "single", False),  # §1a
        (STARTING, STARTING, "single", True),  # §1b
        (STARTING, STARTING, "double", True),
        (OWN, STARTING, "single", True),  # §1c
        (DISTANT, STARTING, "single", False),  # §1d
        (BLOCK, BLOCK, "double", True),  # §2a
        (BLOCK, STARTING, "reversible", True),  # §2b
        (DISTANT, STARTING, "double", True),  # §2c
    ],
)
def test_tv_is_for_some_kinds_of_protection(up, down, line, allowed):
    text = plant(up, down, line=line, crossings=[TV])
    assert findings(text) == (set() if allowed else {("PLA-18", "warning")})


def test_tv_is_not_for_a_line_under_ctc():
    assert findings(plant(crossings=[TV], extra="remote_controlled: yes")) == {
        ("PLA-18", "warning")
    }


def test_tv_needs_the_lever_or_the_panel():
    assert findings(plant(crossings=["{at: 4000, tv: [A]}"])) == {("PLA-18", "warning")}
    assert findings(plant(crossings=["{at: 4000, tv: [A], manual_working: yes}"])) == set()


def test_check_fails_on_an_error_and_passes_a_warning(check):
    for text, status, rule in [
        (plant(OWN, BLOCK), 1, "PLA-4"),
        (plant(OWN, OWN, crossings=[TV]), 0, "PLA-18"),
    ]:
        actual, report = check(text)
        named = [(one["rule"], one["element"]) for one in report["findings"]]
        assert (actual, named) == (status, [(rule, "L/PL1")])


EVERY_END = {"A/%s-I", "A/%s-II", "B/%s-I", "B/%s-II"}
BOTH_MONITORS = [edit(TV, "[A]", "[A, B]")]


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("EcsPLL", {}, {"A/%s-I", "B/%s-I"}),
        ("EcsPLL", {"up": OWN}, {"B/%s-I"}),
        ("EcsPLL", {"up": BLOCK, "down": BLOCK}, set()),
        ("EcsPLL", {"line": "double"}, {"A/%s-I", "B/%s-II"}),
        ("EcsPLL", {"line": "reversible"}, EVERY_END),
        ("EcsPLL", {"extra": "remote_controlled: yes"}, set()),
        ("T1PLL", {"extra": "control: B"}, {"B/%s-I"}),
        ("T1PLL", {"line": "double"}, EVERY_END),
        ("T1PLL", {"line": "reversible"}, set()),
        ("T1PLL", {"crossings": []}, set()),
        ("OutOfService", {"line": "reversible"}, EVERY_END),
        ("OutOfService", {"line": "double"}, set()),
        ("WrongLine", {}, set()),
        ("WrongLine", {"line": "double"}, EVERY_END),
        ("CsTV", {}, set()),
        ("CsTV", {"crossings": [TV]}, {"A/%s-I-PL1"}),
        ("CsTV", {"crossings": BOTH_MONITORS}, {"A/%s-I-PL1", "B/%s-I-PL1"}),
        ("GTV", {"crossings": [TV]}, {"A/%s-I-PL1"}),
        ("GTV", {"crossings": [TV], "up": OWN}, set()),
        ("GTV", {"crossings": BOTH_MONITORS}, set()),
        ("ETV", {"crossings": [TV]}, {"B/%s-I-PL1"}),
        ("ETV", {"crossings": [TV], "down": OWN}, set()),
        ("ETV", {"crossings": BOTH_MONITORS}, set()),
        ("TexTV", {"crossings": [TV], "up": BLOCK, "down": BLOCK}, {"A/%s-I-PL1"}),
        ("TexTV", {"crossings": BOTH_MONITORS}, {"A/%s-I-PL1", "B/%s-I-PL1"}),
    ],
)
def test_keys_exist_only_where_the_circular_provides_them(name, options, expected):
    assert keys(plant(**options), name) == {key % name for key in expected}


def test_only_a_track_worked_one_way_has_closing_keys_and_in_both_stations():
    assert "CloseCrossings" in commands(plant(line="double"), "B/WrongLine-I")
    assert "CloseCrossings" in commands(plant(line="double"), "A/WrongLine-I")
    assert commands(plant(line="reversible"), "B/WrongLine-I") == {
        "SendAgainstDirection",
        "EndMovement",
    }


def test_an_automatic_only_crossing_offers_an_attendant_nothing():
    offers = {"AttendByIndications", "AuthoriseManual"}
    for option, expected in [
        ("", set()),
        (", attendance_panel: yes", {"AttendByIndications"}),
        (", manual_working: yes", {"AuthoriseManual"}),
    ]:
        assert commands(plant(crossings=[f"{{at: 4000{option}}}"]), "L/PL1") & offers == expected


@pytest.mark.parametrize("lever", ["no", "yes"])
@pytest.mark.parametrize(
    ("up", "down", "expected"),
    [
        (STARTING, STARTING, [("Segn. partenza A", None), ("Segn. partenza B", None)]),
        (OWN, OWN, [("Segn. Km 12+975", "Km 11+500"), ("Segn. Km 16+025", "Km 17+500")]),
        (BLOCK, BLOCK, [("Segn. X1up", "Km 11+500"), ("Segn. X1down", "Km 17+500")]),
        (DISTANT, STARTING, [("Segn. avviso B", None), ("Segn. partenza B", None)]),
    ],
)
def test_the_timetable_entries_of_pla_19(check, up, down, expected, lever):
    _, report = check(plant(up, down, crossings=[f"{{at: 4050, manual_working: {lever}}}"]))
    entries = report["crossings"][0]["timetable"]
    assert {(one["place"], one["position"]) for one in entries} == {("P.L.A.", "Km 14+050")}
    assert [(one["protection"], one["command_point"]) for one in entries] == expected, "PLA-19"


@pytest.mark.parametrize(("metres", "point"), [(1475, "Km 11+500"), (1476, "Km 10+000")])
def test_the_command_point_is_moved_back_to_a_joint(check, metres, point):
    _, report = check(edit(plant(OWN), "at: 2975", f"at: 2975, command: {metres}"))
    assert report["crossings"][0]["timetable"][0]["command_point"] == point, "PLA-19"


def test_an_attended_crossing_is_no_pla_in_the_timetable(check):
    _, report = check(plant(crossings=["{at: 4000, working: attended}"]))
    assert report["crossings"][0]["timetable"] == [], "PLA-19"
