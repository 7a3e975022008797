"""PLA-6: the warning for a road that every train keeps closed for too long."""

import re

import pytest

from consenso import api
from consenso.cli.main import main
from consenso.plant.checks.closures import USUAL_ACCELERATION, longest_closure
from consenso.plant.model import parse_plant
from support.plants import EXAMPLES, LINE, ROOT, Desk, edit

FAR = edit(
    LINE,
    *("L2: 600", "L2: 6200", "at: 13+975", "at: 19+575", "at: 13+600", "at: 19+200"),
    *("PL3: {", "PL3: {group: far, "),
)
PLANTS = ROOT / "config" / "scenarios" / "plants"


def warnings(text):
    return {f.element: f.message for f in api.check_plant(parse_plant(text)) if f.rule == "PLA-6"}


def test_a_crossing_far_from_the_signal_that_closes_it_is_warned_of_with_its_time():
    found = warnings(FAR)
    assert set(found) == {"Alba-Bra/PL1", "Alba-Bra/PL2", "Alba-Bra/PL3"}
    words = r"it is 7425 m from Alba/S2, .* about 3\d\d s, and ProlongedClosure comes after 300 s"
    assert re.match(words, found["Alba-Bra/PL3"])
    assert warnings(edit(FAR, "practice:", "practice:\n  prolonged_closure: 7min")) == {}


@pytest.mark.parametrize("signal", ["S1", "S2"])
def test_the_expected_time_is_what_the_simulated_train_takes(signal):
    other = {"S1": "S2", "S2": "S1"}[signal]
    text = edit(
        FAR,
        *("practice:", "practice:\n  longest_train: 150"),
        *("    modules:", f"    routes: {{{other}-toBra: {{disabled: yes}}}}\n    modules:"),
    )
    desk = Desk(text)
    desk.instruct(train="R1", at=f"Alba/{signal}", length=150, acceleration=USUAL_ACCELERATION)
    for route in ("Bra/H1-S1", "Bra/S1-east", f"Alba/{signal}-toBra"):
        assert desk.command("SetRoute", route).accepted
    began = desk.time
    desk.run(30)
    while not desk.shows("Alba-Bra/PL3", "Open"):
        desk.run(1)
    crossing = next(c for ref, c in desk.plant.layout.crossings.items() if ref.id == "PL3")
    assert desk.time - began == pytest.approx(longest_closure(desk.plant, crossing).seconds, abs=5)


@pytest.mark.parametrize(
    ("name", "begun_by"),
    [
        ("barriers-block", "its command point"),
        ("attended-block", "its treadle"),
        ("station-crossings", "/"),
    ],
)
def test_every_way_of_commanding_a_closure_is_measured(name, begun_by):
    text = (PLANTS / f"{name}.yaml").read_text(encoding="utf-8")
    hasty = edit(text, "stations:", "practice: {prolonged_closure: 30s}\nstations:")
    assert warnings(text) == {}
    assert any(begun_by in message.partition(",")[0] for message in warnings(hasty).values())


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_no_example_is_warned_of(example):
    assert warnings(example.read_text(encoding="utf-8")) == {}


def test_check_prints_findings_without_the_report_on_crossings_unless_asked(tmp_path, capsys):
    file = tmp_path / "far.yaml"
    file.write_text(FAR)
    assert main(["check", str(file)]) == 0
    *findings, hint, summary = capsys.readouterr().out.splitlines()
    assert [line.endswith("[PLA-6]") for line in findings] == [True] * 3
    assert "--crossings" in hint
    assert summary.endswith("errors 0, warnings 3")
    assert main(["check", str(file), "--crossings"]) == 0
    printed = capsys.readouterr().out
    assert "P.L.A. Km 19+200" in printed
    assert printed.splitlines()[-4:] == [*findings, summary]
