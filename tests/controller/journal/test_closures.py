"""A crossing's figures against what is seen at the road, from the start and over restarts."""

import pytest

from consenso.assurance.scenario.bench import PERIOD_S
from consenso.base.names import Kind, Ref
from consenso.gateway.figures import FIGURES, REFRESH_NS
from support.fed import FedDesk
from support.plants import SHORT

CROSSING = Ref("A-B", Kind.CROSSINGS, "PL")


class WatchedDesk(FedDesk):
    def __init__(self, folder):
        self.closures, self._was_open = [], True
        super().__init__(SHORT, folder)

    def scan(self, requests=()):
        verdicts = super().scan(requests)
        is_open = self.shows("A-B/PL", "State") == "Open"
        if self._was_open and not is_open:
            self.closures.append(0)
        if not is_open:
            self.closures[-1] += PERIOD_S
        self._was_open = is_open
        return verdicts

    def assert_agreement(self, count, within=2 * PERIOD_S):
        self.run_until("A-B/PL", "State", "Open")
        figures = {name: self.gateway.value(CROSSING.member(name)) for name in FIGURES}
        assert figures["Closures"] == len(self.closures) == count
        assert figures["SecondsClosed"] == pytest.approx(sum(self.closures), abs=within)
        assert figures["LastClosureSeconds"] == pytest.approx(self.closures[-1], abs=within)


@pytest.fixture
def desk(tmp_path):
    desk = WatchedDesk(tmp_path / "state")
    yield desk
    desk.journalled.close()


def test_the_closure_at_each_start_is_counted(desk):
    desk.assert_agreement(1)
    desk.restart(after=20)
    desk.assert_agreement(2)


def test_a_train_that_comes_during_the_closure_at_the_start_makes_no_second_one(desk):
    desk.restart()
    desk.instruct(train="R1", at="A/S1", length=50)
    desk.run(1)
    for route in ("A/S1-toB", "B/H-I"):
        assert desk.command("SetRoute", route).accepted
    desk.assert_agreement(2)
    assert desk.closures[-1] > 30


def test_a_long_closure_goes_on_over_a_kill_with_its_time(desk):
    desk.command("SetRoute", "A/S1-toB")
    desk.run(90)
    desk.restart(after=5)
    desk.run(5)
    assert desk.use_key("A/Release", "Release", on="A/S1-toB").accepted
    desk.assert_agreement(2, within=REFRESH_NS / 1e9)


@pytest.mark.parametrize("ends_after", [0, 3, 9, 25])
def test_a_gateway_that_was_away_neither_misses_a_closure_nor_counts_it_twice(desk, ends_after):
    desk.command("SetRoute", "A/S1-toB")
    desk.run(ends_after)
    desk.end_gateway()
    desk.run(30)
    assert desk.use_key("A/Release", "Release", on="A/S1-toB").accepted
    desk.run_until("A-B/PL", "State", "Open")
    for _ in range(2):
        desk.start_gateway()
        desk.run(1)
        desk.assert_agreement(2)
        assert desk.gateway.value(CROSSING.member("ClosingSeconds")) > 0


def test_the_figures_that_release_0_2_kept_are_carried_on(desk):
    tally = {"closures": 41, "seconds_closed": 900.0, "last_closure_seconds": 20.0}
    tally |= {"first": {"Closing": [9.0]}, "latest": {"Closing": [9.5]}, "is_closed": False}
    desk.end_gateway()
    desk.journalled.recorder.keep({"figures": {CROSSING.path: tally}})
    desk.scan()
    desk.restart()
    figures = desk.gateway.follower.meters.figures(CROSSING)
    assert [figures[name] for name in ("SecondsClosed", "ClosingDriftSeconds")] == [900, 0.5]
    desk.run(1)
    assert desk.gateway.value(CROSSING.member("Closures")) == 42
