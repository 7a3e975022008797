"""What a file of format 2 holds, and when the scan is told that it is on the disk."""

import contextlib
import json
import sqlite3

import pytest

from consenso.assurance.replay.review import review
from consenso.base import wording
from consenso.base.reasons import reason
from consenso.controller.journal import past_commands
from consenso.controller.journal.bits import pack, unpack, with_levels
from consenso.controller.journal.folder import journal_files
from consenso.controller.journal.reader import Reader
from consenso.controller.journal.recorder import UserRequest
from consenso.controller.journal.records import reason_of
from consenso.kernel.commands import Verdict
from consenso.logic.rules import controller as controller_rules
from support.plants import SHORT, edit
from support.recorded import RecordedDesk, entries


@pytest.fixture
def desk(tmp_path):
    desk = RecordedDesk(SHORT, tmp_path / "state", limit=2_000_000)
    yield desk
    desk.journalled.close()


@pytest.mark.parametrize("count", [0, 1, 7, 8, 9, 50_001])
def test_relays_come_back_from_their_bits(count):
    relays = bytes(slot % 3 == 1 for slot in range(count))
    assert unpack(pack(relays), count) == relays
    inverse = {slot: not level for slot, level in enumerate(relays)}
    assert with_levels(pack(relays), inverse) == pack(bytes(inverse.values()))


def test_a_journal_replays_after_the_rules_have_changed(desk, monkeypatch):
    desk.journalled.overran(5)
    desk.run(62)
    desk.journalled.close()
    monkeypatch.setattr(controller_rules, "OVERRUN_SHOWN_S", 30.0)
    later = RecordedDesk(SHORT, desk.folder)
    later.journalled.close()
    assert later.journalled.recovery.cause.code == "start-restored"
    found = review(journal_files(desk.folder))
    assert (found.identical, found.files) == (True, 2)


def test_a_new_comment_begins_a_file_with_the_new_image_and_keeps_the_locks(desk):
    desk.command("SetRoute", "A/H-I")
    desk.restart()
    desk.crash()
    later = RecordedDesk(edit(SHORT, "plant: short", "plant: short  # resurveyed"), desk.folder)
    later.journalled.close()
    assert later.shows("A/H-I", "State") == "Set"
    for path, image in zip(journal_files(desk.folder), (desk.image, later.image), strict=True):
        with Reader(path) as reader:
            assert (reader.image(), reader.origin().fingerprint) == (image.data, image.fingerprint)


def test_a_damaged_image_costs_its_file_the_replay_but_not_the_locks(desk):
    desk.command("SetRoute", "A/H-I")
    desk.crash()
    with contextlib.closing(sqlite3.connect(journal_files(desk.folder)[0])) as db, db:
        db.execute("UPDATE image SET data = substr(data, 1, 500)")
    desk.start()
    desk.scan()
    assert desk.shows("A/H-I", "State") == "Set"
    found = review(journal_files(desk.folder))
    assert (found.files, ["cut short" in error for error in found.errors]) == (1, [True])


def test_a_refusal_is_stored_as_a_reason_and_worded_when_it_is_read(desk, monkeypatch):
    desk.command("SetRoute", "A/H-I")
    why = desk.command("ThrowReverse", "A/01").reason
    with contextlib.closing(sqlite3.connect(journal_files(desk.folder)[0])) as db:
        stored = db.execute("SELECT detail FROM entries WHERE detail IS NOT NULL").fetchall()
    assert not any("message" in json.loads(detail) for (detail,) in stored)
    refused = entries(desk.folder, types=["command"])[-1]
    assert (reason_of(refused), refused.detail["message"]) == (why, wording.say(why))
    monkeypatch.setitem(wording.sentences(), why.code, "{element} è bloccato")
    assert entries(desk.folder, types=["command"])[-1].detail["message"] == "A/01 è bloccato"


def test_recent_commands_are_known_by_id_after_a_restart_whichever_file_has_them(desk, monkeypatch):
    engine, late = desk.journalled, Verdict.refused(reason("too-late", "GEN-5", "A/H", by=3))
    asked = [UserRequest(desk.request("SetRoute", "A/H-I"), "anna", id_) for id_ in "ab"]
    verdicts = engine.step(desk.scans * 50_000_000, {}, asked).verdicts
    engine.recorder.command("A/Signals/H", "Stop", "bruno", {"id": "x"}, late, id="c")
    without_id = desk.request("Release", "A/H-I", Reason='"id": ' * 1000)
    while len(journal_files(desk.folder)) < 4:
        desk.scan([without_id] * 5)
    desk.restart()
    assert [(c.id, c.user, c.path, c.verdict) for c in desk.journalled.recovery.commands] == [
        ("a", "anna", "A/Routes/H-I/SetRoute", verdicts[0]),
        ("b", "anna", "A/Routes/H-I/SetRoute", verdicts[1]),
        ("c", "bruno", "A/Signals/H/Stop", late),
    ]
    monkeypatch.setattr(past_commands, "REMEMBERED_IDS", 2)
    desk.restart()
    assert [past.id for past in desk.journalled.recovery.commands] == ["b", "c"]


def test_each_kept_part_comes_back_as_it_last_was(desk):
    same = [1]
    for kept in ({"a": same, "b": 1, "c": 1}, {"a": same, "b": 2}, {"a": same, "b": 3}):
        desk.journalled.recorder.keep(kept)
        desk.journalled.step(desk.scans * 50_000_000, {})
        desk.let_the_disk_catch_up()
    desk.restart()
    assert desk.journalled.recovery.state.kept == {"a": [1], "b": 3}
