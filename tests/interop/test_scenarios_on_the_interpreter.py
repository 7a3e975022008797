"""Every scan of every scenario, on both channels and on the slow reference interpreter."""

import pytest

from consenso.assurance.scenario.loading import load_scenarios
from consenso.assurance.scenario.runner import play
from support.plants import ROOT
from support.reference_machine import CheckedBench

pytestmark = pytest.mark.computes

FILES = sorted((ROOT / "config" / "scenarios").glob("*.yaml"))


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_both_channels_match_the_interpreter(file):
    scenarios = load_scenarios([file])
    outcomes = [
        play(scenario, CheckedBench(scenario.plant, scenario.logic)) for scenario in scenarios
    ]
    assert outcomes
    assert [outcome.explain() for outcome in outcomes if not outcome.passed] == []
