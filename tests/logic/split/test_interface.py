"""What two neighbours must agree on, when only one has taken a change."""

import pytest

from consenso.logic.rules.build import build_unaddressed
from consenso.plant.areas import share
from consenso.plant.model import parse_plant
from support.plants import LINE, edit
from support.versions import LONGER_WARNING, NEW_CROSSING, RENAMED_POINTS, SIDING, at_bra

pytestmark = pytest.mark.computes

BAY_AT_BRA = at_bra(
    "{from: Alba-Bra/1, to: 01.toe,     sections: [11: 150]}",
    "{from: Alba-Bra/1, to: 03.toe, sections: [11: 100]}\n"
    "      on: {from: 03.normal, to: 01.toe, sections: [11: 50]}\n"
    "      bay: {from: 03.reverse, to: buffer, sections: [11: 50, III: 400]}",
    "02: {speed: 60}\n",
    "02: {speed: 60}\n      03: {speed: 60}\n",
    "      S4:",
    "      S5: {kind: starting, track: bay, at: 75, direction: down}\n      S4:",
)
BAY_AT_ALBA = edit(
    LINE.replace("02: {speed: 60}\n", "02: {speed: 60}\n      03: {speed: 60}\n", 1),
    "{from: 02.toe,     to: Alba-Bra/1, sections: [12: 150]}",
    "{from: 03.toe, to: Alba-Bra/1, sections: [12: 100]}\n"
    "      on: {from: 02.toe, to: 03.normal, sections: [12: 50]}\n"
    "      bay: {from: buffer, to: 03.reverse, sections: [III: 400, 12: 50]}",
    "      H2: {kind: home,     track: Alba-Bra/1",
    "      S5: {kind: starting, track: bay, at: 375, direction: up}\n"
    "      H2: {kind: home,     track: Alba-Bra/1",
)


def interface(text, station):
    (end,) = build_unaddressed(share(parse_plant(text), station)).links.values()
    return end.interface


@pytest.mark.parametrize(
    ("text", "station", "agrees"),
    [
        pytest.param(SIDING, "Bra", True, id="a siding"),
        pytest.param(BAY_AT_BRA, "Bra", True, id="new arrivals and departures at the far end"),
        pytest.param(BAY_AT_ALBA, "Alba", True, id="and at the end that runs the line"),
        pytest.param(RENAMED_POINTS, "Bra", True, id="other points"),
        pytest.param(LONGER_WARNING, "Alba", True, id="a crossing's time"),
        pytest.param(NEW_CROSSING, "Alba", False, id="a crossing"),
        pytest.param(at_bra("L3: 700", "L3: 300, L4: 400"), "Bra", False, id="a section"),
    ],
)
def test_only_a_change_to_the_line_parts_two_neighbours(text, station, agrees):
    neighbour = "Alba" if station == "Bra" else "Bra"
    assert (interface(text, station) == interface(LINE, neighbour)) is agrees
