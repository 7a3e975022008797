"""`consenso replay --against`."""

import json

import pytest

from consenso.controller.change.planning import plan_change
from consenso.controller.journal.carried_state import carry
from consenso.kernel.scan import Machine
from support.plants import LINE
from support.running import run_cli
from support.shuffling import shuffled
from support.versions import (
    LONGER_WARNING,
    RENAMED_SIGNAL,
    SIDING,
    ChangingDesk,
    at_bra,
    image_of,
)

pytestmark = pytest.mark.computes


@pytest.fixture(scope="module")
def state(tmp_path_factory):
    """Routes at both stations, a closure of the line, and a kill, over two files."""
    desk = ChangingDesk(LINE, tmp_path_factory.mktemp("recorded") / "state")
    assert desk.command("SetRoute", "Bra/H2-S4").accepted
    assert not desk.command("SetRoute", "Bra/S1-east").accepted
    desk.run(15)
    assert desk.command("SetRoute", "Alba/S1-toBra").accepted
    desk.run(40)
    desk.restart_on(f"{LINE}# A remark begins a file.\n", after=3)
    desk.run(30)
    desk.journalled.close()
    return desk.folder


def against(state, text, *flags):
    (file := state.with_name("new.yaml")).write_text(text, encoding="utf-8")
    return run_cli("replay", state, "--against", file, *flags)


def differences(state, text):
    result = against(state, text, "--json")
    report = json.loads(result.stdout)
    assert (result.returncode, report["errors"]) == (0 if report["identical"] else 1, [])
    keys = ("element", "name", "recorded", "replayed", "seconds")
    return [tuple(found[key] for key in keys) for found in report["differences"]], report


@pytest.mark.parametrize("text", [LINE, shuffled(LINE, 1)], ids=["as it was", "reordered"])
def test_the_same_plant_acts_the_same(state, text):
    found, report = differences(state, text)
    assert (found, report["files"], report["not_compared"]) == ([], 2, [])


@pytest.mark.parametrize(
    ("warning", "levels"), [("9s", ("0", "1")), ("5s", ("1", "0"))], ids=["longer", "shorter"]
)
def test_another_time_shows_as_an_output_that_differs_for_so_long(state, warning, levels):
    found, _ = differences(state, LONGER_WARNING.replace("9s", warning))
    assert found[0] == ("Alba-Bra/Crossings/PL3", "Raise", *levels, pytest.approx(2, abs=0.11))


def test_new_equipment_is_simulated_and_named(state):
    found, report = differences(state, SIDING)
    assert found == []
    simulated, new = report["not_compared"]
    assert (simulated["code"], new["code"]) == ("uncompared-simulated", "uncompared-new-outputs")
    assert "Bra/Points/03" in simulated["message"]


def test_a_verdict_that_differs_has_its_reason(state):
    listed = "    routes:\n      H2-S4: {conflicts: [Alba/S1-toBra]}\n    modules:\n      cabin"
    found, _ = differences(state, at_bra("    modules:\n      cabin", listed))
    assert found[0][:3] == ("Alba/Routes/S1-toBra", "SetRoute", "accepted")
    assert found[0][3].startswith("refused: Bra/H2-S4")


def test_a_command_that_is_gone_is_told_in_words(state):
    result = against(state, RENAMED_SIGNAL)
    assert result.returncode == 1
    assert "H2-S4 SetRoute was accepted, but would have been not in this plant" in result.stdout
    assert "outputs that the other plant lacks: Bra/Signals/H2" in result.stdout


def test_it_goes_across_a_reload_after_a_quiet_spell(tmp_path):
    """The idle scans before a reload were the old program's, and the new one must not run them."""
    desk = ChangingDesk(SIDING, tmp_path / "state")
    desk.run(30)
    engine, new = desk.journalled, image_of(LINE)
    state = carry(plan_change(desk.image, new), engine.state).state
    engine.take_up(new, Machine(new.logic), state, {})
    for scan in range(1, 4):
        engine.step(desk.now_ns + scan * 10**8, {})
    engine.close()
    _, report = differences(desk.folder, SIDING)
    assert report["files"] == 2


def test_a_bad_plant_is_named(state):
    result = against(state, LINE.replace("kind: home", "kind: hone", 1))
    assert (result.returncode, "new.yaml" in result.stderr) == (1, True)
