"""Follows docs/tutorial.md to the letter. tests/interop does its last part in a browser."""

import json
from pathlib import Path

import pytest

from consenso.plant.model import load_plant
from support.running import run_cli
from support.tutorial import BEFORE_THE_DEMO, follow, prints


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_tutorial_works_as_written():
    assert follow(BEFORE_THE_DEMO) == ["init", "check", "export", "table", "check", "test", "prove"]
    assert "Basso" in Path("valley.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("shown", "agrees"),
    [
        ("a: 1\nb: 2\nc: 3\n", True),
        ("...\nc: ...\n", True),
        ("a: 1\nc: 3\n", False),
        ("a: 1\nb: 2\n", False),
        ("...\nb: 2\n...\na: 1\n", False),
        ("a\n...\n", False),
        ("", False),
    ],
)
def test_the_page_may_leave_out_only_what_it_marks_as_left_out(shown, agrees):
    assert prints(shown, "a: 1\nb: 2\nc: 3\n") is agrees


@pytest.mark.parametrize("name", ["no", "01", "Cantù", "a: b # c", 'say "x"', "null"])
def test_init_keeps_the_name_as_typed(name):
    reply = run_cli("init", "--name", name, "--json")
    assert json.loads(reply.stdout) == {"plant": name, "file": "plant.yaml"}
    assert load_plant("plant.yaml").name == name


def test_init_fills_an_empty_file_and_spares_any_other():
    Path("mine.yaml").touch()
    assert run_cli("init", "mine.yaml").returncode == 0
    assert load_plant("mine.yaml").name == "mine"
    Path("mine.yaml").write_text("precious")
    refused = run_cli("init", "mine.yaml")
    assert (refused.returncode, Path("mine.yaml").read_text()) == (2, "precious")
    assert "not empty" in refused.stderr


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [(["nowhere/x.yaml"], "cannot write"), (["--name", "a/b"], "holds '/'")],
)
def test_init_says_what_is_wrong_and_writes_nothing(arguments, complaint):
    refused = run_cli("init", *arguments)
    assert (refused.returncode, list(Path().iterdir())) == (2, [])
    assert complaint in refused.stderr
