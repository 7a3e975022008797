"""`consenso journal` and `consenso replay`."""

import contextlib
import csv
import io
import json
import shutil
import sqlite3
import time
from datetime import datetime

import pytest

from consenso.base.files.moments import parse_moment
from consenso.base.problems import Mistake
from consenso.cli.main import main
from consenso.controller.journal.folder import default_folder, journal_files
from support.plants import LINE, LINE_FILE
from support.recorded import RecordedDesk

REASON = 'barrier "2", jammed\r=1+1\n\x1b[2J Cantù'


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    desk = RecordedDesk(LINE, tmp_path_factory.mktemp("incident") / "state")
    desk.instruct(fault="jammed", on="Alba-Bra/PL2")
    desk.command("SetRoute", "Alba/S1-toBra")
    desk.run(40)
    desk.restart(after=3)
    desk.run(25)
    desk.user = "=bruno()\udcff"
    desk.command("EcsPLL", "Alba/EcsPLL-toBra", OnSightOrder=True, Reason=REASON)
    desk.user = "@carla"
    time.sleep(0.01)
    desk.use_key("Alba/EcsPLL-toBra", "EcsPLL", OnSightOrder=True)
    desk.command("SetRoute", "Alba/S1-toBra")
    desk.run(1)
    desk.journalled.close()
    return desk.folder


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "state")


@pytest.fixture
def run(capsys, folder):
    def run(command, *arguments, source=folder):
        capsys.readouterr()
        status = main([command, *([str(source)] if source else []), *map(str, arguments)])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments else out, err

    return run


def found(run, *filters):
    status, document, _ = run("journal", "--json", *filters)
    assert status == 0
    return document["entries"]


def tamper(folder, statement):
    with contextlib.closing(sqlite3.connect(journal_files(folder)[0])) as db, db:
        assert db.execute(statement).rowcount


def test_it_holds_inputs_commands_outputs_and_alarms_by_scan(run):
    everything = found(run)
    (start, restarted, stop) = (entry for entry in everything if entry["type"] == "note")
    assert (start["start"], restarted["start"], stop["name"]) == ("first", "restored", "Stop")
    assert len(start["fingerprint"]) == 64
    seen = {
        (entry["type"], entry["element"], entry["name"], entry["value"]) for entry in everything
    }
    assert seen >= {
        ("input", "Alba-Bra/Crossings/PL1", "DetectedClosed", True),
        ("input", "Alba/Modules/cabin", "Live", True),
        ("output", "Alba/Signals/S1", "Proceed", True),
        ("alarm", "Alba-Bra/Crossings/PL2", "ClosingFailed", True),
        ("alarm", "Alba/Keys/EcsPLL-toBra", "Unsealed", False),
    }
    refused, used = (entry for entry in everything if entry["name"] == "EcsPLL")
    assert (refused["value"], refused["rule"]) == (False, "GEN-6")
    assert (refused["code"] != "verbatim", "sealed" in refused["message"]) == (True, True)
    assert {entry["severity"] for entry in everything if entry["name"] == "ClosingFailed"} == {700}
    assert refused["arguments"] == {"OnSightOrder": True, "Reason": REASON}
    assert (used["value"], used["user"]) == (True, "@carla")


def test_filters(run):
    carla = found(run, "--user", "@carla")
    assert [entry["name"] for entry in carla] == ["Unseal", "EcsPLL", "Reseal", "SetRoute"]
    assert found(run, "--since", carla[0]["time"], "--type", "COMMAND") == carla
    assert found(run, "--last", 2, "--type", "command") == carla[2:]
    assert len(found(run, "--until", carla[0]["time"], "--user", "anna")) == 1
    assert found(run, "--until", "1h") == []
    for name, count in (
        ("Alba-Bra/PL2", 1),
        ("Alba-Bra/crossings/PL2", 1),
        ("Alba-Bra/Crossings", 3),
    ):
        assert len({entry["element"] for entry in found(run, "--element", name)}) == count
    assert {entry["element"][:4] for entry in found(run, "--element", "Alba")} == {"Alba"}
    assert found(run, "--element", "Bra/H1-S2") == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["journal", "--element", "Alba-Bra/PL22"], "Did you mean 'Alba-Bra/PL2'"),
        (["journal", "--element", "*"], "knows no element"),
        (["journal", "--since", "01/02/2026"], "is not a time"),
        (["journal", "--since", "1min", "--until", "1h"], "later than"),
        (["journal", "--type", "alarms"], "Did you mean 'alarm'"),
        (["journal", "--last", "0"], "1 or more"),
        (["replay", "--scan", "5"], "go with --why"),
        (["replay", "--why", "Alba/S9"], "no element"),
        (["replay", "--why", "Alba/S1", "--at", "2001-01-01"], "begins later"),
    ],
)
def test_a_wrong_request_names_its_cause(run, arguments, message):
    status, _, err = run(*arguments)
    assert (status, message in err) == (2, True), err


def test_users_text_stays_text_in_csv_and_on_a_terminal(run):
    rows = list(csv.DictReader(io.StringIO(run("journal", "--csv", "--type", "command")[1])))
    assert [row["user"] for row in rows[:3]] == ["anna", "'=bruno()\\udcff", "'@carla"]
    assert json.loads(rows[1]["arguments"].partition("Reason=")[2]) == REASON
    lines = run("journal", "--type", "command")[1]
    assert len(lines.splitlines()) == len(rows) == 6
    assert "\x1b" not in lines
    assert f"{rows[1]['message']} [GEN-6] ({rows[1]['code']})" in lines


def test_a_replay_confirms_every_output(run):
    status, report, _ = run("replay", "--json")
    assert (status, report["identical"], report["commands"]) == (0, True, 6)
    assert report["output_changes"] == len(found(run, "--type", "output"))


@pytest.mark.parametrize(
    ("statement", "subject"),
    [
        ("DELETE FROM entries WHERE name = 'Proceed'", "Alba/Signals/S1 Proceed is recorded as 0"),
        ("UPDATE entries SET value = 1 WHERE name = 'EcsPLL'", "recorded as accepted"),
        ("DELETE FROM entries WHERE name = 'SupplyPresent'", "checksum"),
        ("UPDATE scans SET clock_ns = clock_ns / 2", "checksum"),
        (
            "DELETE FROM scans WHERE scan >= (SELECT max(scan) FROM entries WHERE name = 'Reseal')",
            "state",
        ),
    ],
)
def test_a_replay_finds_a_journal_that_is_not_what_happened(run, folder, statement, subject):
    tamper(folder, statement)
    status, out, _ = run("replay")
    assert (status, subject in out, "DIFFERENT" in out) == (1, True, True), out


def test_a_journal_of_other_rules_is_listed_but_not_replayed(run, folder):
    tamper(folder, "UPDATE origin SET fingerprint = 'other', release = '0.0.7'")
    assert found(run)
    status, _, err = run("replay")
    assert (status, "with release 0.0.7" in err) == (2, True)


def test_why_at_a_past_moment(run):
    cleared = found(run, "--element", "Alba/S1", "--type", "output")[0]
    refused = found(run, "--type", "command")[1]
    for when in (["--scan", refused["scan"]], ["--at", refused["time"]]):
        status, out, _ = run("replay", "--why", "Alba/S1", *when)
        assert (status, "at stop" in out, "PL2" in out) == (0, True, True), out
    answer = run("replay", "--why", "Alba/S1", "--scan", cleared["scan"], "--json")[1]
    assert answer["scan"] == cleared["scan"]
    assert "at stop" not in [entry["state"] for entry in answer["why"]["Alba/Signals/S1"]]


def test_one_bad_file_does_not_hide_the_others(run, folder):
    whole = found(run)
    (folder / "journal-000000.sqlite").write_text("not a database, but long enough to be asked")
    status, document, err = run("journal", "--json")
    assert (status, document["entries"], "journal-000000" in err) == (2, whole, True)
    assert run("replay")[0] == 2


def test_the_journal_is_found_by_its_plant_or_by_itself(run, folder, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "home"))
    assert "say which journal" in run("replay", source=None)[2]
    assert "No such file" in run("replay", source=LINE_FILE)[2]
    shutil.copytree(folder, default_folder("langhe"))
    assert run("build", "-o", tmp_path / "line.image", source=LINE_FILE)[0] == 0
    for source in (None, LINE_FILE, tmp_path / "line.image", journal_files(folder)[0]):
        assert run("replay", source=source)[0] == 0


def test_times(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        try:
            noon = datetime.fromisoformat("2026-12-20T11:00Z").timestamp()
            for text in ("2026-12-20 12:00", "2026-12-20t11:00:00z", "12:00", "5min", "5 min ago"):
                assert parse_moment(text, noon + 300) == noon
            assert parse_moment("9:00", noon) == noon - 3 * 3600
            assert parse_moment("2026-12-20", 0, day_end=True) == pytest.approx(
                noon + 43_200, abs=1
            )
            with pytest.raises(Mistake, match="clocks changed"):
                parse_moment("2026-10-25T02:30", noon)
        finally:
            patch.undo()
            time.tzset()
