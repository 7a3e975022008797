"""Hand points, derailers, sidings, axle counters, lamps, zones and headshunts."""

import pytest

from consenso import api
from consenso.engineering.tables.control_table import route_cells
from consenso.plant.checks import check_plant
from consenso.plant.model import parse_plant
from support.plants import edit, line_of, problems_in

TERMINUS = """\
format: 1
plant: terminus
speed: 60
stations:
  A:
    tcl: yes
    points: {01: {}, 02: {}, 05: {worked: hand}}
    derailers:
      D1: {track: goods, at: 35, worked: hand}
    tracks:
      entry: {to: 01.toe, sections: [21: 250, 101: 20]}
      I:     {from: 01.normal,  to: 02.normal,  sections: [101: 40, I: 300, 102: 40]}
      t0105: {from: 01.reverse, to: 05.toe,     sections: [101: 40, 105: 20]}
      II:    {from: 05.normal,  to: 02.reverse, sections: [105: 40, II: 240, 102: 40]}
      goods: {from: 05.reverse, to: buffer, siding: yes, sections: [105: 40, G: 150]}
      neck:  {from: 02.toe,     to: buffer, headshunt: yes, sections: [102: 20, N: 120]}
    signals:
      H:  {kind: home,     track: L/1, at: 1975, direction: up}
      S1: {kind: starting, track: I,  at: 65, direction: down}
      S2: {kind: starting, track: II, at: 65, direction: down}
      E1: {kind: dwarf, track: I,     at: 335, direction: up}
      N:  {kind: dwarf, track: neck,  at: 25,  direction: down}
      B:  {kind: dwarf, track: entry, at: 245, direction: up}
    zones:
      yard: {tracks: [t0105, II, goods]}
lines:
  L:
    tracks:
      1: {from: boundary, to: A/entry, sections: [L1: 1000, L2: 1000], axle_counters: [L1]}
    sidings:
      Cava: {track: 1, at: 500, direction: down, length: 200}
"""
MOTORS = ("05: {worked: hand}", "05: {}", "at: 35, worked: hand", "at: 35")
ZONE = "[t0105, II, goods]"
NO_ZONE = ("    zones:\n      yard: {tracks: [t0105, II, goods]}\n", "")
EXCHANGED = ("05.normal,", "05.r,", "05.reverse", "05.normal", "05.r,", "05.reverse,")


def table(*changes):
    routes = api.control_table(parse_plant(edit(TERMINUS, *changes)))
    return {route["id"].removeprefix("A/"): route for route in routes}


def findings(*changes):
    found = check_plant(parse_plant(edit(TERMINUS, *changes)))
    return [(f.rule, f.severity, f.element, f.message) for f in found]


def test_the_plant_has_nothing_to_remark():
    assert findings() == []


def test_no_route_runs_over_hand_points_reverse():
    assert "B-goods" not in table()
    assert "B-goods" not in table("05: {worked: hand}", "05: {}")
    assert table(*MOTORS)["B-goods"]["points"] == {
        "A/01": "reverse",
        "A/05": "reverse",
        "A/D1": "reverse",
    }


@pytest.mark.parametrize("changes", [(), MOTORS], ids=["by hand", "by motor"])
def test_a_derailer_on_the_rail_guards_the_flank(changes):
    assert table(*changes)["H-endII"]["flank"]["A/D1"] == "normal"


def test_without_the_derailer_nothing_holds_the_siding():
    found = findings("    derailers:\n      D1: {track: goods, at: 35, worked: hand}\n", "")
    assert [finding[:3] for finding in found] == [("RTE-3", "warning", "A/goods")]


def test_a_flank_asks_motor_points_to_turn_movements_aside_but_not_hand_points():
    assert table(*MOTORS, *EXCHANGED)["S1-entry"]["flank"].get("A/05") is None
    trailing = ("from: 01.reverse, to: 05.toe", "from: 01.reverse, to: 05.normal")
    trailing += ("II:    {from: 05.normal", "II:    {from: 05.toe", *NO_ZONE)
    assert table(*MOTORS, *trailing)["S1-entry"]["flank"]["A/05"] == "reverse"
    assert "A/05" not in table(*trailing)["S1-entry"]["flank"]


def test_the_table_names_keys_derailers_and_zones_only_where_they_apply():
    routes = table("01: {}", "01: {detected: no}")
    keys = ("keys_in", "derailers", "undetected_points", "zones")
    assert [routes["S2-entry"][key] for key in keys] == [
        ["A/05", "A/D1", "L/Cava"],
        ["A/D1"],
        ["A/01"],
        ["A/yard"],
    ]
    assert routes["E1-neck"].keys().isdisjoint(keys)
    plant = parse_plant(TERMINUS)
    (route,) = (route for ref, route in plant.routes.items() if ref.id == "S2-entry")
    cells = route_cells(plant, route, within="A")
    assert cells["points"] == ["05 normal (key in)", "01 reverse"]
    assert "D1 normal (derailer, key in) (Tcl)" in cells["flank"]
    assert cells["block"] == ["L/1 down", "key of L/Cava in"]


def test_arrivals_end_short_of_a_headshunt_at_the_dwarf_or_the_joint():
    routes = table()
    arrivals = {name: route for name, route in routes.items() if name.startswith("H-")}
    assert {name: route["length_m"] for name, route in arrivals.items()} == {
        "H-endI": 25 + 270 + 335,
        "H-endII": 25 + 270 + 60 + 280,
    }
    assert routes["H-endI"]["overlap"]["sections"] == ["A/102", "A/N"]
    assert routes["E1-neck"]["kind"] == "shunting"


def test_a_marker_of_the_user_s_own_is_kept():
    marker = "      M: {kind: marker, track: I, at: 300, direction: up}\n      E1:"
    assert {name for name in table("      E1:", marker) if name[0] == "H"} == {"H-M", "H-endII"}


def test_a_headshunt_that_is_not_named_so_keeps_its_routes_and_is_warned_of():
    changes = ("headshunt: yes, ", "", "      N:  {kind: dwarf", "      #")
    assert "H-neck" in table(*changes)
    assert any("'headshunt: yes'" in message for *_, message in findings(*changes))


@pytest.mark.parametrize(
    ("tracks", "sections", "inside", "boundary"),
    [
        (ZONE, ["105", "II", "G"], ["05", "D1"], {"01": "normal", "02": "normal"}),
        ("[I]", ["I"], [], {"01": "reverse", "02": "reverse"}),
        ("[goods]", ["G"], [], {"05": "normal", "D1": "normal"}),
        ("[I, neck]", ["I", "N"], [], {"01": "reverse", "02": "normal"}),
    ],
)
def test_a_zone_is_shut_off_by_its_boundary_points(tracks, sections, inside, boundary):
    (zone,) = parse_plant(edit(TERMINUS, ZONE, tracks)).zones.values()
    assert [ref.id for ref in zone.sections] == sections
    assert [ref.id for ref in zone.inside] == inside
    assert {ref.id: lie for ref, lie in zone.boundary.items()} == boundary


def test_a_zone_bars_the_routes_in_it_and_those_that_its_points_guard():
    barred = {name for name, route in table(ZONE, "[goods]").items() if "zones" in route}
    assert barred == set()
    barred = {name for name, route in table().items() if "zones" in route}
    assert {"H-endII", "N-S2", "S1-entry"} <= barred
    assert barred.isdisjoint({"E1-neck", "N-S1"})


@pytest.mark.parametrize(
    ("changes", "where", "words"),
    [
        (("at: 35,", "at: 90,"), "D1:", "lies in the section of no points"),
        (("track: goods", "track: good"), "D1:", "there is no track 'good'"),
        (("D1:", "01:"), "01: {track", "a set of points has the same id"),
        (("at: 35, worked: hand}", "at: 35}\n      D2: {track: goods, at: 9}"), "D2:", "already"),
        (("track: neck,  at: 25", "track: goods, at: 30"), "D1:", "signal N stands between"),
        (("05: {worked: hand}", "05: {worked: foot}"), "05:", "hand"),
        ((ZONE, "[neck]"), "yard:", "02 cannot be locked"),
        ((ZONE, "[II]"), "yard:", "05 cannot be locked"),
        ((ZONE, "[L/1]"), "yard:", "there is no track 'L/1'"),
        ((ZONE, "[goods]}\n      more: {tracks: [goods]"), "more:", "is in zone yard too"),
        (("at: 500,", "at: 2500,"), "Cava:", "2000 m long"),
        (("axle_counters: [L1]", "axle_counters: [L9]"), "1: {from: b", "no section 'L9'"),
        (("to: 01.toe,", "to: 01.toe, headshunt: yes,"), "entry:", "a buffer stop at one end"),
        (("      B: ", "      endI: "), "endI:", "needs this id"),
    ],
)
def test_a_mistake_is_named_at_its_line(changes, where, words):
    text = edit(TERMINUS, *changes)
    (problem,) = problems_in(text)
    assert words in str(problem)
    assert problem.line == line_of(text, where)


@pytest.mark.parametrize(
    ("changes", "finding"),
    [
        (("01: {}", "01: {detected: no}"), ("EQP-6", "warning", "A/01")),
        (("{worked: hand}", "{worked: hand, detected: no}"), ("EQP-6", "error", "A/05")),
        (
            (
                "01: {}",
                "01: {detected: no}",
                "speed: 60",
                "speed: 60\npractice: {points_travel: 10s}",
            ),
            ("EQP-6", "error", "A/01"),
        ),
        (("02: {}", "02: {worked: hand}", *NO_ZONE), ("EQP-1", "error", "A/02")),
        (("track: goods, at: 35, worked: hand", "track: I, at: 35"), ("EQP-2", "error", "A/D1")),
        (("at: 500,", "at: 1990,"), ("EQP-3", "error", "L/Cava")),
        (("axle_counters:", "no_track_circuit:"), ("EQP-3", "error", "L/Cava")),
        (("[L1]}", "[L1], axle_counts: [L1]}"), ("EQP-4", "error", "L/1")),
        (("[L1]}", "[L1], imbalance_detectors: [L1]}"), ("EQP-4", "error", "L/1")),
        (("kind: home,", "kind: home, lamps: yes, proved: no,"), ("EQP-5", "error", "A/H")),
        (("kind: home,", "kind: home, flashing: module,"), ("EQP-5", "error", "A/H")),
        (("N: 120]", "N: 120], no_track_circuit: N"), ("EQP-8", "warning", "A/neck")),
        (("[105: 40, G: 150]", "[105: 190]", ZONE, "[goods]"), ("DEG-7", "warning", "A/yard")),
    ],
)
def test_what_is_unsafe_or_unworkable_is_found(changes, finding):
    assert finding in [found[:3] for found in findings(*changes)]
