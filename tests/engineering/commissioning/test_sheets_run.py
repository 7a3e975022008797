"""The sheets, as scenarios, pass on a sound program and fail on a broken one."""

import functools
import os
from dataclasses import replace

import pytest

from consenso import api
from consenso.engineering.sheets.compiling import sheets_of
from consenso.engineering.sheets.forms import scenario_file
from consenso.logic.rules.build import build_logic
from mutation.mutants import mutants
from support.plants import EXAMPLES, ROOT

pytestmark = pytest.mark.computes

PLANTS = {
    file.stem: file
    for file in (*EXAMPLES, *sorted((ROOT / "config/scenarios/plants").glob("*.yaml")))
}
MOST_TESTS = int(os.environ.get("SHEET_TESTS", 100))
"""Of each plant. With SHEET_TESTS=100000, all are run."""

# The plant, the rung, the contact that it loses, the sheet, and how the test that must fail begins.
BROKEN = """\
line | Alba/Routes/H1-S1/Summed | 12/Settled | Alba/H1-S1 | Overlap section 12 has only just cleared
line | Alba/Routes/H1-S1/Summed | S3/ShowsR | Alba/H1-S1 | Starting signal S3 is not proved at stop
line | Alba/Routes/H1-S1/Ready | S4/ShowsR | Alba/H1-S1 | Flank signal S4 is not proved at stop
line | Alba/Sections/11/Settled | In.Clear | Alba/H1-S1 | Section 11 is occupied already
line | Alba/Points/01/Normal | DetectedNormal | Alba/H1-S1 | Points 01: the detection is lost
line | Alba/Points/01/Normal | DetectedReverse | Alba/H1-S1 | Points 01 are detected both ways
line | Alba/Points/01/Held | H1-S1/Holds.Alba/11 | Alba/H1-S1 | It sets
line | Alba/Routes/H1-S1/Holds.Alba/11 | I.Left | Alba/H1-S1 | Section 11 clears out of sequence
line | Bra/Routes/H2-S3/Admitted | H1-S1/Holds.Bra/I | Bra/H1-S1 | Conflicting routes are refused
line | Alba-Bra/Crossings/PL1/Out.Raise | Warned | Alba-Bra/PL1 | The barriers do not fall
line | Alba-Bra/Crossings/PL1/Open | DetectedClosed | Alba-Bra/PL1 | It is detected both
barriers | hills/Signals/X3/Ready | PL4/Closed | hills/PL4 | Closed detection is lost with X3 clear
"""


@functools.cache
def sheets(name):
    plant = api.load_plant(PLANTS[name])
    return plant, build_logic(plant), sheets_of(plant)


def scenarios(name, chosen, folder):
    plant, logic, _ = sheets(name)
    (file := folder / "tests.yaml").write_text(
        scenario_file(chosen, plant, str(PLANTS[name]), logic.elements), encoding="utf-8"
    )
    return api.load_scenarios([file])


@pytest.mark.parametrize("name", PLANTS)
def test_they_pass_on_every_example(name, tmp_path):
    plant, _, every = sheets(name)
    assert [sheet.subject for sheet in every] == [*plant.offered_routes, *plant.layout.crossings]
    stride = -(-sum(len(sheet.trials) for sheet in every) // MOST_TESTS)
    chosen = [
        replace(own, trials=own.trials[at % stride :: stride]) for at, own in enumerate(every)
    ]
    outcomes = map(api.run_scenario, scenarios(name, chosen, tmp_path))
    assert [f"{own.name}\n{own.explain()}" for own in outcomes if not own.passed] == []


@pytest.mark.parametrize("case", BROKEN.splitlines(), ids=lambda case: " ".join(case.split()))
def test_they_fail_on_a_broken_rung(case, tmp_path):
    name, rung, contact, subject, condition = (cell.strip() for cell in case.split("|"))
    _, logic, every = sheets(name)
    mutant = next(
        mutant
        for mutant in mutants(logic)
        if mutant.description.startswith(f"{rung}: drop") and mutant.description.endswith(contact)
    )
    sheet = next(sheet for sheet in every if str(sheet.subject) == subject)
    trials = [trial for trial in sheet.trials if trial.title.startswith(condition)]
    (scenario,) = scenarios(name, [replace(sheet, trials=trials)], tmp_path)
    assert api.run_scenario(scenario).passed
    broken = replace(logic, program=mutant.program(logic.program))
    assert not api.run_scenario(replace(scenario, logic=broken)).passed
