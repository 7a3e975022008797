"""Copying a bench, and skipping time, must change nothing that happens on it."""

from collections import deque

import pytest

from consenso.assurance.scenario.bench import Bench, scans_in
from consenso.assurance.scenario.steps import GiveCommand
from consenso.assurance.sim.obeying import obey
from consenso.logic.rules.build import build_logic
from consenso.plant.model import load_plant
from support.plants import ROOT


def start(name):
    """A train on its way, with the first route of the plant set for it."""
    plant = load_plant(ROOT / "config" / name)
    bench = Bench(plant, build_logic(plant))
    bench.news = deque()
    bench.come_to_rest()
    route = next(route for route in plant.offered_routes.values() if route.is_train)
    bench.scan([GiveCommand(command="SetRoute", on=route.ref.path).request(bench)])
    assert obey(bench.world, {"train": "R", "at": route.origin.path})["ok"]
    bench.run(20)
    return bench


def outcome(bench):
    return bench.scans, list(bench.news), bench.machine.state(), bench.world.trains


@pytest.mark.parametrize(
    "name", ["line.yaml", "branch.yaml", "scenarios/plants/attended-single.yaml"]
)
def test_a_copy_that_skips_ends_as_the_original_does_scan_by_scan(name):
    original = start(name)
    copy = original.copy()
    before = repr(outcome(original)), dict(original.world.inputs)
    copy.run(200)
    assert (repr(outcome(original)), original.world.inputs) == before
    for _ in range(scans_in(200)):
        original.scan()
    assert outcome(copy) == outcome(original)
    assert any("R passed" in news for news in copy.news)


def test_a_fault_in_a_copy_stays_there():
    original = start("line.yaml")
    copy = original.copy()
    for fault, on in (("occupied", "Alba/Sections/II"), ("jammed", "Alba/Points/01")):
        assert obey(copy.world, {"fault": fault, "on": on})["faults"]
    assert obey(original.world, {})["faults"] == []


def test_time_is_skipped_only_while_nothing_is_due():
    bench = start("line.yaml")
    bench.run(600)
    assert bench.skip(100) == pytest.approx(100)
    obey(bench.world, {"order": "reverse", "to": "R"})
    assert bench.skip(100) == 0
