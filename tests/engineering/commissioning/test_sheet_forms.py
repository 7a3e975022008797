"""The forms of the test sheets."""

import csv
import json
import re

from support.plants import SHORT
from support.running import run_cli

ODD = (
    SHORT.replace("S1:", '"=<b>, #1":')
    .replace("  B:\n", '  "@Cantù":\n')
    .replace("B/I", '"@Cantù/I"')
)


def test_every_form_has_the_same_tests_and_keeps_names_as_text(tmp_path):
    (plant := tmp_path / "plant.yaml").write_text(ODD, encoding="utf-8")
    (tmp_path / "out").mkdir()
    written = {}
    for form in ("csv", "html", "scenarios"):
        file = tmp_path / "out" / f"sheets.{form}"
        assert run_cli("sheets", plant, f"--{form}", "-o", file).returncode == 0
        written[form] = file.read_text(encoding="utf-8-sig")
    sheets = json.loads(run_cli("sheets", plant, "--json").stdout)["sheets"]
    count = sum(len(sheet["tests"]) for sheet in sheets)
    rows = list(csv.DictReader(written["csv"].splitlines()))
    assert (
        len({(row["sheet"], row["test"]) for row in rows if row["test"] not in ("", "0")}) == count
    )
    assert not any(cell.startswith(("=", "@")) for row in rows for cell in row.values())
    assert written["html"].count('<th scope="row"') == count
    assert "=<b>" not in written["html"]
    spans = re.findall(r" test (\d+)(?: to (\d+))?:", written["scenarios"])
    assert sum(int(last or first) - int(first) + 1 for first, last in spans) == count
    done = run_cli("test", tmp_path / "out" / "sheets.scenarios", "--match", "=<b>")
    assert (done.returncode, "Section 11 becomes occupied" in done.stdout) == (0, True), done


def test_what_cannot_be_done_is_refused_with_its_cause(tmp_path):
    (plant := tmp_path / "plant.yaml").write_text(SHORT)
    for flags, cause in (
        (("--only", "A/S1-toC"), "Did you mean 'A/S1-toB'?"),
        (("--html", "--scenarios"), "choose one"),
        (("--csv", "-o", plant), "is the plant file"),
        (("--scenarios", "--since", plant), "nothing to test"),
    ):
        done = run_cli("sheets", plant, *flags)
        assert (done.returncode, cause in done.stderr) == (2, True), done
    assert plant.read_text() == SHORT
