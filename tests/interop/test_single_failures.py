"""The sweep of single failures, over every example. Too slow for `make test`.

The small examples are swept whole. Of a large one, every fourth element fails, and every module.
"""

import json
import subprocess
import sys

import pytest

from consenso.assurance.sweep.run import single_failures
from consenso.plant.model import load_plant
from support.plants import EXAMPLES

pytestmark = pytest.mark.computes

MOST_FAILURES_SWEPT_WHOLE = 180


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_no_single_failure_strands_a_train(example):
    plant = load_plant(example)
    failures = single_failures(plant)
    elements = list(dict.fromkeys(failure.element for failure in failures))
    if len(failures) > MOST_FAILURES_SWEPT_WHOLE:
        elements = [*elements[::4], *plant.modules]
    chosen = [f"--element={element.path}" for element in elements]
    command = [sys.executable, "-m", "consenso", "sweep", str(example), "--json", *chosen]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    rows = json.loads(result.stdout)["failures"]
    assert [(row["element"], row["fault"], row["problem"]) for row in rows if row["problem"]] == []
    assert result.returncode == 0
    assert len(rows) == sum(failure.element in elements for failure in failures)
