"""The sweep of single failures, over every example. Too slow for `make test`."""

import json
import subprocess
import sys

import pytest

from support.plants import EXAMPLES

pytestmark = pytest.mark.computes


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_no_single_failure_strands_a_train(example):
    command = [sys.executable, "-m", "consenso", "sweep", str(example), "--json"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    rows = json.loads(result.stdout)["failures"]
    assert [(row["element"], row["fault"], row["problem"]) for row in rows if row["problem"]] == []
    assert (result.returncode, len(rows) > 100) == (0, True)
