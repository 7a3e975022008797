"""A wiring list and a journal in format 1. Once released, these samples are never edited."""

import json
import shutil
from pathlib import Path

from consenso.controller.journal.reader import Reader
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.terminals import wire
from consenso.plant.model import load_plant
from support.recorded import RecordedDesk, entries
from support.running import run_cli

FORMAT_1 = Path(__file__).with_name("1")


def test_a_format_1_wiring_list_opens():
    plant = load_plant(FORMAT_1 / "wired.yaml")
    found = {
        (one.wire[0].id, one.wire[1], one.role): (one.module.id, *one.cell, one.bit, one.inverted)
        for wiring in wire(plant, build_logic(plant))
        for one in wiring.channels
    }
    assert found["H", "Proceed", "output"] == ("lamps", "holding_register", 40_001, 9, False)
    assert found["11", "Clear", "input"] == ("io", "input_register", 0, 3, True)
    assert found["10", "Clear", "counter"] == ("io", "input_register", 8, None, False)


def test_a_format_1_journal_is_read_replays_and_keeps_its_locks(tmp_path):
    folder = shutil.copytree(FORMAT_1 / "state", tmp_path / "state")
    commands = [(one.name, one.user) for one in entries(folder, types=["command"])]
    assert commands == [(name, "anna") for name in ("SetRoute", "Unseal", "Release", "Reseal")]
    with Reader(folder / "journal-000001.sqlite") as reader:
        desk = RecordedDesk(reader.origin().plant_text, folder)
    desk.journalled.close()
    assert desk.shows("A/Release", "Uses") == 1
    assert desk.shows("A/H-I", "Locked")
    assert not desk.shows("A/interlocking", "PlantChanged")
    assert json.loads(run_cli("replay", folder, "--json").stdout)["identical"]
