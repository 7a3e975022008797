"""A daemon that is killed, and started on a changed plant."""

import contextlib
import random
import sqlite3
import zlib

import pytest

from consenso.assurance.replay.review import review
from consenso.assurance.sim.obeying import obey
from consenso.assurance.traffic.yardmaster import Yardmaster
from consenso.base.names import Ref
from consenso.base.wording import say
from consenso.controller.journal.bits import with_levels
from consenso.controller.journal.folder import journal_files
from consenso.controller.journal.records import reason_of
from consenso.gateway.blocks import by_element
from consenso.gateway.why.explanation import explain
from consenso.kernel.commands import Request
from support.plants import LINE
from support.recorded import RecordedDesk, entries
from support.versions import (
    LONGER_WARNING,
    NEW_CROSSING,
    RENAMED_POINTS,
    RENAMED_SIGNAL,
    SIDING,
    SOONER_RELEASE,
    ChangingDesk,
    at_bra,
)

pytestmark = pytest.mark.computes

ALARMS = ("PlantChanged", "PartsHeld", "RestrictionLost")


def alarms(desk):
    pairs = ((station, name) for station in ("Alba", "Bra") for name in ALARMS)
    return [pair for pair in pairs if desk.shows(f"{pair[0]}/interlocking", pair[1])]


def notes(desk, name):
    desk.let_the_disk_catch_up()
    found = entries(desk.folder, types=["note"])
    return [say(reason_of(entry)) for entry in found if entry.name == name]


def assert_replays(desk):
    desk.journalled.close()
    found = review(journal_files(desk.folder))
    assert (found.differences, found.errors, found.not_compared) == ([], [], {})


def test_a_new_siding_leaves_everything_else_as_it_was(tmp_path):
    desk = ChangingDesk(LINE, tmp_path / "state", track=SIDING)
    assert desk.command("SetRoute", "Alba/H1-S2").accepted
    assert desk.command("SetRoute", "Bra/S3-toAlba").accepted
    assert desk.command("StartM45", "Bra/02", Form="7").accepted
    assert desk.command("Block", "Alba/I", Note="ballast").accepted
    assert desk.use_key("Alba/Release", "Release", on="Alba/H1-S2").accepted
    assert desk.command("Unseal", "Bra/Release").accepted
    desk.restart_on(SIDING)
    desk.run(3)
    assert alarms(desk) == []
    assert [desk.shows(route, "Locked") for route in ("Alba/H1-S2", "Bra/S3-toAlba")] == [True] * 2
    assert desk.shows("Alba-Bra/1", "Direction") == "Down"
    assert (desk.shows("Bra/02", "M45"), desk.shows("Alba/I", "Blocked")) == (True, True)
    assert (desk.shows("Alba/Release", "Uses"), desk.shows("Bra/Release", "Unsealed")) == (1, True)
    assert desk.command("ThrowReverse", "Bra/03").accepted
    assert desk.command("SetRoute", "Bra/S3-toAlba").accepted
    assert_replays(desk)


def test_a_route_that_changed_while_locked_stays_locked_and_is_held(tmp_path):
    desk = ChangingDesk(LINE, tmp_path / "state", track=SIDING)
    assert desk.command("SetRoute", "Bra/H1-S2").accepted
    desk.run(10)
    desk.restart_on(SIDING)
    desk.restart()
    desk.run(3)
    assert (alarms(desk), notes(desk, "Held")) == ([("Bra", "PartsHeld")], ["Bra/H1-S2 is locked"])
    assert desk.shows("Bra/H1-S2", "Locked")
    for command, element in (("SetRoute", "Bra/H1-S2"), ("SetRoute", "Bra/D1-S4")):
        assert desk.command(command, element).reason.code == "held-since-change"
    assert not desk.command("ThrowReverse", "Bra/03").accepted
    assert desk.command("SetRoute", "Alba/H1-S1").accepted
    assert not desk.resume("Alba").accepted
    assert desk.resume("Bra").accepted
    assert desk.command("SetRoute", "Bra/H1-S2").accepted
    desk.run_until("Bra/H1", "AtStop", False, 10)
    assert_replays(desk)


def test_a_locked_route_that_is_gone_leaves_its_points_and_its_rivals_held(tmp_path):
    old = RecordedDesk(LINE, tmp_path / "state")
    assert old.command("SetRoute", "Bra/H2-S3").accepted
    old.crash()
    desk = ChangingDesk(RENAMED_SIGNAL, old.folder)
    for command, element in (
        ("ThrowReverse", "Bra/02"),
        ("SetRoute", "Bra/S1-east"),
        ("SetRoute", "Bra/H1-S1"),
        ("SetRoute", "Bra/H9-S4"),
    ):
        assert desk.command(command, element).reason.code == "held-since-change", element
    assert desk.command("SetRoute", "Alba/S3-west").accepted
    assert desk.resume("Bra").accepted
    assert desk.command("SetRoute", "Bra/H9-S4").accepted
    assert_replays(desk)


def test_a_route_with_other_sections_is_locked_whole_and_can_be_released(tmp_path):
    old = RecordedDesk(LINE, tmp_path / "state")
    assert old.command("SetRoute", "Bra/S1-east").accepted
    old.crash()
    desk = ChangingDesk(at_bra("13: 600]", "13: 300, 14: 300]"), old.folder)
    assert [desk.shows(f"Bra/{section}", "Locked") for section in (12, 13, 14)] == [True] * 3
    assert desk.use_key("Bra/Release", "Release", on="Bra/S1-east").accepted
    desk.run_until("Bra/S1-east", "Locked", False)
    assert desk.resume("Bra").accepted
    assert desk.command("SetRoute", "Bra/H2-S4").accepted
    assert_replays(desk)


def test_a_crossing_that_is_new_under_a_train_stays_down_until_resumed(tmp_path):
    desk = ChangingDesk(LINE, tmp_path / "state", track=NEW_CROSSING)
    desk.instruct(fault="occupied", on="Alba-Bra/L1")
    desk.run(1)
    desk.restart_on(NEW_CROSSING)
    desk.instruct(mend="occupied", on="Alba-Bra/L1")
    desk.run(60)
    assert (alarms(desk), desk.shows("Alba-Bra/PL9", "Open")) == ([("Alba", "PartsHeld")], False)
    assert desk.command("SetRoute", "Bra/S3-toAlba").rule == "GEN-3"
    assert desk.resume("Alba").accepted
    desk.run_until("Alba-Bra/PL9", "Open", True, 60)
    assert_replays(desk)


def test_an_m45_whose_points_are_gone_is_reported_and_comes_back_with_them(tmp_path):
    old = RecordedDesk(LINE, tmp_path / "state")
    assert old.command("StartM45", "Bra/02", Form="7").accepted
    old.crash()
    desk = ChangingDesk(RENAMED_POINTS, old.folder)
    desk.restart()
    assert alarms(desk) == [("Bra", "PartsHeld"), ("Bra", "RestrictionLost")]
    (told,) = notes(desk, "RestrictionLost")
    assert told.startswith("M45 stood on Bra/Points/02")
    (lost,) = desk.journalled.blocks.listed.lost
    assert (lost.element, lost.note) == ("Bra/Points/02", "M45")
    for command, element in (("ThrowReverse", "Bra/22"), ("SetRoute", "Bra/S1-east")):
        assert desk.command(command, element).reason.code == "held-since-change"
    blocks = by_element(desk.journalled.blocks.listed, desk.logic.elements)
    for path, code in (
        ("Bra/Controllers/interlocking", "restriction-lost"),
        ("Bra/Routes/S1-east", "advice-resume-parts"),
    ):
        answers = explain(desk.logic, Ref.from_path(path), desk.machine.relays, blocks)
        assert [answer.code for answer in answers].count(code) == 1
    desk.crash()
    desk = ChangingDesk(LINE, old.folder)
    assert (desk.shows("Bra/02", "M45"), desk.journalled.blocks.listed.lost) == (True, ())
    assert_replays(desk)


def test_a_block_on_track_that_gains_points_leaves_its_routes_held(tmp_path):
    """A section with points is blocked by them, so its own block has no place any more."""
    desk = ChangingDesk(LINE, tmp_path / "state", track=SIDING)
    assert desk.command("Block", "Bra/II", Note="laying points").accepted
    desk.run(1)
    desk.restart_on(SIDING)
    assert desk.command("SetRoute", "Bra/H1-S2").reason.code == "held-since-change"
    assert "laying points" in notes(desk, "BlockLost")[0]
    assert desk.command("SetRoute", "Bra/H1-S1").accepted
    assert_replays(desk)


def test_a_lock_that_is_lost_between_two_files_shows_in_a_replay(tmp_path):
    desk = ChangingDesk(LINE, tmp_path / "state")
    assert desk.command("StartM45", "Bra/02", Form="7").accepted
    desk.restart_on(SOONER_RELEASE)
    desk.journalled.close()
    (m45,) = (relay for relay in desk.logic.program.relays if relay.name == "Bra/Points/02/M45")
    with contextlib.closing(sqlite3.connect(journal_files(desk.folder)[-1])) as db, db:
        bits, rest = db.execute("SELECT relays, rest FROM states WHERE name = 'first'").fetchone()
        bits = with_levels(bits, {m45.slot: False})
        row = bits, zlib.crc32(bits + rest.encode())
        db.execute("UPDATE states SET relays = ?, checksum = ? WHERE name = 'first'", row)
    assert review(journal_files(desk.folder)).differences[0].name == m45.name


@pytest.mark.parametrize("seed", range(2))
def test_changes_at_random_under_traffic_give_no_hazard(seed, tmp_path):
    desk = ChangingDesk(LINE, tmp_path / "state", track=SIDING)
    yard, chance, news, held = Yardmaster(desk.plant), random.Random(seed), [], set()
    desk.world.tell = news.append
    for turn in range(110):
        watched = (found for found in desk.logic.indications() if found.name != "Reason")
        shown = {(found.element, found.name): desk.read(found) for found in watched}
        trains = [desk.world.report(train) for train in desk.world.trains.values()]
        for deed in yard.decide(desk.time, trains, shown):
            if isinstance(deed, dict):
                obey(desk.world, deed)
            else:
                ref, name, arguments = deed
                desk.scan([Request(desk.logic.elements[ref].commands[name], arguments)])
        if turn > 10 and chance.random() < 0.08:
            desk.restart_on(chance.choice([LINE, SIDING, SOONER_RELEASE, LONGER_WARNING]))
        for station, _ in alarms(desk):
            held.add(station)
            if all(train.speed == 0 for train in desk.world.trains.values()):
                desk.resume(station)
        desk.run(3)
    assert (desk.world.hazards, bool(held)) == ([], True)
    assert any(" passed " in line for line in news), "no train moved, so the run shows nothing"
    assert_replays(desk)


def test_a_second_change_of_name_does_not_end_a_hold(tmp_path):
    old = RecordedDesk(LINE, tmp_path / "state")
    assert old.command("StartM45", "Bra/02", Form="7").accepted
    old.crash()
    ChangingDesk(RENAMED_POINTS, old.folder).crash()
    again = RENAMED_POINTS.replace("22: {", "23: {").replace(" 22.", " 23.")
    desk = ChangingDesk(again, old.folder)
    assert desk.command("ThrowReverse", "Bra/23").reason.code == "held-since-change"
    desk.crash()
    desk = ChangingDesk(again.replace("  Bra:", "  Dho:").replace(" Bra/", " Dho/"), old.folder)
    assert desk.command("ThrowReverse", "Dho/23").reason.code == "held-since-change"
    assert "RestrictionLost stood on Bra/" in notes(desk, "RestrictionLost")[-1]
    assert desk.resume("Dho").accepted
    assert desk.command("ThrowReverse", "Dho/23").accepted
    assert_replays(desk)
