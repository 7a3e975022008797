"""State folders that the two earlier releases really left, under each edition of the rules."""

import contextlib
import json
import shutil
import sqlite3
import subprocess
import sys

import pytest

from consenso.assurance.replay.carrying_over import carry_over
from consenso.assurance.replay.review import review
from consenso.controller.journal.folder import journal_files
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.journal.reader import Reader
from consenso.logic.imaging import build_image
from consenso.plant.model import parse_plant
from support.killed import commands_read_back, interrupt_change_of_mode, read_only
from support.recorded import LEFT_BY_RELEASES, RecordedDesk, entries


@pytest.fixture(params=LEFT_BY_RELEASES)
def folder(request, tmp_path):
    return shutil.copytree(LEFT_BY_RELEASES[request.param], tmp_path / "state")


@pytest.fixture
def text(folder):
    with Reader(journal_files(folder)[0]) as reader:
        return reader.origin().plant_text


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_carried_over(text, folder):
    desk = RecordedDesk(text, folder)
    desk.journalled.close()
    assert desk.journalled.recovery.start == "restored"
    assert (desk.shows("A/H-I", "State"), desk.shows("A/Release", "Uses")) == ("Releasing", 1)
    found = review(journal_files(folder))
    assert (found.identical, found.files) == (True, 2)


def test_a_start_keeps_locks_counters_alarms_and_figures_and_the_old_file(folder, text):
    (old,) = journal_files(folder)
    before, commands = old.read_bytes(), commands_read_back(folder)
    with Reader(old) as reader:
        saved = json.loads(reader._row("SELECT rest FROM states WHERE name = 'last'")[0])["kept"]
    image = build_image(parse_plant(text))
    engine = JournalledMachine(image, folder, 10**7, 0.05, carry_over=carry_over(folder, image))
    engine.close()
    assert (engine.recovery.state.kept, bool(saved["alarms"])) == (saved, True)
    assert_carried_over(text, folder)
    assert (old.read_bytes(), commands_read_back(folder)) == (before, commands)
    assert carry_over(folder, image) is None


@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
def test_the_launcher_touches_nothing_that_a_kill_left(folder, text, mode):
    image = build_image(parse_plant(text))
    wanted = carry_over(folder, image)
    interrupt_change_of_mode(journal_files(folder)[0], mode)
    as_found = contents(folder)
    with read_only(folder):
        assert carry_over(folder, image) == wanted
    assert (carry_over(folder, image), contents(folder)) == (wanted, as_found)
    assert_carried_over(text, folder)


def test_a_kill_during_a_checkpoint_does_not_hide_the_old_program(folder, text):
    """The first page, which gives the number of pages, is written before the file grows."""
    image = build_image(parse_plant(text))
    wanted = carry_over(folder, image)
    with journal_files(folder)[0].open("r+b") as file:
        file.seek(28)
        file.write((1000).to_bytes(4))
    assert carry_over(folder, image) == wanted is not None


def test_a_daemon_that_ends_before_its_first_scan_leaves_the_folder_to_the_next(folder, text):
    image, as_found = build_image(parse_plant(text)), contents(folder)
    JournalledMachine(image, folder, 10**7, 0.05, carry_over=carry_over(folder, image)).close()
    assert contents(folder) == as_found
    assert_carried_over(text, folder)


def test_a_plant_that_changed_too_starts_with_no_general_hold(folder, text):
    desk = RecordedDesk(text.replace("S2:", "S3:"), folder)
    desk.journalled.close()
    assert not desk.shows("A/interlocking", "PlantChanged")
    assert desk.shows("A/Release", "Uses") == 1


def test_so_does_one_that_had_a_wiring_list_which_the_journal_lacks(folder, text):
    with contextlib.closing(sqlite3.connect(journal_files(folder)[0])) as db, db:
        db.execute("UPDATE origin SET plant_text = ?", [f"{text}wiring: cabinet.csv\n"])
    assert_carried_over(text, folder)


def test_the_launcher_says_why_it_cannot_carry_a_state_over(folder, text):
    with contextlib.closing(sqlite3.connect(journal_files(folder)[0])) as db, db:
        db.execute("UPDATE origin SET fingerprint = 'of other rules'")
    assert carry_over(folder, build_image(parse_plant(text)), (told := []).append) is None
    assert "this release makes another program of its plant" in str(told[0])


def test_stored_words_are_read_as_they_are(folder):
    start = entries(folder, types=["note"])[0].detail
    assert (start["code"], start["message"]) == ("verbatim", "there was no earlier state")


def test_an_ordinary_start_and_the_vital_journal_load_no_rules(desk):
    script = (
        "import pathlib, sys, types, consenso.controller.journal.journalled;"
        "from consenso.assurance.replay.carrying_over import carry_over;"
        f"image = types.SimpleNamespace(fingerprint='{desk.image.fingerprint}');"
        "assert carry_over(pathlib.Path(sys.argv[1]), image) is None; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script, desk.folder], text=True)
    heavy = ("consenso.plant", "consenso.logic", "consenso.base.files", "pydantic", "yaml")
    assert [name for name in loaded.split() if name.startswith(heavy)] == []
