"""DEG-6 and DEG-8 with a daemon at each station. Alba runs the line."""

import pytest

from consenso.logic.rules.build import build_linked
from support.plants import LINE, Desk


@pytest.fixture
def line():
    return Desk(LINE, lambda plant: build_linked(plant).logic)


@pytest.mark.parametrize("key", ["Alba-Bra/AllStop", "Bra/AllStop-Alba-Bra"])
@pytest.mark.parametrize(
    ("route", "signal"), [("Alba/S1-toBra", "Alba/S1"), ("Bra/S3-toAlba", "Bra/S3")]
)
def test_either_end_stops_the_signals_of_the_line(line, key, route, signal):
    line.command("SetRoute", route)
    line.run(30)
    assert not line.shows(signal, "AtStop")
    assert line.command("StopAll", key).accepted
    line.run(1)
    assert line.shows(signal, "AtStop")
    assert line.shows("Bra/AllStop-Alba-Bra", "AllStopped")
    assert line.command("SetRoute", route).rule == "DEG-8"
    assert line.command("Lift", key).accepted
    line.run(1)
    assert line.command("SetRoute", route).accepted


def test_a_departure_that_crosses_with_the_block_never_clears(line):
    block = line.request("Block", "Alba-Bra/1", Note="landslip")
    assert line.scan([block, line.request("SetRoute", "Bra/S3-toAlba")])[0].accepted
    for _ in range(40):
        line.run(1)
        assert line.shows("Bra/S3", "AtStop")
