"""A crossing's figures against what is seen at the road, from the start and over restarts."""

import pytest

from consenso.assurance.scenario.bench import PERIOD_S
from consenso.base.names import Kind, Ref
from consenso.gateway.figures import REFRESH_NS
from support.plants import SHORT
from support.recorded import RecordedDesk

CROSSING = Ref("A-B", Kind.CROSSINGS, "PL")


class WatchedDesk(RecordedDesk):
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
        figures = self.feed.meters.figures(CROSSING)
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
