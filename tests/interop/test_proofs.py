"""Every example is proved in full, and Berkeley's ABC gives a second opinion."""

import re
import subprocess

import pytest

from consenso.assurance.proof.model import Model
from consenso.assurance.proof.prover import prove
from consenso.cli.main import main
from consenso.logic.rules.build import build_logic
from consenso.plant.model import parse_plant
from consenso_bench.plants import generate_plant
from support.plants import EXAMPLES, LINE, ROOT, edit

pytestmark = pytest.mark.computes

SCENARIO_PLANTS = sorted((ROOT / "config" / "scenarios" / "plants").glob("*.yaml"))
SIGNALS = "    signals:\n"
OVERRIDES = """\
    routes:
      H1-S1: {compatible: [H2-S3], reason: a mistake}
      H1-S2: {overlap: 0}
"""


def results_of(text):
    plant = parse_plant(text)
    return prove(Model(plant, build_logic(plant)))


@pytest.mark.parametrize("file", [*EXAMPLES, *SCENARIO_PLANTS], ids=lambda file: file.stem)
def test_the_example_is_proved(file, tmp_path, capsys):
    status = main(["prove", str(file), "--counterexamples", str(tmp_path / "failures.yaml")])
    assert status == 0, capsys.readouterr().out


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_the_example_is_proved_with_a_daemon_for_each_station(file, tmp_path, capsys):
    status = main(["prove", str(file), "--areas", "--counterexamples", str(tmp_path / "x.yaml")])
    assert status == 0, capsys.readouterr().out


def test_a_generated_plant_is_proved():
    results = results_of(generate_plant(100))
    assert [one.property.id for one in results if one.status != "proved"] == []


def ask_abc(text, folder):
    """How many properties it proves, and the positions of those that it refutes."""
    (folder / "plant.yaml").write_text(text, encoding="utf-8")
    export = ["export", str(folder / "plant.yaml"), "--format", "aiger", "-o"]
    assert main([*export, str(folder / "plant.aig")]) == 0
    command = ["berkeley-abc", "-c", "read plant.aig; pdr -a"]
    said = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    tally = re.search(r"Proved = (\d+)\. Disproved = \d+\. Undecided = 0\.", said)
    assert tally, said
    return int(tally[1]), sorted(map(int, re.findall(r"Output +(\d+) was asserted", said)))


@pytest.mark.parametrize("overrides", ["", OVERRIDES], ids=["sound", "broken"])
def test_abc_agrees_on_every_property_of_the_line(overrides, tmp_path):
    text = edit(LINE, SIGNALS, overrides + SIGNALS)
    statuses = [one.status for one in results_of(text) if not one.property.possible]
    failed = [position for position, status in enumerate(statuses) if status == "failed"]
    assert bool(failed) == bool(overrides)
    assert ask_abc(text, tmp_path) == (statuses.count("proved"), failed)
