import pytest

from consenso.assurance.scenario.loading import load_scenarios
from consenso.assurance.scenario.runner import play
from consenso.logic.rules.build import build_logic
from consenso.logic.rules.catalogue import RULES
from consenso.plant.model import load_plant
from support.plants import EXAMPLES, ROOT
from support.reference_machine import TwoChannelBench

SCENARIOS = load_scenarios([ROOT / "config" / "scenarios"])


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda scenario: scenario.name)
def test_scenario(scenario):
    outcome = play(scenario, TwoChannelBench(scenario.plant, scenario.logic))
    assert outcome.passed, outcome.explain()


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_every_rung_guard_and_alarm_names_a_rule(example):
    logic = build_logic(load_plant(example))
    named = {rung.rule for rung in logic.program.rungs}
    named |= {guard.rule for command in logic.commands().values() for guard in command.guards}
    named |= {one.alarm_rule for one in logic.indications() if one.is_alarm}
    assert named <= set(RULES)
