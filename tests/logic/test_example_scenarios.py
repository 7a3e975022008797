import pytest

from consenso.rules.catalogue import RULES
from consenso.scenario.loading import load_scenarios
from consenso.scenario.runner import run_scenario
from plants import ROOT

SCENARIOS = load_scenarios([ROOT / "config" / "scenarios"])


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda scenario: scenario.name)
def test_scenario(scenario):
    outcome = run_scenario(scenario)
    assert outcome.passed, outcome.explain()


def test_every_rule_is_shown_by_a_scenario():
    assert {rule for scenario in SCENARIOS for rule in scenario.rules} == set(RULES)


def test_every_rung_guard_and_alarm_names_a_rule():
    logic = SCENARIOS[0].logic
    named = {rung.rule for rung in logic.program.rungs}
    named |= {guard.rule for command in logic.commands().values() for guard in command.guards}
    named |= {one.alarm_rule for one in logic.indications() if one.is_alarm}
    assert named <= set(RULES)
