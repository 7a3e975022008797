"""The record of a checkout. Talking to modules is tested in tests/interop/test_checkout.py."""

import json
import shutil

from support.plants import ROOT, edit
from support.running import run_cli

SAMPLE = ROOT / "tests" / "formats" / "checkout-1"


def report(plant):
    done = run_cli("checkout", plant, "--report", "--json")
    rows = json.loads(done.stdout)["terminals"]
    return {row["element"]: row["result"] for row in rows if row["result"] != "untested"}


def test_a_format_1_record_opens_and_counts_only_for_wires_that_have_not_moved(tmp_path):
    plant = shutil.copytree(SAMPLE, tmp_path / "copy") / "plant.yaml"
    passed = {"A/Sections/10": "ok", "A/Sections/11": "ok"}
    assert report(plant) == passed | {"A/Sections/I": "crossed"}
    plant.write_text(edit(plant.read_text(), "[11: 50, I: 400]", "[11: 50, 12: 50, I: 400]"))
    assert report(plant) == passed
    plant.write_text(edit(plant.read_text(), ":502", ":503"))
    assert report(plant) == {}


def test_another_file_is_not_taken_for_the_record(tmp_path):
    (other := tmp_path / "wires.csv").write_text("module,element,terminal,table,address\n")
    done = run_cli("checkout", SAMPLE / "plant.yaml", "--record", other)
    assert (done.returncode, other.read_text().count("\n")) == (1, 1)
    assert "there is no header" in done.stderr
