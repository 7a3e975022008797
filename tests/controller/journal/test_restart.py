"""GEN-3: what comes back, and what happens when it cannot."""

import contextlib
import os
import random
import shutil
import sqlite3
import subprocess
import sys

import pytest

from consenso.assurance.replay.review import review
from consenso.base.names import Kind
from consenso.base.problems import UsageError
from consenso.base.wording import say
from consenso.controller.journal.folder import default_folder, journal_files
from consenso.controller.journal.journalled import JournalledMachine
from consenso.kernel.scan import ScanInput
from consenso.logic.imaging import build_image
from consenso.plant.model import load_plant, parse_plant
from support.plants import EXAMPLES, LINE, edit
from support.recorded import RecordedDesk, entries

CONTROLLER = "Alba/Controllers/interlocking"
RESTRICTIONS = {"Locked", "InOverlap", "Announced", "Direction", "Active", "Unsealed", "Uses"}
DECLARED = {"AllStopped": True, "RestrictionsRenewed": True}


def restrictions(desk):
    return {
        shown.element.member(shown.name): desk.read(shown)
        for shown in desk.logic.indications()
        if shown.name in RESTRICTIONS or (shown.name, shown.element.kind) == ("State", Kind.ROUTES)
    }


def outputs(desk):
    return [
        t.name
        for e in desk.logic.elements.values()
        for t in e.outputs
        if desk.world.read_output(t.wire)
    ]


def test_locks_exclusions_seals_and_counters_come_back_with_every_signal_at_stop(desk):
    for route in ("Alba/S1-toBra", "Bra/H2-S4"):
        assert desk.command("SetRoute", route).accepted
    desk.command("Unseal", "Alba/EcsPLL-toBra")
    assert desk.command("EcsPLL", "Alba/EcsPLL-toBra", OnSightOrder=True, Reason="x").accepted
    desk.run(1)
    assert desk.field("Alba/Signals/S1/Proceed")
    assert desk.field("Bra/Points/02/MotorReverse")
    before = restrictions(desk)
    assert before["Alba/Keys/EcsPLL-toBra/Active"] is True

    desk.restart()
    assert outputs(desk) == []
    desk.run(30)
    assert restrictions(desk) == before
    assert desk.shows("Bra/02", "Position") == "Unknown", "the throw was not taken up again"
    assert not desk.field("Alba/Signals/S1/Proceed")
    assert not desk.command("SetRoute", "Bra/S3-toAlba").accepted
    assert desk.command("SetRoute", "Alba/S1-toBra").accepted
    desk.run(0.1)
    assert desk.field("Alba/Signals/S1/Proceed")


def test_a_restart_at_any_point_of_a_journey_frees_nothing(desk):
    desk.instruct(train="R1", at="Alba/S1")
    desk.command("SetRoute", "Alba/S1-toBra")
    desk.command("SetRoute", "Bra/H1-S1")
    desk.run_until("Alba/S1-toBra", "State", "Entered")
    for _ in range(40):
        desk.run(2.5)
        if desk.shows("Bra/H1-S1", "State") == "Set":
            desk.command("SetRoute", "Bra/H1-S1")
        desk.run(4)
        before = restrictions(desk)
        desk.crash()
        desk.start()
        # With the field as the last scan saw it, so that only the restart can make a difference.
        desk.step(ScanInput(desk.scans * 50_000_000))
        assert restrictions(desk) == before
    assert desk.world.hazards == []
    assert desk.world.report(desk.world.trains["R1"]).sections[0].startswith("Bra/")
    assert review(journal_files(desk.folder)).identical


def test_barriers_that_the_watchdog_dropped_stay_down_for_a_train_that_came_meanwhile(desk):
    assert desk.field("Alba-Bra/Crossings/PL1/Raise")
    desk.instruct(fault="occupied", on="Alba-Bra/L1")
    desk.restart(after=15)
    for _ in range(400):
        desk.scan()
        assert not desk.field("Alba-Bra/Crossings/PL1/Raise")


def test_a_running_timer_starts_again_from_zero(desk):
    desk.command("SetRoute", "Alba/H1-S1")
    assert desk.use_key("Alba/Release", "Release", on="Alba/H1-S1").accepted
    desk.run(100)
    desk.restart(after=30)
    desk.run(119.9)
    assert desk.shows("Alba/H1-S1", "State") == "Releasing"
    desk.run(0.2)
    assert desk.shows("Alba/H1-S1", "State") == "Free"


def test_an_overrun_drops_every_output_and_counts_no_unwatched_time(desk):
    desk.command("SetRoute", "Alba/H1-S1")
    desk.run(1)
    before = restrictions(desk)
    desk.journalled.overran(600)
    desk.scans += 12_000
    desk.scan()
    assert (outputs(desk), restrictions(desk)) == ([], before)
    assert desk.shows(CONTROLLER, "Overrun")
    assert not desk.shows("Alba-Bra/PL1", "ProlongedClosure")
    desk.run(61)
    assert not desk.shows(CONTROLLER, "Overrun")
    assert desk.shows("Alba/H1", "AtStop")
    assert review(journal_files(desk.folder)).identical


def overwrite(path, start, length):
    with path.open("r+b") as file:
        file.seek(start)
        file.write(random.Random(1).randbytes(length))


def tamper(path, statement):
    with contextlib.closing(sqlite3.connect(path)) as db, db:
        db.execute(statement)


def log_of(path):
    return path.with_name(f"{path.name}-wal")


DAMAGE = {
    "noise": lambda path: (log_of(path).unlink(), overwrite(path, 0, 5000)),
    "emptied": lambda path: (log_of(path).unlink(), path.write_bytes(b"")),
    "log deleted": lambda path: log_of(path).unlink(),
    "log spoilt": lambda path: overwrite(log_of(path), log_of(path).stat().st_size - 9000, 300),
    "state edited": lambda path: tamper(path, "UPDATE states SET rest = replace(rest, ':', ': ')"),
    "alarms edited": lambda path: tamper(path, "UPDATE kept SET content = content || ' '"),
    "table dropped": lambda path: tamper(path, "DROP TABLE states"),
    "later format": lambda path: tamper(path, "PRAGMA user_version = 3"),
    "witness spoilt": lambda path: overwrite(path.with_name("last-scan"), 0, 20),
}


def assert_held(desk, alarm):
    desk.run(30)
    assert desk.shows(CONTROLLER, alarm)
    assert [name for name in outputs(desk) if name != "BellOff"] == []
    refusal = desk.command("SetRoute", "Bra/H2-S3")
    assert (refusal.rule, "Resume" in say(refusal.reason)) == ("GEN-3", True)
    assert desk.command("ThrowReverse", "Bra/02").rule == "GEN-3"


@pytest.mark.parametrize("damage", DAMAGE)
def test_damaged_state_gives_a_restrictive_start_and_is_kept(desk, damage):
    desk.command("SetRoute", "Alba/H1-S1")
    desk.run(1)
    desk.crash()
    (path,) = journal_files(desk.folder)
    DAMAGE[damage](path)
    content = path.read_bytes()
    desk.start()
    assert_held(desk, "StateDamaged")
    assert path.with_name(f"{path.name}.damaged").read_bytes() == content
    (start,) = entries(desk.folder, types=["note"])
    assert (start.detail["start"], path.name in start.detail["message"]) == ("damaged", True)


def test_a_deleted_journal_is_not_taken_for_a_first_start(desk):
    desk.crash()
    journal_files(desk.folder)[0].unlink()
    desk.start()
    assert_held(desk, "StateDamaged")


def test_a_restrictive_start_outlasts_restarts_until_every_station_resumes(desk):
    desk.crash()
    DAMAGE["noise"](journal_files(desk.folder)[0])
    desk.start()
    desk.restart()  # before its first scan
    desk.restart()
    assert desk.command("Resume", "Alba/Resume", Reason="x", **DECLARED).rule == "GEN-6"
    assert not desk.use_key("Alba/Resume", "Resume", AllStopped=True).accepted
    assert desk.use_key("Bra/Resume", "Resume", **DECLARED).accepted
    desk.restart()
    assert_held(desk, "StateDamaged")
    assert desk.use_key("Alba/Resume", "Resume", **DECLARED).accepted
    assert not desk.use_key("Alba/Resume", "Resume", **DECLARED).accepted
    assert desk.command("SetRoute", "Alba/H1-S1").accepted
    desk.run(15)
    assert desk.field("Alba/Signals/H1/Proceed")
    assert desk.shows("Alba-Bra/PL1", "Open")
    assert desk.shows("Alba/Resume", "Uses") == 1


def test_a_changed_plant_holds_the_route_in_use_with_its_counters_and_both_files_replay(desk):
    desk.command("SetRoute", "Alba/H1-S1")
    desk.use_key("Alba/Release", "Release", on="Alba/H1-S1")
    desk.crash()
    grown = RecordedDesk(edit(LINE, "[10: 600,", "[9: 300, 10: 300,"), desk.folder)
    desk.journalled = grown.journalled
    assert grown.shows(CONTROLLER, "PartsHeld")
    assert grown.shows("Alba/H1-S1", "Locked")
    assert grown.command("SetRoute", "Bra/H2-S3").accepted
    assert grown.shows("Alba/Release", "Uses") == 1
    found = review(journal_files(desk.folder))
    assert (found.identical, found.files) == (True, 2)
    scans = [entry.scan for entry in entries(desk.folder)]
    assert scans == sorted(scans)


def test_comments_and_addresses_are_no_change_of_plant():
    def of(*changes):
        return build_image(parse_plant(edit(LINE, *changes))).fingerprint

    assert of("# A single", "# One", "15021", "502") == of()
    assert of("overlap_release: 45s", "overlap_release: 46s") != of()


@pytest.mark.computes
def test_a_plant_has_the_same_fingerprint_in_every_process():
    script = (
        "import sys; from consenso.logic.imaging import build_image;"
        "from consenso.plant.model import load_plant;"
        "print(*(build_image(load_plant(path)).fingerprint for path in sys.argv[1:]))"
    )
    ours = [build_image(load_plant(path)).fingerprint for path in EXAMPLES]
    for seed in "12":
        variables = os.environ | {"PYTHONHASHSEED": seed}
        theirs = subprocess.check_output([sys.executable, "-c", script, *EXAMPLES], env=variables)
        assert theirs.decode().split() == ours


def test_a_second_engine_on_the_same_state_is_refused(desk):
    with pytest.raises(UsageError, match="another daemon is using the state"):
        JournalledMachine(desk.image, desk.folder, desk.limit, 0.05)


def test_a_state_folder_that_cannot_be_made_is_named(desk):
    shutil.copy(__file__, desk.folder / "file")
    with pytest.raises(UsageError, match=r"cannot keep the journal in .*file/state"):
        JournalledMachine(desk.image, desk.folder / "file" / "state", desk.limit, 0.05)


def test_no_plant_s_name_leads_out_of_the_state_folder():
    folders = {default_folder(name).resolve() for name in ("..", "%2E.", "Cantù")}
    assert (len(folders), len({folder.parent for folder in folders})) == (3, 1)
