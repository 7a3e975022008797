"""EQP-9: a route with several overlaps."""

import pytest

from consenso import api
from consenso.plant.checks import check_plant
from consenso.plant.model import parse_plant
from support.plants import ROOT, edit, line_of, problems_in
from support.swings import SWING

BOTH = "[{01: normal}, {01: reverse}]"


def arrival(text):
    return next(route for route in api.control_table(parse_plant(text)) if "H-S1" in route["id"])


def test_the_route_keeps_only_what_its_overlaps_share():
    route = arrival(SWING)
    assert route["overlap"] == {"sections": ["Bivio/101"], "points": {}, "length_m": 100}
    assert (route["flank"], route["conflicts"]) == ({}, [])


@pytest.mark.parametrize(("number", "lie"), [(0, "normal"), (1, "reverse")])
def test_each_overlap_locks_and_excludes_what_it_would_as_the_only_one(number, lie):
    alone = arrival(edit(SWING, f"overlaps: {BOTH}", f"overlap_points: {{01: {lie}}}"))
    guards = {key: alone[key] for key in ("flank", "flank_signals", "conflicts")}
    assert alone["conflicts"]
    assert arrival(SWING)["overlaps"][number] == alone["overlap"] | guards


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ((BOTH, "[{01: normal}]"), "between 2 to 4 ways"),
        ((BOTH, "[{01: normal}, {}]"), "overlaps 1 and 2 are the same"),
        ((BOTH, "[{01: normal}, {09: reverse}]"), "cannot run over points 09 reverse"),
        ((BOTH, f"{BOTH}, overlap_points: {{01: normal}}"), "both 'overlaps' and"),
        ((BOTH, f"{BOTH}, overlap: 10"), "Only facing points within the overlap"),
        (("[01, 02, 03]", "{01: {worked: hand}, 02: {}, 03: {}}"), "hand points normal only"),
        ((f"H-S1: {{overlaps: {BOTH}", "S1-east: {overlaps: [{}, {}]"), "only an arrival"),
    ],
)
def test_a_mistake_is_named_at_its_line(changes, words):
    text = edit(SWING, *changes)
    problem = problems_in(text)[0]
    assert words in str(problem)
    assert problem.line == line_of(text, "overlaps:")


def test_an_overlap_that_swings_must_stay_out_of_the_block():
    text = (ROOT / "config" / "branch.yaml").read_text(encoding="utf-8")
    found = check_plant(parse_plant(edit(text, "H1-S1: {", "H1-S1: {overlap: 300, ")))
    assert [(f.severity, f.element) for f in found if f.rule == "EQP-9"] == [
        ("error", "Ceva/H1-S1")
    ]
