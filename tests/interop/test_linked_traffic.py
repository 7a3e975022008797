"""The random test on every example, with a share for each station. Too slow for `make test`."""

import pytest

from consenso.assurance.stress.run import run_random
from consenso.logic.rules.build import build_linked
from consenso.plant.model import load_plant
from support.plants import EXAMPLES

pytestmark = pytest.mark.computes


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_no_hazard_and_every_train_arrives_over_links_that_fail(example):
    plant = load_plant(example)
    joined = build_linked(plant)
    report = run_random(plant, joined.logic, 2, 420, joined.channels)
    assert report.passed, (report.failures, report.story)
