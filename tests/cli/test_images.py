"""`consenso build`, and the commands that take an image in place of a plant file."""

import json
import shutil
from pathlib import Path

import pytest

from consenso.cli.main import _MODULES, _parser_of, build_parser, main
from consenso.cli.sources import image_to_run
from consenso.logic.imaging import image_bytes
from consenso.logic.rules import build
from consenso.logic.rules.editions import Edition
from consenso.plant.model import parse_plant
from support.plants import LINE, ROOT, SHORT, edit

SIGNALS = "    signals:\n"
WAIVED = edit(
    LINE, SIGNALS, "    routes:\n      H1-S1: {compatible: [H2-S3], reason: a mistake}\n" + SIGNALS
)
STORED = ROOT / "tests" / "formats" / "1" / "counterexample.yaml"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plant.yaml").write_text(SHORT)

    def run(*words):
        status = main([*words, "--json"])
        out, err = capsys.readouterr()
        return status, json.loads(out), err

    return run


@pytest.fixture
def wired(run):
    """The image of a plant with a wiring list, with neither file left."""
    for name in ("wired.yaml", "wiring.csv"):
        shutil.copy(ROOT / "tests" / "formats" / "1" / name, name)
    listed = run("io", "wired.yaml")
    assert run("build", "wired.yaml", "-o", "wired")[0] == 0
    Path("wired.yaml").unlink()
    Path("wiring.csv").unlink()
    return listed


@pytest.fixture
def line(run):
    Path("plant.yaml").write_text(LINE)
    return run("build", "plant.yaml", "-o", "whole")[1]


def test_build_and_prove_give_one_fingerprint(run, line):
    assert len(line["fingerprint"]) == 64
    assert line["bytes"] == Path("whole").stat().st_size
    for source in ("plant.yaml", "whole"):
        status, proof, _ = run("prove", source, "--match", "one-holder: Alba/11")
        assert (status, proof["fingerprint"]) == (0, line["fingerprint"])


def test_a_station_is_run_from_its_own_image_or_the_whole_but_not_anothers(run, line):
    _, alba, _ = run("build", "plant.yaml", "--area", "Alba", "-o", "alba")
    own = Path("alba").read_bytes()
    for source, area in [("alba", None), ("alba", "Alba"), ("whole", "Alba")]:
        assert image_to_run(Path(source), area).data == own
    for words, cause in [
        (("run", "alba", "--area", "Bra"), "is the image of station Alba, not of 'Bra'"),
        (("run", "whole", "--area", "Albba"), "Did you mean 'Alba'"),
        (("prove", "alba"), "Add --areas"),
        (("export", "alba", "--format", "st", "-o", "out"), "station Alba alone"),
    ]:
        status, told, _ = run(*words)
        assert (status, cause in told["error"]) == (2, True), told
    _, proof, _ = run("prove", "alba", "--areas", "--match", "BLK-1")
    assert proof["areas"]["Alba"] == alba["fingerprint"] != line["fingerprint"]


def test_an_image_needs_no_other_file(run, wired):
    assert run("io", "wired") == wired
    assert run("check", "wired")[0] == run("table", "wired")[0] == 0
    assert run("ladder", "wired", "A/H")[1]["rungs"]
    assert run("export", "wired", "--format", "st", "-o", "out.st")[0] == 0
    assert "is an image" in run("io", "wired", "--update")[1]["error"]


def test_an_image_of_other_rules_is_drawn_and_run_but_not_proved(run, monkeypatch):
    Path("plant.yaml").write_text(LINE)
    with monkeypatch.context() as earlier:
        earlier.setattr(
            "consenso.logic.imaging.build_logic",
            lambda plant: build.build_logic(plant, Edition.FIRST),
        )
        _, built, _ = run("build", "plant.yaml", "-o", "old")
    status, told, _ = run("prove", "old")
    assert status == 2
    assert f"fingerprint {built['fingerprint']}, but this release builds" in told["error"]
    assert run("ladder", "old", "Alba/H1")[0] == 0
    assert image_to_run(Path("old"), None).fingerprint == built["fingerprint"]


def test_an_images_counterexample_replays_with_no_plant_file(run):
    Path("waived").write_bytes(image_bytes(parse_plant(WAIVED)))
    Path("plant.yaml").unlink()
    assert run("prove", "waived", "--match", "one-holder: Alba/I")[0] == 1
    status, told, _ = run("test", "waived-counterexamples.yaml")
    assert (status, bool(told["scenarios"])) == (1, True)


@pytest.mark.parametrize("command", ["run", "prove", "sim", "ladder"])
def test_a_cut_image_is_refused_by_name(run, wired, command):
    Path("cut.yaml").write_bytes(Path("wired").read_bytes()[:-9])
    status, told, err = run(command, "cut.yaml", *(["A/H"] if command == "ladder" else []))
    assert (status, err) == (2, f"consenso: {told['error']}\n")
    assert told["error"].startswith("cannot read cut.yaml: the image is cut short")


def test_build_replaces_only_an_image_and_only_with_a_sound_one(run, line):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    for output, cause in [("plant.yaml", "not an image"), (".", "not an image"), ("a/b", "write")]:
        status, told, _ = run("build", "plant.yaml", "-o", output)
        assert (status, cause in told["error"]) == (2, True), told
    Path("bad.yaml").write_text(edit(LINE, "12+400", "12+010"))
    status, _, err = run("build", "bad.yaml", "-o", "whole")
    assert (status, "PRO-1" in err) == (1, True)
    Path("bad.yaml").unlink()
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
    assert run("build", "plant.yaml", "--area", "Bra", "-o", "whole")[1]["area"] == "Bra"


def test_each_command_is_looked_for_in_its_own_module():
    def commands(parser):
        return list(next(action.choices for action in parser._actions if action.choices))

    assert commands(build_parser()) == list(_MODULES)
    assert all(name in commands(_parser_of([module])) for name, module in _MODULES.items())
