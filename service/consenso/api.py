"""The public Python names. Everything else in the package may change between releases."""

from consenso.assurance.scenario.loading import Scenario, load_scenarios
from consenso.assurance.scenario.runner import Outcome, run_scenario
from consenso.base.problems import InvalidFile, Problem, UsageError
from consenso.engineering.tables.control_table import control_table
from consenso.plant.checks import Finding, check_plant
from consenso.plant.model import Plant, load_plant

__all__ = [
    "Finding",
    "InvalidFile",
    "Outcome",
    "Plant",
    "Problem",
    "Scenario",
    "UsageError",
    "check_plant",
    "control_table",
    "load_plant",
    "load_scenarios",
    "run_scenario",
]
