import functools
from html.parser import HTMLParser

import pytest

from consenso.api import control_table
from consenso.cli.main import main
from consenso.plant.model import parse_plant
from support.plants import BALLOON, ROOT, TWO_PATHS, Desk, edit
from support.station_plants import (
    CROSSOVER,
    JUNCTION,
    converging,
    crossed,
    cut,
    facing,
    opposing_dwarf,
)


@functools.cache
def table(text):
    return {route["id"]: route for route in control_table(parse_plant(text))}


def lies(points):
    return {name.split("/")[1]: lie for name, lie in points.items()}


def rule_between(text, one, other):
    """The rule by which two routes of station A conflict, or None. It must hold both ways."""
    forward, back = (
        table(text)[f"A/{a}"]["conflict_reasons"].get(f"A/{b}", {}).get("rule")
        for a, b in [(one, other), (other, one)]
    )
    assert forward == back
    return forward


@pytest.mark.parametrize(
    ("rule", "metres", "points"), [("ACE-2", 99, {"01": "normal"}), ("ACE-2", 101, {})]
)
def test_facing_points_are_locked_within_100_m(rule, metres, points):
    assert lies(table(facing(metres))["A/H-S"]["overlap"]["points"]) == points, rule


@pytest.mark.parametrize(("through", "lie"), [("yes", "normal"), ("no", "reverse")])
def test_facing_points_lead_to_the_exit_or_to_the_stub(through, lie):
    text = edit(facing(60), "11: 35]", f"11: 35], through: {through}")
    assert lies(table(text)["A/H-S"]["overlap"]["points"]) == {"01": lie}


def test_on_a_through_track_they_lead_to_the_exit_even_if_that_is_the_diverging_leg():
    text = edit(facing(60), "out:  {from: 01.normal", "out:  {from: 01.reverse")
    text = edit(text, "stub: {from: 01.reverse", "stub: {from: 01.normal")
    assert lies(table(text)["A/H-S"]["overlap"]["points"]) == {"01": "reverse"}


@pytest.mark.parametrize(("rule", "metres", "needed"), [("ACE-3", 99, True), ("ACE-3", 101, False)])
def test_a_track_circuit_is_needed_if_it_begins_within_100_m(rule, metres, needed):
    overlap = table(cut(metres))["A/H-S"]["overlap"]
    assert overlap["sections"] == ["A/11"] + ["A/1X"] * needed, rule


@pytest.mark.parametrize("metres", [149, 151, 900])
def test_a_cutting_movement_conflicts_at_any_distance(metres):
    assert rule_between(cut(metres), "H-S", "K-cross2") == "ACE-4"


def test_an_authorisation_lifts_the_conflict_at_151_m_and_not_at_149():
    entry = "H-S: {authorised: [K-cross2], reason: letter 12}"
    assert rule_between(cut(151, entry), "H-S", "K-cross2") is None
    assert rule_between(cut(151, entry), "S-out", "K-cross2") == "RTE-1"
    assert rule_between(cut(149, entry), "H-S", "K-cross2") == "ACE-4"


def test_parallel_arrivals_that_join_within_150_m_conflict():
    assert rule_between(converging(149), "H1-S1", "H2-S2") == "ACE-4"


def test_parallel_arrivals_that_join_beyond_150_m_need_an_authorisation():
    entry = "H1-S1: {authorised: [H2-S2], reason: letter 12}"
    assert rule_between(converging(151), "H1-S1", "H2-S2") == "ACE-4"
    assert rule_between(converging(151, entry), "H1-S1", "H2-S2") is None


@pytest.mark.parametrize(("at", "locked"), [(711, True), (709, False)])
def test_parallel_arrivals_lock_points_at_149_m_and_not_at_151(at, locked):
    route = table(edit(JUNCTION, "at: 695", f"at: {at}"))["Fossano/H1-E1"]
    assert ("21" in lies(route["overlap"]["points"])) is locked


@pytest.mark.parametrize(("metres", "rule"), [(99, "ACE-5"), (101, None)])
def test_a_move_toward_an_opposing_dwarf_conflicts_within_100_m(metres, rule):
    assert rule_between(opposing_dwarf(metres), "H-S", "D2-D1") == rule


def test_each_end_of_a_crossover_guards_the_other():
    routes = table(CROSSOVER)
    assert lies(routes["A/H1-e1"]["flank"]) == {"02": "normal"}
    assert lies(routes["A/H2-e2"]["flank"]) == {"01": "normal"}
    assert routes["A/H1-e1"]["tcl"] == ["A/02"]
    assert rule_between(CROSSOVER, "H1-e1", "H2-e2") is None


def test_a_route_over_a_crossover_is_guarded_by_the_other_track_s_signal():
    route = table(CROSSOVER)["A/H1-e2"]
    assert lies(route["points"]) == {"01": "reverse", "02": "reverse"}
    assert (route["flank"], route["flank_signals"]) == ({}, ["A/H2"])


@pytest.mark.parametrize(
    ("junction", "turning"),
    [
        ("diamonds: [X]", set()),
        ("slips: {X: {kind: single}}", {"A/H1-e2"}),
        ("slips: [X]", {"A/H1-e2", "A/H2-e1"}),
    ],
)
def test_the_roads_over_a_diamond_or_slip_all_conflict(junction, turning):
    routes = table(crossed(junction))
    assert set(routes) == {"A/H1-e1", "A/H2-e2"} | turning
    for name, route in routes.items():
        assert set(route["conflicts"]) == set(routes) - {name}
        assert set(route["flank_signals"]) == {"A/H1", "A/H2"} - {route["origin"]}
        assert route["speed_kmh"] == (30 if name in turning else None)


def test_each_machine_of_a_slip_lies_for_the_leg_of_its_side():
    assert {name: lies(one["points"]) for name, one in table(crossed("slips: [X]")).items()} == {
        "A/H1-e1": {"Xa": "normal", "Xb": "normal"},
        "A/H1-e2": {"Xa": "normal", "Xb": "reverse"},
        "A/H2-e1": {"Xa": "reverse", "Xb": "normal"},
        "A/H2-e2": {"Xa": "reverse", "Xb": "reverse"},
    }


@pytest.mark.parametrize(
    ("route", "flank"),
    [
        ("W1-westOdd", {"02": "normal", "04": "normal"}),
        ("E2-eastEven", {"21": "normal", "25": "normal", "26": "normal", "28": "normal"}),
        ("E4-toCuneo", {"09": "reverse", "23b": "normal", "27a": "normal"}),
    ],
)
def test_flanks_are_found_beyond_diamonds_and_slips(route, flank):
    assert lies(table(JUNCTION)[f"Fossano/{route}"]["flank"]) == flank


def test_points_that_guard_the_overlap_lead_to_their_stub_and_get_no_tcl():
    routes = table(JUNCTION)
    assert routes["Fossano/H1-E1"]["flank"]["Fossano/10"] == "normal"
    assert "Fossano/10" not in routes["Fossano/H1-E1"]["tcl"]
    assert "Fossano/10" in routes["Fossano/E1-eastOdd"]["tcl"]


def test_routes_that_need_points_in_opposite_ways_conflict():
    def needs(route):
        return {
            *route["points"].items(),
            *route["flank"].items(),
            *route["overlap"]["points"].items(),
        }

    routes = table(JUNCTION)
    for name, route in routes.items():
        assert len(dict(needs(route))) == len(needs(route)), name
        for other in routes.keys() - {name, *route["conflicts"]}:
            both = needs(route) | needs(routes[other])
            assert len(dict(both)) == len(both), (name, other)


def test_a_flank_signal_starts_no_compatible_route_over_the_guarded_track():
    routes = table(JUNCTION)
    for name, route in routes.items():
        for other, second in routes.items():
            if second["origin"] in route["flank_signals"]:
                assert other in route["conflicts"], (name, other)


def test_a_reversing_loop_s_overlap_comes_back_to_the_points_of_its_own_route():
    text = edit(BALLOON, "at: 800", "at: 915")
    route = table(text)["A/H-S"]
    assert lies(route["points"]) == {"01": "normal"}
    assert lies(route["overlap"]["points"]).get("01") != "reverse"
    assert rule_between(text, "H-S", "S-stem") == "RTE-1"


def test_two_paths_between_the_same_signals_conflict_and_share_an_overlap():
    direct, bypass = (table(TWO_PATHS)[f"A/{name}"] for name in ("H-S1", "H-S1-via-01-02"))
    assert direct["overlap"] == bypass["overlap"]
    assert (direct["speed_kmh"], bypass["speed_kmh"]) == (None, 30)
    assert rule_between(TWO_PATHS, "H-S1", "H-S1-via-01-02") == "RTE-1"


def test_no_train_route_enters_a_siding():
    kinds = {one["kind"] for one in table(JUNCTION).values() if "Fossano/131" in one["sections"]}
    assert kinds == {"shunting"}


def test_a_block_post_can_be_one_track_with_a_home_signal_each_way():
    text = (ROOT / "config/scenarios/plants/block-post.yaml").read_text(encoding="utf-8")
    assert "I: {sections: [1: 100]}" in text
    assert Desk(text).shows("Posto/H1", "AtStop")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_the_html_table_keeps_names_and_reasons_as_text(tmp_path, capsys):
    reason = "<script>alert(1)</script> &amp; more"
    text = converging(200, f"S1-out: {{conflicts: [H2-S2], reason: '{reason}'}}")
    text = edit(text, "H2-S2]", "H2-S2, H1-S1]", "  A:", "  <img>:", "32: 400", "<blink>: 400")
    (path := tmp_path / "plant.yaml").write_text(text, encoding="utf-8")
    assert main(["table", "--html", str(path)]) == 0
    page = Page(capsys.readouterr().out)
    assert page.tags.isdisjoint({"script", "img", "blink"})
    assert all(words in page.text for words in (reason, "<img>", "<blink>"))
