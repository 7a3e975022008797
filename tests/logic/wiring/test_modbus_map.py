"""Pinning the map of the daemon's own Modbus server."""

import csv
import json

import pytest

from consenso.controller.field.process_image import ProcessImage
from consenso.kernel.image import read_image
from consenso.kernel.wiring.tables import Table
from consenso.logic.imaging import build_image
from consenso.logic.wiring.io_list import server_rows
from consenso.plant.model import load_plant
from support.cabinet import station
from support.plants import ROOT, SHORT, edit
from support.running import run_cli

PINNED = "modbus_map: map.csv\n"
GROWN = edit(SHORT, "[L1: 150, L2: 150]", "[L0: 50, L1: 100, L2: 150]").replace(
    "[I: 100, 11: 30]", "[I0: 40, I: 60, 11: 30]"
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def pin(folder, text, *flags):
    (folder / "plant.yaml").write_text(text + PINNED)
    done = run_cli("io", "plant.yaml", "--server", "--update", *flags)
    assert done.returncode == 0, done
    return (folder / "map.csv").read_text()


def served(*flags, plant="plant.yaml"):
    document = json.loads(run_cli("io", plant, "--server", "--json", *flags).stdout)
    rows = {(r["table"], r["address"]): (r["element"], r["member"]) for r in document["io"]}
    return rows, document["map_id"]


@pytest.mark.computes
@pytest.mark.parametrize("flags", [(), ("--area", "A")], ids=["whole", "share"])
def test_neither_pinning_nor_growing_moves_an_address(folder, flags):
    (folder / "plant.yaml").write_text(GROWN)
    unpinned, _ = served(*flags)
    (folder / "plant.yaml").write_text(SHORT)
    before, old_id = served(*flags)
    assert not before.items() <= unpinned.items()
    listed = pin(folder, SHORT)
    assert served(*flags) == (before, old_id)

    (folder / "plant.yaml").write_text(GROWN + PINNED)
    refused = run_cli("build", "plant.yaml", "-o", "image", *flags)
    assert (refused.returncode, "A/Sections/I0: Clear is not in" in refused.stderr) == (1, True)
    assert pin(folder, GROWN).startswith(listed)
    after, new_id = served(*flags)
    assert before.items() < after.items()
    assert sorted(after.values()) == sorted(unpinned.values())
    assert new_id != old_id

    assert run_cli("build", "plant.yaml", "-o", "image", *flags).returncode == 0
    (folder / "map.csv").unlink()
    cells = read_image((folder / "image").read_bytes()).server_map()
    assert {(r.table, r.address): (r.element, r.member) for r in server_rows(cells)} == after
    assert served(plant="image") == (after, cells.identity())


@pytest.mark.computes
def test_what_is_removed_leaves_a_spare_address_that_is_not_used_again(folder):
    pin(folder, GROWN)
    before, _ = served()
    pin(folder, GROWN.replace("I0", "I9"))
    after, _ = served()
    freed = [place for place, (element, _) in before.items() if element == "A/Sections/I0"]
    assert {after[place] for place in freed} == {("", "")}
    findings = json.loads(run_cli("check", "plant.yaml", "--json").stdout)["findings"]
    warned = [finding for finding in findings if finding["file"] == "map.csv"]
    assert {(one["severity"], one["element"]) for one in warned} == {("warning", "A/Sections/I0")}


def test_the_printed_list_and_a_one_based_list_pin_the_same(folder):
    pin(folder, SHORT, "--one-based")
    expected = served()
    (folder / "map.csv").write_text(run_cli("io", "plant.yaml", "--server", "--csv").stdout)
    assert served() == expected
    assert "Add a column 'area'" in run_cli("io", "plant.yaml", "--server", "--area", "A").stderr


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (",coil,0,,A/H,Proceed", "coil 0 is on line 2 too"),
        (",coil,900,,A/H,Proceed", "Proceed is listed on line"),
        (",input_register,900,,A/H,AtStop", "It belongs at discrete_input 20000 to 65535"),
        (",input_register,50,,,", "input_register 50 cannot be spare"),
        (",coil,900,,A/H,", "its 'member' is empty"),
        (",coil,,,A/H,Proceed", "it has no address"),
        ("Z,coil,900,,A/H,Proceed", "the plant has no station 'Z'"),
        (",coil,900,,A/H,Proceed,,,2", "the row is in format 2"),
    ],
)
def test_a_wrong_row_is_named_and_the_file_is_left_alone(folder, row, message):
    text = f"{pin(folder, SHORT)}{row}\n"
    (folder / "map.csv").write_text(text)
    done = run_cli("io", "plant.yaml", "--server", "--update")
    assert (done.returncode, (folder / "map.csv").read_text()) == (1, text)
    assert f"map.csv:{len(text.splitlines())}: " in done.stderr
    assert message in done.stderr


def test_a_pushing_plc_s_new_outputs_keep_clear_of_the_pinned_coils(folder):
    modules = "plc: {pushed: yes, serves: [H]}", "io: {address: 127.0.0.1:502}"
    text = station(*modules, wiring="wiring.csv")

    def update(text):
        (folder / "plant.yaml").write_text(text + PINNED)
        assert run_cli("io", "plant.yaml", "--update").returncode == 0
        pin(folder, text)
        return served()[0]

    before = update(text)
    after = update(edit(text, "kind: home,", "kind: home, call_on: yes,"))
    assert before.items() < after.items()
    assert any(place[0] == "coil" for place in after.keys() - before.keys())


def test_a_format_1_map_opens_though_later_editions_add_members():
    plant = ROOT / "tests" / "formats" / "modbus-map-1" / "plant.yaml"
    with open(plant.with_name("map.csv")) as file:
        rows = list(csv.DictReader(file))
    listed = {(r["table"], int(r["address"])): (r["element"], r["member"]) for r in rows}
    assert listed["coil", 700] == ("A/Signals/S1", "Proceed")
    assert listed.items() < served(plant=plant)[0].items()
    checked = run_cli("check", plant)
    assert (checked.returncode, "newer than the map" in checked.stdout) == (0, True)


def test_the_server_gives_the_map_s_id_and_0_for_a_spare_address(folder):
    pin(folder, GROWN)
    pin(folder, SHORT)
    rows, map_id = served()
    cells = build_image(load_plant("plant.yaml")).server_map()
    unit = ProcessImage(cells, None, {}, 0.05, lambda: False)
    assert unit.read(Table.INPUT_REGISTER, 2, 2) == list(divmod(map_id, 65_536))
    spare = next(
        at for (table, at), row in rows.items() if table == "discrete_input" and not row[1]
    )
    assert unit.read(Table.DISCRETE_INPUT, spare, 1) == [0]
