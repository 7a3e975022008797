"""`consenso diff`, and the sheets that a change needs."""

import json

import pytest

from support.plants import ROOT, SHORT, edit
from support.running import run_cli
from support.shuffling import shuffled

PINS = "wiring: wires.csv\nmodbus_map: map.csv\n"
THIRD_ROAD = edit(
    SHORT,
    *("points: [01]", "points: [01, 02]"),
    "II:  {from: buffer, to: 01.reverse, sections: [II: 100, 11: 30]}",
    """II:  {from: buffer, to: 02.normal, sections: [II: 100, 12: 30]}
      III: {from: buffer, to: 02.reverse, sections: [III: 100, 12: 30]}
      fan: {from: 02.toe, to: 01.reverse, sections: [12: 20, 11: 30]}""",
    "      H:  {kind: home,     track: A-B/1, at: 5,",
    "      S3: {kind: starting, track: III, at: 95, direction: up}\n"
    "      H:  {kind: home,     track: A-B/1, at: 5,",
)
LISTS = ("added", "removed", "changed")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def save(name, text):
    with open(name, "w", encoding="utf-8") as file:
        file.write(text)
    if "\nwiring:" in text:
        for flags in ((), ("--server",)):
            assert run_cli("io", name, "--update", *flags).returncode == 0
    return name


def diff(*arguments):
    done = run_cli("diff", *arguments, "--json")
    assert done.returncode == 0, done
    return json.loads(done.stdout)


def entries(listed, topic):
    return {(e["element"], e["name"]): (e["old"], e["new"]) for e in listed if e["topic"] == topic}


@pytest.mark.computes
def test_a_new_road_shows_under_every_topic_and_going_back_is_its_mirror():
    found = diff(save("old.yaml", SHORT), save("new.yaml", THIRD_ROAD))
    added, changed = found["added"], found["changed"]
    assert entries(added, "route")["A/S3-toB", ""] == (None, "train route from S3 to toB")
    assert entries(changed, "locking")["A/S2-toB", "points"] == (
        "01 reverse",
        "01 reverse, 02 normal",
    )
    assert entries(added, "conflict")["A/S1-toB", "with A/S3-toB"][1].startswith("RTE-1")
    assert entries(added, "node_id")["A/S3", "AtStop"] == (None, "A/Signals/S3/AtStop")
    assert ("A/02", "MotorNormal") in entries(added, "wiring")
    assert entries(changed, "wiring")
    assert entries(changed, "address")
    assert found["old"]["map_id"] != found["new"]["map_id"]
    back = diff("new.yaml", "old.yaml")
    assert back["removed"] == [entry | {"old": entry["new"], "new": None} for entry in added]
    assert (found["removed"], back["added"]) == ([], [])


@pytest.mark.computes
def test_with_pins_nothing_moves_and_only_what_the_change_needs_is_retested():
    assert run_cli("build", save("old.yaml", SHORT + PINS), "-o", "old.image").returncode == 0
    found = diff("old.image", save("new.yaml", THIRD_ROAD + PINS))
    assert diff("old.yaml", "new.yaml")["changed"] == found["changed"]
    assert {entry["topic"] for entry in found["changed"]}.isdisjoint({"wiring", "address"})
    assert "A/S2-toB" in found["must_be_idle"]
    assert {"B/H-I", "B/S-I", "A-B/PL"}.isdisjoint(found["must_be_idle"])
    assert {wire.split("/")[2] for wire in found["retest"]["terminals"]} == {
        "12",
        "III",
        "02",
        "S3",
    }
    kept = json.loads(run_cli("sheets", "new.yaml", "--since", "old.image", "--json").stdout)
    tests = {own["element"]: [test["condition"] for test in own["tests"]] for own in kept["sheets"]}
    assert found["retest"]["sheets"] == {element: len(own) for element, own in tests.items()}
    assert "B/Routes/H-I" not in tests
    assert tests["A-B/Crossings/PL"] == ["A train runs up on track 1"]
    flags = "--since", "old.image", "--only", "A-B", "--scenarios", "-o", "needed.yaml"
    assert run_cli("sheets", "new.yaml", *flags).returncode == 0
    assert run_cli("test", "needed.yaml").stdout.endswith("1 passed, 0 failed\n")


def test_a_time_changes_only_what_waits_for_it():
    slower = edit(SHORT, "PL: {at: 100}", "PL: {at: 100, warning: 6s}")
    found = diff(save("old.yaml", SHORT), save("new.yaml", slower))
    assert entries(found["changed"], "time") == {("A-B/PL", "Warned"): ("5 s", "6 s")}
    assert (found["must_be_idle"], found["retest"]["terminals"]) == (["A-B/PL"], [])
    assert "A-B/PL and its line" in run_cli("diff", "old.yaml", "new.yaml").stdout


@pytest.mark.computes
def test_comments_spelling_and_order_are_no_change():
    old = save("old.yaml", THIRD_ROAD)
    respelt = "# A note\n" + edit(THIRD_ROAD, "warning: 5s", "warning: 5000ms, call_on: 2min")
    same = diff(old, save("new.yaml", respelt))
    assert [same[key] for key in (*LISTS, "reordered", "must_be_idle", "warnings")] == [[]] * 6
    assert run_cli("diff", old, "new.yaml").stdout.endswith("No change.\n")
    moved = diff(old, save("new.yaml", shuffled(THIRD_ROAD, 1)))
    assert [moved[key] for key in LISTS] == [[]] * 3
    assert entries(moved["reordered"], "wiring")
    assert "follow the file's order" in moved["warnings"][0]


@pytest.mark.computes
@pytest.mark.parametrize("name", ["branch", "double"])
def test_a_pinned_example_in_any_order_is_the_same_in_everything(name):
    text = (ROOT / "config" / f"{name}.yaml").read_text(encoding="utf-8") + PINS
    found = diff(save("old.yaml", text), save("new.yaml", shuffled(text, 2)))
    assert [found[key] for key in LISTS] == [[]] * 3
    assert {entry["name"] for entry in found["reordered"]} <= {"reached at"}


@pytest.mark.computes
def test_two_wires_swapped_in_the_list_are_a_change(folder):
    assert run_cli("build", save("plant.yaml", SHORT + PINS), "-o", "old.image").returncode == 0
    wires = folder / "wires.csv"
    swapped = wires.read_text().replace("Sections/L1,", "@").replace("Sections/L2,", "Sections/L1,")
    wires.write_text(swapped.replace("@", "Sections/L2,"))
    found = diff("old.image", "plant.yaml")
    assert [entry["element"] for entry in found["changed"]] == ["A-B/L1", "A-B/L2"]
    assert found["must_be_idle"] == ["A-B/L1", "A-B/L2"]


def test_a_station_s_image_is_compared_with_that_share():
    assert run_cli("build", save("old.yaml", SHORT), "--area", "B", "-o", "b.image").returncode == 0
    found = diff("b.image", save("new.yaml", THIRD_ROAD))
    assert found["new"]["area"] == "B"
    assert {entry["element"].split("/")[0] for key in LISTS for entry in found[key]} == {"B"}
    assert found["retest"]["sheets"] == {"B/Routes/S-I": 1}
    assert run_cli("diff", "b.image", "new.yaml", "--area", "A").returncode == 2


def test_names_stay_text_on_the_page():
    hostile = THIRD_ROAD.replace("S3:", '"<i>&S":')
    page = run_cli("diff", save("old.yaml", SHORT), save("new.yaml", hostile), "--html").stdout
    assert ("<i>" in page, "A/&lt;i&gt;&amp;S-toB" in page) == (False, True)


def test_a_crossing_that_moves_is_retested_though_its_rungs_stay():
    moved = edit(SHORT, "PL: {at: 100}", "PL: {at: 110}")
    found = diff(save("old.yaml", SHORT), save("new.yaml", moved))
    assert found["old"]["fingerprint"] == found["new"]["fingerprint"]
    assert "A-B/Crossings/PL" in found["retest"]["sheets"]


@pytest.mark.computes
def test_an_order_that_a_name_follows_is_given_as_the_cause():
    lines = (ROOT / "config" / "attended.yaml").read_text(encoding="utf-8").splitlines(True)
    at = next(number for number, line in enumerate(lines) if line.startswith("      PL2:"))
    swapped = [*lines[:at], lines[at + 1], lines[at], *lines[at + 2 :]]
    found = diff(save("old.yaml", "".join(lines)), save("new.yaml", "".join(swapped)))
    assert found["warnings"][0].startswith("north/PL2, north/PL3 stood in that order")
