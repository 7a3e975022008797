"""An imported layout that passes `check` is proved, and its trains arrive, however odd it is."""

import json

import pytest

from consenso import api
from consenso.assurance.proof.model import Model
from consenso.assurance.proof.prover import Status, prove
from consenso.assurance.stress.run import run_random
from consenso.cli.main import main
from consenso.logic.rules.build import build_logic
from engineering.importers.formats import railjson
from engineering.importers.random_line import random_line
from interop.test_lost_modules import results_of, with_a_module_for_each_element

pytestmark = pytest.mark.computes

OVERLAP_PAST_A_BLOCK_SIGNAL = (44, 81, 142, 179)
LOOP_SHORTER_THAN_A_TRAIN = (223, 230)
NO_STARTING_SIGNAL = 27


def imported(seed, folder):
    source, file = folder / "line.json", folder / "line.yaml"
    source.write_text(json.dumps(railjson(random_line(seed))), encoding="utf-8")
    main(["import", str(source), "-o", str(file)])
    return file


def test_check_foretells_a_block_signal_that_no_train_can_reach(tmp_path):
    plant = api.load_plant(imported(NO_STARTING_SIGNAL, tmp_path))
    (finding,) = (one for one in api.check_plant(plant) if "can never clear" in one.message)
    results = {one.property.id: one for one in prove(Model(plant, build_logic(plant)))}
    assert [id_ for id_, one in results.items() if one.status is not Status.PROVED] == []
    # Only the sealed keys can turn the block that way.
    trace = results["can-clear: St0-St2/B1d"].trace
    assert any("ReverseBlock" in relay.name for moment in trace for relay in moment.up)
    assert "So B1d can never clear" in finding.message


@pytest.mark.parametrize(
    "seed", [*range(20), *OVERLAP_PAST_A_BLOCK_SIGNAL, *LOOP_SHORTER_THAN_A_TRAIN]
)
def test_it_is_proved_and_strands_no_train(seed, tmp_path):
    file = imported(seed, tmp_path)
    plant = api.load_plant(file)
    assert "error" not in {finding.severity for finding in api.check_plant(plant)}
    logic = build_logic(plant)
    results = prove(Model(plant, logic))
    assert [result.property.id for result in results if result.status is not Status.PROVED] == []
    assert run_random(plant, logic, seed, 600).failures == ()

    apart = with_a_module_for_each_element(file)
    results = results_of(apart, build_logic(apart))
    assert [id_ for id_, result in results.items() if result.status is not Status.PROVED] == []
