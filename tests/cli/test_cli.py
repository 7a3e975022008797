import csv
import io
import json
from xml.etree import ElementTree

import pytest

from consenso.cli.main import main
from support.plants import LINE, LINE_FILE, edit, line_of

SCENARIOS = """\
format: 1
plant: plant.yaml
scenarios:
  - name: passes
    rules: [RTE-1]
    steps:
      - {command: set-route, on: Alba/H1-S1}
      - {expect: {Alba/H1: {AtStop: no}}}
  - name: fails <here> & there
    rules: [pla-1]
    steps:
      - {wait: 3s}
      - %s
"""


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plant.yaml").write_text(LINE)

    def run(*arguments, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.yaml").write_text(text)
        status = main(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return run


def test_check_passes_the_example(run):
    status, out, _ = run("check", LINE_FILE, "--json")
    assert (status, json.loads(out)["findings"], len(json.loads(out)["crossings"])) == (0, [], 3)


def test_check_reports_file_mistakes_as_findings(run):
    status, out, _ = run("check", "plant.yaml", "--json", plant=edit(LINE, "k: west", "k: wset"))
    (finding,) = json.loads(out)["findings"]
    assert (status, finding["severity"], finding["element"]) == (1, "error", "Alba/H1")
    assert finding["line"] == line_of(LINE, "k: west")


@pytest.mark.parametrize("command", ["check", "table", "io", "test", "run", "sim", "demo"])
def test_an_unreadable_file_is_status_2(run, command):
    status, out, err = run(command, "absent.yaml", "--json")
    assert status == 2
    assert "absent.yaml" in err
    assert "No such file" in json.loads(out)["error"]


def test_table_is_printed_although_a_check_fails_but_the_plant_is_not_run(run):
    status, out, err = run("table", "plant.yaml", "--json", plant=edit(LINE, "12+400", "12+010"))
    route = next(one for one in json.loads(out)["routes"] if one["id"] == "Bra/S4-toAlba")
    assert (status, "PRO-1" in err) == (1, True)
    assert (route["kind"], route["origin"], route["sections"]) == ("train", "Bra/S4", ["Bra/11"])
    assert route["points"] == {"Bra/01": "reverse"}
    assert route["crossings"] == ["Alba-Bra/PL3", "Alba-Bra/PL2", "Alba-Bra/PL1"]
    assert route["conflict_reasons"]["Alba/S1-toBra"]["rule"] == "BLK-1"
    status, _, err = run("run", "plant.yaml")
    assert (status, "PRO-1" in err) == (1, True)


def test_table_as_text_and_csv(run):
    assert (
        "Alba/H1-S2: train route from H1 to S2\n  sections    11, II\n"
        in run("table", "plant.yaml")[1]
    )
    rows = list(csv.DictReader(io.StringIO(run("table", "plant.yaml", "--csv")[1])))
    assert (len(rows), rows[1]["points"]) == (16, "Alba/01 reverse")


def test_io_gives_each_terminal_its_own_address(run):
    rows = list(csv.DictReader(io.StringIO(run("io", "plant.yaml", "--csv")[1])))
    places = {(row["module"], row["table"], row["address"]) for row in rows}
    assert len(places) == len(rows)
    assert sum("/Signals/" not in row["element"] for row in rows) == 2 * (5 + 2 * 4) + 3 + 3 * 9
    home = {row["terminal"] for row in rows if row["element"] == "Alba/Signals/H1"}
    shown = {f"{role}{one}" for role in ("Show", "Detected") for one in ("G", "V", "RG", "RGV60")}
    assert home == {"Proceed", "DetectedR", *shown}


def test_a_failure_shows_step_time_expected_and_actual(run, tmp_path):
    text = SCENARIOS % "{expect: {Alba-Bra/PL1: {State: Closed}}, within: 2s}"
    status, out, _ = run("test", ".", "--junit", "report.xml", story=text)
    assert status == 1
    assert "story.yaml:13: step 2, at 5.00 s" in out
    assert "expected: Alba-Bra/PL1 State = Closed within 2 s" in out
    assert "actual:   Alba-Bra/PL1 State = Open" in out
    assert out.endswith("1 passed, 1 failed\n")
    report = ElementTree.parse(tmp_path / "report.xml").getroot()
    assert (report.get("tests"), report.get("failures")) == ("2", "1")
    assert report.find(".//failure/..").get("name") == "fails <here> & there"


@pytest.mark.parametrize(
    ("step", "actual"),
    [
        ("{command: Cancel, on: Alba/H1-S1}", "refused: Alba/H1-S1 is not set [RTE-6]"),
        ("{command: SetRoute, on: Alba/H1-S1, refused: RTE-1}", "accepted"),
        ("{command: Cancel, on: Alba/H1-S1, refused: RTE-1}", "[RTE-6]"),
        ("{command: Cancel, on: Alba/H1-S1, refused: RTE-6, because_of: Alba/01}", "Alba/H1-S1"),
        ("{hazard: collision, within: 1s}", "no hazard"),
        ("{train: A, at: Alba/S1}\n      - {train: B, at: Alba/S1}", "collided"),
        ("{train: A, at: Alba/S1}\n      - {train: A, at: Alba/S2}", "already a train"),
        (
            "{command: SetRoute, on: Alba/S1-toBra}\n"
            "      - {expect: {Alba/S1: {AtStop: yes}}, for: 1min}",
            "AtStop = no",
        ),
    ],
)
def test_each_kind_of_step_can_fail(run, step, actual):
    status, out, _ = run("test", "story.yaml", "--json", story=SCENARIOS % step)
    passing, failing = json.loads(out)["scenarios"]
    assert (status, passing["passed"], failing["passed"]) == (1, True, False)
    assert failing["rules"] == ["PLA-1"]
    assert actual in failing["failure"]["actual"]


def test_every_mistake_in_a_scenario_file_comes_at_once_and_nothing_runs(run):
    steps = {
        "{wiat: 3s}": "'wait'?",
        "{wait: 3}": "with its unit",
        "{command: SetRuote, on: Alba/H1-S1}": "'SetRoute'?",
        "{command: Release, on: Alba/H1-S1, with: {Raeson: x}}": "'Reason'?",
        "{command: Cancel, on: Alba/H1-S1, refused: RTE-9}": "no rule 'RTE-9'",
        "{expect: {Alba/H9: {AtStop: no}}}": "no element 'Alba/H9'",
        "{expect: {Alba/01: {Position: sideways}}}": "Normal, Reverse",
        "{expect: {Alba/01: {}}}": "is empty",
        "{expect: {R1: {Moving: no}}}": "no earlier step adds a train 'R1'",
        "{wait: 1s, expect: {Alba/H1: {AtStop: no}}}": "two steps",
    }
    status, out, err = run("test", "story.yaml", story=SCENARIOS % "\n      - ".join(steps))
    assert (status, out) == (1, "")
    for number, (line, words) in enumerate(zip(err.splitlines(), steps.values(), strict=True), 13):
        assert line.startswith(f"story.yaml:{number}: ")
        assert words in line


def test_a_run_of_no_scenario_is_not_a_pass(run):
    assert run("test", ".")[0] == 2
    assert run("test", ".", "--match", "nothing", story=SCENARIOS % "{wait: 1s}")[0] == 2


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--period", "9ms"], "--period: a period of 9ms is out of range"),
        (["--module", "Alba/cabni=127.0.0.1:1"], "Did you mean 'Alba/cabin'"),
        (["--module", "127.0.0.1:1"], "lacks its name"),
    ],
)
def test_run_refuses_bad_settings(run, flags, words, monkeypatch):
    monkeypatch.setattr("consenso.base.logs.configure_logging", lambda *_: None)
    status, _, err = run("run", "plant.yaml", *flags)
    assert (status, words in err) == (2, True), err


def test_one_key_is_not_suggested_in_place_of_another(run):
    story = SCENARIOS % "{command: Unseal, on: Bra/T1PLL-toAlba}"
    err = run("test", "story.yaml", story=story)[2]
    assert ("Alba/T1PLL-toBra" in err, "EcsPLL" in err) == (True, False)
