"""The line example's Structured Text, run from blark's parse tree beside the scenarios."""

import itertools

import pytest

from consenso.assurance.scenario.bench import Bench
from consenso.assurance.scenario.loading import load_scenarios
from consenso.assurance.scenario.steps import Stage
from consenso.engineering.export.plc import write_st
from support.plants import ROOT
from support.soft_plc import Twin, record, replay

pytestmark = pytest.mark.computes

SCENARIOS_OF_EACH_FILE = 6


def repeats_a_command(recording):
    """A PLC's command input must fall between two commands, so it cannot do that."""
    given = [{key for key in inputs if key[0] == "CMD"} for _, inputs, _ in recording]
    return any(earlier & later for earlier, later in itertools.pairwise(given))


def test_scenarios_give_the_same_outputs_in_every_scan():
    scenarios = load_scenarios([ROOT / "config" / "scenarios"])
    scenarios = [one for one in scenarios if one.plant.name == "langhe"]
    twin = Twin(write_st(scenarios[0].plant, scenarios[0].logic).decode("ascii"))
    seen, replayed = set(), []
    for scenario in scenarios:
        if replayed.count(scenario.file) == SCENARIOS_OF_EACH_FILE:
            continue
        bench = Bench(scenario.plant, scenario.logic)
        recording = record(bench)
        bench.come_to_rest()
        stage = Stage(bench)
        for _, step in scenario.steps:
            stage.prepare(step)()
        if not repeats_a_command(recording):
            seen |= replay(twin, recording)
            replayed.append(scenario.file)
    assert len(replayed) > 30
    raised = {path.rpartition("/")[2] for (prefix, path), value in seen if prefix == "Q" and value}
    assert {"Proceed", "MotorNormal", "MotorReverse", "Raise", "LightsOff", "BellOff"} <= raised
