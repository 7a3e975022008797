import csv
import io
import re
import shlex

import yaml

from consenso.cli.main import build_parser
from support.plants import LINE, ROOT, edit
from support.running import examples, run_cli


def test_the_commands_parse_and_name_files_that_exist():
    text = "".join(examples("deployment", "sh"))
    commands = re.findall(r"consenso ((?:user|cert|instruct) .*)", text)
    assert len(commands) == 5
    for command in commands:
        assert build_parser().parse_args(shlex.split(command)).run
    paths = re.findall(r"(?:deploy|config)/[\w/.@-]*", text)
    assert len(paths) > 5
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_commands_for_a_pair_parse():
    text = "".join(examples("runbook", "sh") + examples("opcua", "sh"))
    commands = re.findall(r"^consenso (.*)", text, re.MULTILINE)
    assert len(commands) > 4
    for command in commands:
        assert build_parser().parse_args(shlex.split(command, comments=True)).run


def test_following_the_wiring_example_gives_its_rows(tmp_path):
    plant, wiring = tmp_path / "line.yaml", tmp_path / "line.csv"
    (added,) = examples("deployment", "yaml")
    module = added.splitlines()[-1].strip()
    text = edit(LINE, "lineside: {address: 127.0.0.1:15023}", module)
    plant.write_text(f"{text}wiring: {yaml.safe_load(added)['wiring']}\n")
    assert run_cli("io", plant, "--update").returncode == 0
    rows = list(csv.DictReader(io.StringIO(wiring.read_text(encoding="utf-8-sig"))))
    ours = [row for row in rows if row["module"] == "Alba-Bra/lineside"]
    coils = [row for row in ours if row["table"] == "coil"]
    assert (len(ours) - len(coils), len(coils)) == (21, 9)
    for row in coils:
        row["address"] = str(int(row["address"]) + 512)
    with wiring.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    assert run_cli("check", plant).returncode == 0
    used = list(csv.DictReader(io.StringIO(run_cli("io", plant, "--csv").stdout)))
    for shown in csv.DictReader(io.StringIO(examples("deployment", "csv")[0])):
        assert any(shown.items() <= row.items() for row in used), shown
