import pytest

from consenso.plant.model import parse_plant
from support.plants import BALLOON, DOUBLE, LINE, OVAL, TWO_PATHS, edit


def routes_of(text):
    return {str(ref): route for ref, route in parse_plant(text).routes.items()}


def conflicts_of(text):
    conflicts = parse_plant(text).conflicts
    return {str(ref): {str(one.other) for one in own} for ref, own in conflicts.items()}


def ids(refs):
    return [ref.id for ref in refs]


def lies(points):
    return {ref.id: lie for ref, lie in points.items()}


def with_routes(text):
    return edit(LINE, "    modules:", f"    routes:\n      {text}\n    modules:")


def test_a_passing_loop_has_four_arrivals_and_four_departures():
    assert {name for name in routes_of(LINE) if name.startswith("Alba/")} == {
        f"Alba/{id_}"
        for id_ in [
            "H1-S1",
            "H1-S2",
            "H2-S3",
            "H2-S4",
            "S1-toBra",
            "S2-toBra",
            "S3-west",
            "S4-west",
        ]
    }


def test_an_arrival_into_the_loop():
    route = routes_of(LINE)["Bra/H1-S2"]
    assert ids(route.sections) == ["11", "II"]
    assert lies(route.points) == {"01": "reverse"}
    assert (ids(route.overlap.sections), lies(route.overlap.points)) == (["12"], {"02": "reverse"})
    assert ids(route.approach) == ["L3", "L2"]
    assert route.length == 25 + 150 + 425


def test_conflicts_of_an_arrival_and_of_a_departure():
    conflicts = conflicts_of(LINE)
    assert conflicts["Alba/H1-S1"] == {
        f"Alba/{id_}" for id_ in ("H1-S2", "H2-S3", "H2-S4", "S2-toBra", "S3-west", "S4-west")
    }
    assert {"Bra/S3-toAlba", "Bra/S4-toAlba"} < conflicts["Alba/S1-toBra"]
    assert conflicts["Alba/S1-toBra"].isdisjoint({"Alba/S4-west", "Alba/H1-S1", "Bra/H1-S1"})


@pytest.mark.parametrize("text", [LINE, DOUBLE, OVAL, TWO_PATHS, BALLOON])
def test_conflicts_are_mutual_and_cover_every_shared_section(text):
    routes, conflicts = routes_of(text), conflicts_of(text)
    for name, route in routes.items():
        for other_name, other in routes.items():
            assert (other_name in conflicts[name]) == (name in conflicts[other_name])
            if name != other_name and set(route.sections) & set(other.sections):
                assert other_name in conflicts[name]


@pytest.mark.parametrize(("at", "locked"), [(401, True), (399, False)])
def test_the_overlap_takes_points_at_99_m_and_not_at_101(at, locked):
    text = edit(LINE, "track: I,          at: 425", f"track: I, at: {at}")
    assert bool(routes_of(text)["Alba/H1-S1"].overlap.points) is locked


@pytest.mark.parametrize(("at", "sections"), [(351, ["12"]), (349, [])])
def test_the_overlap_takes_a_section_at_99_m_and_not_at_101(at, sections):
    text = edit(LINE, "track: I,          at: 425", f"track: I, at: {at}")
    assert ids(routes_of(text)["Alba/H1-S1"].overlap.sections) == sections


def test_no_route_leads_against_the_traffic_of_a_line():
    from_s2 = [name for name in routes_of(DOUBLE) if name.startswith("Cantù/S2")]
    assert from_s2 == ["Cantù/S2-toMariano"]
    assert lies(routes_of(DOUBLE)[from_s2[0]].points) == {"02": "reverse", "01": "reverse"}


def test_a_route_into_a_stub_ends_at_its_buffer_stop():
    route = routes_of(DOUBLE)["Cantù/H1-stub"]
    assert (ids(route.sections), route.ends_in_berth) == (["11", "III"], True)


def test_a_second_path_between_two_signals_gets_its_own_id():
    routes = routes_of(TWO_PATHS)
    assert ids(routes["A/H-S1"].sections) == ["11", "M", "12", "I"]
    assert ids(routes["A/H-S1-via-01-02"].sections) == ["11", "B", "12", "I"]


def test_a_reversing_loop_gives_a_way_in_and_a_way_out():
    routes = routes_of(BALLOON)
    assert {name: lies(route.points) for name, route in routes.items()} == {
        "A/H-S": {"01": "normal"},
        "A/S-stem": {"01": "reverse"},
    }


def test_a_closed_circuit():
    assert {name: ids(route.sections) for name, route in routes_of(OVAL).items()} == {
        "A/S1-S2": ["3", "4"],
        "A/S2-S1": ["1", "2"],
    }


def test_no_route_comes_round_to_the_section_in_which_its_train_waits():
    other = "      S2: {kind: starting, track: far,  at: 480, direction: up}\n"
    assert parse_plant(edit(OVAL, other, "")).routes == {}


def test_a_track_may_be_written_either_way_round():
    text = edit(
        LINE,
        "west:  {from: boundary,   to: 01.toe,     sections: [10: 600, 11: 150]}",
        "west: {from: 01.toe, to: boundary, sections: [11: 150, 10: 600]}",
        "at: 575,    direction: up",
        "at: 175, direction: down",
    )
    assert routes_of(text) == routes_of(LINE)


def test_a_disabled_route_is_gone_from_the_table_and_from_the_conflicts():
    conflicts = conflicts_of(with_routes("H1-S2: {disabled: yes}"))
    assert "Alba/H1-S2" not in {*conflicts, *(name for own in conflicts.values() for name in own)}


def test_a_conflict_can_be_added_or_removed_and_holds_both_ways():
    added = conflicts_of(with_routes("S1-toBra: {conflicts: [S4-west]}"))
    assert "Alba/S1-toBra" in added["Alba/S4-west"]
    removed = conflicts_of(with_routes("H1-S1: {compatible: [S2-toBra], reason: a trial}"))
    assert "Alba/H1-S1" not in removed["Alba/S2-toBra"]


def test_an_overlap_can_be_lengthened_and_led_over_facing_points():
    text = edit(
        TWO_PATHS,
        "    signals:",
        "    routes:\n      H0-H: {overlap: 200, overlap_points: {01: reverse}}\n    signals:\n"
        "      H0: {kind: home, track: in, at: 75, direction: up}",
        "[10: 500,",
        "[9: 100, 10: 400,",
    )
    overlap = routes_of(text)["A/H0-H"].overlap
    assert (ids(overlap.sections), lies(overlap.points)) == (["11", "B"], {"01": "reverse"})
    assert conflicts_of(text)["A/H0-H"] == {"A/H-S1"}
