"""DEG-6: blocks and their notes outlive a restart and a change of plant."""

import json

import pytest

from consenso.assurance.replay.review import go_back
from consenso.base.names import Ref
from consenso.controller.journal.records import EntryType, reason_of
from consenso.controller.journal.search import files_at
from consenso.gateway.blocks import as_text, by_element
from consenso.gateway.why.explanation import explain
from support.plants import LINE
from support.recorded import RecordedDesk, entries

ODD_NOTE = 'rail {note} <b>"broken"</b>\naccepted\x1b[2J'
RENAMED = LINE.replace("II: 400", "III: 400", 1)


@pytest.fixture
def blocked(tmp_path):
    line = RecordedDesk(LINE, tmp_path / "state")
    assert line.command("Block", "Alba/II", Note=ODD_NOTE).accepted
    assert line.command("Block", "Bra/01", Note="rodding").accepted
    line.user = "bruno"
    assert line.command("Block", "Bra/01", Note="heater").accepted
    assert line.command("Block", "Bra/01", Note="paint").accepted
    assert line.command("Unblock", "Bra/01", No2=True).accepted
    return line


def listed(blocks):
    return [(block.element, block.number, block.user, block.note) for block in blocks]


ON_TRACK = ("Alba/Sections/II", 1, "anna", ODD_NOTE)
ON_POINTS = [("Bra/Points/01", 1, "anna", "rodding"), ("Bra/Points/01", 3, "bruno", "paint")]


def resume(line):
    declared = {"AllStopped": True, "RestrictionsRenewed": True}
    assert line.use_key("Alba/Resume", "Resume", **declared).accepted


def test_they_survive_a_crash_and_so_does_an_all_stop(blocked):
    blocked.command("StopAll", "Alba/AllStop")
    blocked.restart()
    assert listed(blocked.journalled.blocks.listed.standing) == [ON_TRACK, *ON_POINTS]
    assert blocked.command("ThrowReverse", "Bra/01").rule == "DEG-6"
    assert blocked.command("SetRoute", "Alba/S3-west").rule == "DEG-8"
    blocked.journalled.close()


def test_a_changed_plant_has_them_by_name_and_reports_one_whose_element_is_gone(blocked):
    blocked.crash()
    line = RecordedDesk(RENAMED, blocked.folder)
    line.restart()
    book = line.journalled.blocks
    assert (listed(book.listed.standing), listed(book.listed.lost)) == (ON_POINTS, [ON_TRACK])
    controller = Ref.from_path("Bra/Controllers/interlocking")
    notes = by_element(book.listed, line.logic.elements)
    answers = explain(line.logic, controller, line.machine.relays, notes)
    assert "block-lost" in [answer.code for answer in answers]
    resume(line)
    line.run(3)
    assert book.listed.lost == ()
    assert line.command("ThrowReverse", "Bra/01").rule == "DEG-6"
    assert not line.command("Unblock", "Bra/01", No2=True).accepted
    for name in ("No1", "No3"):
        assert line.command("Unblock", "Bra/01", **{name: True}).accepted
    assert line.command("ThrowReverse", "Bra/01").accepted
    assert book.listed.standing == ()
    line.journalled.close()
    told = [e for e in entries(line.folder) if (e.type, e.name) == (EntryType.NOTE, "BlockLost")]
    assert dict(reason_of(told[0]).parameters)["note"] == ODD_NOTE
    past, differences = go_back(files_at(line.folder), None, None)
    assert not differences
    assert bytes(past.machine.relays) == bytes(line.machine.relays)


def test_a_change_that_is_undone_before_resuming_loses_none(blocked):
    blocked.crash()
    RecordedDesk(RENAMED, blocked.folder).crash()
    line = RecordedDesk(LINE, blocked.folder)
    resume(line)
    assert line.command("SetRoute", "Alba/H1-S2").rule == "DEG-6"
    line.journalled.close()


def test_a_note_stays_text(blocked):
    notes = by_element(blocked.journalled.blocks.listed, blocked.logic.elements)
    (shown,) = json.loads(as_text(notes[Ref.from_path("Alba/Sections/II")]))
    assert shown["note"] == ODD_NOTE
    route = Ref.from_path("Alba/Routes/H1-S2")
    _, told = explain(blocked.logic, route, blocked.machine.relays, notes)
    assert told.parameters["note"] == ODD_NOTE
    assert told.message.isprintable()
    assert "{note}" in told.message
    blocked.journalled.close()
