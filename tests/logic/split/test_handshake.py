"""One program for each station, over links that stall and are cut. Alba runs the line."""

import pytest

from consenso.base.wording import say
from consenso.logic.rules.build import build_linked
from support.plants import LINE, ROOT, Desk

pytestmark = pytest.mark.computes

BARRIERS = (ROOT / "config" / "barriers.yaml").read_text(encoding="utf-8")


class Stations(Desk):
    def __init__(self, text=LINE):
        def build(plant):
            self.joined = build_linked(plant)
            return self.joined.logic

        super().__init__(text, build)

    def link(self, sender, *, cut=False, stalled=False):
        for channel in self.joined.channels:
            if channel.sender == sender:
                self.force(channel.cut.slot, cut)
                self.force(channel.stalls[-1].slot, stalled)

    def clear(self, *signals):
        return [not self.shows(signal, "AtStop") for signal in signals]


@pytest.mark.parametrize("lead", range(-4, 5))
def test_of_two_stations_that_ask_at_about_the_same_time_exactly_one_gets_the_line(lead):
    line = Stations()
    first, second = ("Bra/S3-toAlba", "Alba/S1-toBra")[:: 1 if lead < 0 else -1]
    if lead:
        line.command("SetRoute", first)
        line.run((abs(lead) - 1) * 0.05)
        line.command("SetRoute", second)
    else:
        line.scan([line.request("SetRoute", first), line.request("SetRoute", second)])
    line.run(30)
    assert sum(line.clear("Alba/S1", "Bra/S3")) == 1


def test_a_refused_departure_does_not_clear_when_the_line_comes_free():
    line = Stations()
    line.scan([line.request("SetRoute", one) for one in ("Alba/S1-toBra", "Bra/S3-toAlba")])
    line.run(1)
    line.command("Cancel", "Alba/S1-toBra")
    line.run(30)
    assert (line.clear("Bra/S3"), line.shows("Alba-Bra/1", "Direction")) == ([False], "Up")
    assert line.command("SetRoute", "Bra/S3-toAlba").accepted
    line.run(1)
    assert (line.clear("Bra/S3"), line.shows("Alba-Bra/1", "Direction")) == ([True], "Down")


def test_an_old_grant_does_not_serve_a_new_request():
    line = Stations()
    line.command("SetRoute", "Bra/S3-toAlba")
    line.run(20)
    assert line.clear("Bra/S3") == [True]
    line.link("Alba", stalled=True)
    line.command("Cancel", "Bra/S3-toAlba")
    line.run(1)
    assert line.command("SetRoute", "Alba/S1-toBra").accepted
    # Bra still hears that the line is its own, and that the barriers are down.
    assert line.command("SetRoute", "Bra/S3-toAlba").accepted
    line.run(30)
    assert line.clear("Alba/S1", "Bra/S3") == [True, False]
    line.link("Alba")
    line.run(5)
    assert line.clear("Bra/S3") == [False]


@pytest.mark.parametrize("sender", ["Alba", "Bra"])
def test_a_cut_either_way_puts_the_far_signal_to_stop_and_keeps_the_barriers_down(sender):
    line = Stations()
    line.command("SetRoute", "Bra/S3-toAlba")
    line.run(20)
    line.link(sender, cut=True)
    line.run(0.3)
    # A daemon that hears nothing sends back no fresh stamp, so the other way is soon lost too.
    if sender == "Bra":
        line.link("Alba", cut=True)
        line.run(0.1)
    assert line.shows("Bra/S3", "AtStop")
    refusal = line.command("SetRoute", "Bra/S3-toAlba")
    assert "link between Alba and Bra is lost" in say(refusal.reason)
    line.command("Cancel", "Bra/S3-toAlba")
    line.link("Bra", cut=True)
    line.run(60)
    assert line.shows("Alba-Bra/PL3", "State") == "Closed"
    assert line.command("SetRoute", "Alba/S1-toBra").rule == "GEN-1"


def test_both_stations_can_receive_a_train_while_their_link_is_lost():
    line = Stations()
    line.link("Alba", cut=True)
    line.link("Bra", cut=True)
    line.run(1)
    assert line.command("SetRoute", "Alba/H2-S3").accepted
    assert line.command("SetRoute", "Bra/H1-S1").accepted
    line.run(10)
    assert line.clear("Alba/H2", "Bra/H1") == [True, True]


def test_a_train_that_leaves_while_nothing_gets_through_is_still_announced():
    line = Stations()
    line.instruct(train="R", at="Bra/S3")
    line.command("SetRoute", "Bra/S3-toAlba")
    line.run(17.5)
    line.link("Bra", stalled=True)
    line.run(45)
    assert line.shows("Bra/S3-toAlba", "State") == "Free"
    line.link("Bra")
    line.run(1)
    assert line.shows("Alba-Bra/PL1", "Announced")
    line.command("SetRoute", "Alba/H2-S3")
    line.run(150)
    assert line.world.hazards == []
    # The news came after the train had passed PL3, which therefore waits for T1 PLL.
    assert [line.shows(f"Alba-Bra/PL{n}", "Open") for n in (1, 2, 3)] == [True, True, False]


def test_ecs_pll_at_the_far_station_excludes_the_barriers_and_not_the_grant():
    line = Stations()
    line.instruct(fault="jammed", on="Alba-Bra/PL2")
    line.link("Bra", stalled=True)
    line.command("SetRoute", "Bra/S3-toAlba")
    line.command("Unseal", "Bra/EcsPLL-toAlba")
    assert line.command("EcsPLL", "Bra/EcsPLL-toAlba", OnSightOrder=True, Reason="x").accepted
    line.run(30)
    assert "is not granted by Alba" in line.shows("Bra/S3", "Reason")
    line.link("Bra")
    line.run(1)
    assert line.clear("Bra/S3") == [True]


def test_the_tv_consent_of_a_far_station_reaches_the_line_and_comes_back():
    line = Stations(BARRIERS)
    line.command("SetRoute", "Alice/S1-I")
    line.run(30)
    assert "has no TV consent" in line.shows("Alice/S1", "Reason")
    assert line.shows("Alice/CsTV-I.to-PL1", "Lamp") == "FlashingWhite"
    assert line.command("CsTV", "Alice/CsTV-I.to-PL1", CrossingClear=True).accepted
    line.run(1)
    assert (line.clear("Alice/S1"), line.shows("Alice/CsTV-I.to-PL1", "Lamp")) == ([True], "White")
