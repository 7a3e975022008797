"""Folders that a kill left half done. tests/interop kills at every file operation in turn."""

import shutil
import tempfile

import pytest

from consenso.controller.journal import unfinished
from consenso.controller.journal.folder import Folder, journal_files
from consenso.controller.journal.store import companion
from support.killed import commands_read_back, interrupt_change_of_mode, read_only
from support.plants import SHORT, edit
from support.recorded import RecordedDesk, entries, wait_for
from support.running import run_cli


@pytest.fixture
def desk(tmp_path):
    """Killed, with a lock that only the -wal holds."""
    desk = RecordedDesk(SHORT, tmp_path / "state")
    assert desk.command("SetRoute", "A/H-I").accepted
    desk.crash()
    (desk.file,) = journal_files(desk.folder)
    yield desk
    desk.journalled.close()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_restored(desk):
    desk.start()
    desk.scan()
    assert desk.journalled.recovery.start == "restored"
    assert desk.shows("A/H-I", "Locked")


@pytest.mark.parametrize("mode", ["WAL", "DELETE"], ids=["opening", "closing"])
def test_a_kill_while_a_file_changes_mode_loses_nothing(desk, mode, monkeypatch):
    interrupt_change_of_mode(desk.file, mode)
    as_found = contents(desk.folder)
    assert commands_read_back(desk.folder) == ["SetRoute"]
    with read_only(desk.folder):
        assert commands_read_back(desk.folder) == ["SetRoute"]
    assert contents(desk.folder) == as_found

    monkeypatch.setattr(tempfile, "tempdir", str(desk.folder / "a daemon needs none"))
    assert_restored(desk)
    assert commands_read_back(desk.folder) == ["SetRoute"]


def test_a_start_with_another_plant_finishes_the_old_file_too(desk):
    interrupt_change_of_mode(desk.file, "WAL")
    RecordedDesk(edit(SHORT, "warning: 5s", "warning: 6s"), desk.folder).journalled.close()
    assert not companion(desk.file, "-journal").exists()
    assert commands_read_back(desk.folder) == ["SetRoute"]


def test_a_read_only_copy_is_read_where_it_is(desk):
    with read_only(desk.folder):
        assert commands_read_back(desk.folder) == ["SetRoute"]
        assert run_cli("journal", desk.folder).stderr == ""


@pytest.mark.parametrize("command", ["journal", "replay"])
def test_a_read_only_copy_without_its_shm_is_read_and_the_lack_is_named(desk, command, monkeypatch):
    companion(desk.file, "-shm").unlink()
    with read_only(desk.folder):
        assert commands_read_back(desk.folder) == ["SetRoute"]
        assert "journal-000001.sqlite-shm is missing" in run_cli(command, desk.folder).stderr
        monkeypatch.setattr(tempfile, "tempdir", str(desk.folder))
        refused = run_cli(command, desk.folder)
    complaint = refused.stderr.splitlines()[-1]
    assert (refused.returncode, "-shm is missing" in complaint) == (2, True)
    assert "copy the whole folder" in complaint


def test_a_daemon_on_a_read_only_folder_has_its_locks_and_says_that_the_disk_fails(desk):
    companion(desk.file, "-shm").unlink()
    desk.waits_for_disk = False
    with read_only(desk.folder):
        assert_restored(desk)
        wait_for(lambda: desk.writer.trouble)
        desk.scan()
        assert desk.shows("A/interlocking", "DiskFailing")


def test_a_copy_of_a_file_that_changed_meanwhile_is_not_believed(desk, monkeypatch):
    interrupt_change_of_mode(desk.file, "WAL")
    copy_file = shutil.copyfile

    def copy_as_a_daemon_starts(source, target):
        copy_file(source, target)
        if companion(desk.file, "-journal").exists():
            target.write_bytes(b"torn" * 2000)
            unfinished.roll_back(desk.file)

    monkeypatch.setattr(shutil, "copyfile", copy_as_a_daemon_starts)
    assert [entry.name for entry in entries(desk.folder, types=["command"])] == ["SetRoute"]


def test_a_damaged_file_is_set_aside_even_if_a_kill_came_first(desk, monkeypatch):
    desk.file.with_name("last-scan").write_text("999999")
    log = companion(desk.file, "-wal").read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(Folder, "set_aside", lambda *_: None)
        desk.start()
        desk.scan()
        desk.crash()
    desk.start()
    desk.scan()
    desk.journalled.close()
    assert desk.shows("A/interlocking", "StateDamaged")
    assert desk.file not in journal_files(desk.folder)
    assert companion(desk.file, ".damaged-wal").read_bytes() == log


def test_what_belonged_to_a_deleted_file_goes_too(desk):
    strays = [desk.folder / f"journal-00000{name}" for name in ("0.sqlite-wal", "2.sqlite-journal")]
    for stray in strays:
        stray.write_bytes(b"left behind")
    RecordedDesk(edit(SHORT, "warning: 5s", "warning: 6s"), desk.folder).journalled.close()
    assert [stray for stray in strays if stray.exists()] == []
    assert commands_read_back(desk.folder) == ["SetRoute"]
