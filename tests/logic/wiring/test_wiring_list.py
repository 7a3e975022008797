"""The wiring list: written by `consenso io`, and edited by people in spreadsheets."""

import csv
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consenso.base.problems import InvalidFile
from consenso.cli.main import main
from consenso.kernel.wiring.server_map import map_server
from consenso.kernel.wiring.tables import Table
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.addresses import parse_address, parse_reference, reference, spell_address
from consenso.logic.wiring.checks import check_wiring
from consenso.logic.wiring.terminals import wire
from consenso.plant.model import load_plant, parse_plant
from support.cabinet import STATION, default_rows, pinned_plant, station, with_treadle
from support.plants import DOUBLE, ROOT, edit, problems_in

MODULES = [
    "io: {address: 127.0.0.1:502}",
    "other: {address: 127.0.0.1:503, serves: [S2]}",
    "plc: {pushed: yes, serves: [II, S1]}",
]
ROWS = default_rows(*MODULES)
CLEAR, PROCEED, PUSHED = "Sections/I/Clear", "Signals/H/Proceed", "Sections/II/Clear"


def channels(plant):
    return [one for wiring in wire(plant, build_logic(plant)) for one in wiring.channels]


def io(capsys, plant, *flags):
    status = main(["io", str(plant), *flags])
    out, err = capsys.readouterr()
    return status, json.loads(out).get("io") if "--json" in flags else out, err


@given(st.sampled_from(Table), st.integers(0, 65_535))
def test_every_address_can_be_written_in_both_notations(table, address):
    assert parse_address(table, spell_address(table, address)) == address
    assert parse_reference(table, reference(table, address)) == address


def test_references_count_from_1():
    assert [reference(table, 0) for table in Table] == ["00001", "10001", "40001", "30001"]
    assert parse_reference(Table.HOLDING_REGISTER, "400011") == 10
    assert parse_reference(Table.COIL, "1") == 0


def semicolons(text):
    return "\n".join(";".join(f'"{c}"' for c in row) for row in csv.reader(text.splitlines()))


SAVED = {
    "as written": lambda text: text.encode(),
    "utf-16 with tabs": lambda text: semicolons(text).replace('";"', '"\t"').encode("utf-16"),
    "windows-1252": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "semicolons, title and blank rows": lambda text: (
        "Cabinet, module list;;\n;;;\n" + semicolons(text).replace("\n", "\n\n;;;\n")
    ).encode("utf-8-sig"),
    "other case": lambda text: (
        text.replace("module,element", "MODULE , Element")
        .replace("discrete_input", "Discrete Input")
        .replace("/Sections/", "/SECTIONS/")
        .replace("Proceed", "proceed")
    ).encode(),
    "short names": lambda text: text.replace("/Signals/", "/").replace("/Points/", "/").encode(),
    "columns of one's own": lambda text: (
        text.replace(",note,", ",Notes,Note: cable,").replace(",,1\n", ",=x,K7,1\n").encode()
    ),
    "header on every page": lambda text: (text + text.partition("\n")[0]).encode(),
}


def test_a_bit_may_be_written_as_pandas_does(tmp_path):
    sample = ROOT / "tests" / "formats" / "1"
    text = edit((sample / "wiring.csv").read_text("utf-8"), ",0,3,yes,", ",0,3.0,yes,")
    (tmp_path / "wiring.csv").write_text(text, "utf-8")
    (tmp_path / "wired.yaml").write_bytes((sample / "wired.yaml").read_bytes())
    assert channels(load_plant(tmp_path / "wired.yaml")) == channels(
        load_plant(sample / "wired.yaml")
    )


@pytest.mark.parametrize("notation", [[], ["--one-based"]], ids=["from 0", "from 1"])
@pytest.mark.parametrize("how", SAVED)
def test_a_list_reads_the_same_however_it_was_saved(tmp_path, capsys, how, notation):
    plant = tmp_path / "plant.yaml"
    plant.write_text(DOUBLE, "utf-8")
    (tmp_path / "w.csv").write_bytes(SAVED[how](io(capsys, plant, "--csv", *notation)[1]))
    plant.write_text(f"{DOUBLE}wiring: w.csv\n", "utf-8")
    assert channels(load_plant(plant)) == channels(parse_plant(DOUBLE))


@pytest.mark.parametrize(
    ("row", "change", "message"),
    [
        (CLEAR, {"address": "0"}, "discrete_input 0 is already that of A/10 Clear, on line 2"),
        (CLEAR, {"address": "65536"}, "out of range"),
        (CLEAR, {"address": "-1"}, "is not an address"),
        (CLEAR, {"address": "1,200"}, "is not an address"),
        (CLEAR, {"address": ""}, "'address' is empty"),
        (CLEAR, {"address": "10050"}, "counts from 1, but 'address' counts from 0. Write 49"),
        (PROCEED, {"address": "00050"}, "counts from 1"),
        (CLEAR, {"table": "register"}, "no table"),
        (CLEAR, {"table": "input_register"}, "Say which under 'bit'"),
        (CLEAR, {"table": "input_register", "bit": "16"}, "no bit '16'"),
        (CLEAR, {"bit": "1"}, "one bit already"),
        (CLEAR, {"inverted": "si"}, "neither yes nor no"),
        (CLEAR, {"direction": "output"}, "Clear is an input"),
        (CLEAR, {"module": "A/iox"}, "Did you mean 'A/io'"),
        (CLEAR, {"module": "other"}, "belongs to module A/io"),
        (CLEAR, {"element": "A/Sections/III"}, "no element"),
        (CLEAR, {"element": "A/Sections/gone"}, "no longer has it, delete the row"),
        (CLEAR, {"terminal": "Claer"}, "Did you mean 'Clear'"),
        (CLEAR, {"element": "A/10"}, "listed on line 2 too"),
        (CLEAR, {"mode": "counter"}, "a counter is a whole register"),
        (CLEAR, {"format": "2"}, "format 2"),
        (PROCEED, {"table": "discrete_input", "address": "99"}, "cannot be written"),
        (PROCEED, {"inverted": "yes"}, "GEN-2"),
        (PROCEED, {"mode": "latch"}, "only an input"),
        (PUSHED, {"address": "5"}, "out of range for a pushed input"),
        (PUSHED, {"inverted": "yes"}, "plain terminals only"),
    ],
)
def test_a_wrong_row_is_named_by_line_and_cause(tmp_path, row, change, message):
    plant = pinned_plant(tmp_path, MODULES, (ROWS | {row: ROWS[row] | change}).values())
    with pytest.raises(InvalidFile) as caught:
        channels(plant)
    (problem,) = (one for one in caught.value.problems if one.line == list(ROWS).index(row) + 2)
    assert message in str(problem)


def test_a_register_is_not_shared_between_inputs_and_outputs(tmp_path):
    shared = {"table": "holding_register", "address": "4"}
    changes = {
        CLEAR: ROWS[CLEAR] | shared | {"bit": 0},
        PROCEED: ROWS[PROCEED] | shared | {"bit": 1},
    }
    with pytest.raises(InvalidFile, match="written whole"):
        channels(pinned_plant(tmp_path, MODULES, (ROWS | changes).values()))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",inverted,", ",invreted,", "1: there is no column 'invreted'. Did you mean 'inverted'"),
        (",note,", ",bit,", "1: column 'bit' is given twice"),
        (",note,", ",reference,", "1: it needs exactly one of"),
        (
            ",address,",
            ",reference,",
            "2: A/Sections/10: '0' is not the reference of a discrete_input",
        ),
        (
            "module,element,terminal,direction,mode,table,address,",
            "",
            "1: column 'module' is missing",
        ),
        (",,1\n", ",,1,x\n", "2: 'x' is under no heading"),
        (",,1\n", ',"open,1\n', "2: not valid CSV"),
        (
            "A/io,A/Sections/10,Clear,input,",
            "A/io,A/Sections/10,Clear,input,latch",
            "1: A/Sections/10: Clear is not in",
        ),
    ],
)
def test_a_wrong_file_is_named_by_line_and_cause(tmp_path, old, new, message):
    plant, file = pinned_plant(tmp_path, MODULES, ROWS.values()), tmp_path / "wiring.csv"
    file.write_text(edit(file.read_text(), old, new))
    with pytest.raises(InvalidFile, match=f"wiring.csv:{message}"):
        channels(plant)


def test_a_pinned_list_keeps_every_address_when_the_plant_grows(tmp_path, capsys):
    plant, file = tmp_path / "plant.yaml", tmp_path / "wiring.csv"
    text = station(*MODULES, wiring="wiring.csv")
    plant.write_text(text)
    assert "--update" in io(capsys, plant)[2]
    assert io(capsys, plant, "--update")[0] == 0
    file.write_text(
        typed := "Cabinet 1\n" + semicolons(edit(file.read_text(), "input,0,", "input,40,"))
    )
    before = io(capsys, plant, "--json")[1]

    plant.write_text(edit(text, "[10: 1300,", "[8: 100, 9: 100, 10: 1100,", "[II,", "[8, II,"))
    status, _, err = io(capsys, plant)
    assert (status, "A/Sections/9: Clear is not in the list" in err) == (1, True)
    added = io(capsys, plant, "--update", "--json")[1]
    assert [(row["module"], row["address"]) for row in added] == [("A/io", 41), ("A/plc", 30_001)]
    assert file.read_text().startswith(typed)
    after = io(capsys, plant, "--json")[1]
    assert [row for row in after if row not in added] == before
    assert io(capsys, plant, "--update", "--json")[1] == []

    grown = load_plant(plant)
    logic = build_logic(grown)
    assert map_server(logic, wire(grown, logic))[Table.COIL, 30_000].terminal.element.id == "II"


def test_a_plc_export_has_each_terminal_once_whatever_else_the_list_holds(capsys):
    plant = ROOT / "tests" / "formats" / "1" / "wired.yaml"
    assert main(["export", "--format", "st", str(plant)]) == 0
    assert capsys.readouterr().out.count("I_A_Sections_10_Clear AT") == 1


def test_an_update_leaves_a_list_with_mistakes_alone(tmp_path, capsys):
    pinned_plant(tmp_path, MODULES, [ROWS[CLEAR] | {"address": "x"}])
    before = (tmp_path / "wiring.csv").read_bytes()
    assert io(capsys, tmp_path / "plant.yaml", "--update")[0] == 1
    assert (tmp_path / "wiring.csv").read_bytes() == before


def test_check_reports_an_input_that_could_miss_a_pulse_or_hide_a_broken_wire(tmp_path):
    def warnings(plant):
        return [one.message for one in check_wiring(plant, with_treadle(build_logic(plant)))]

    (message,) = warnings(parse_plant(station(MODULES[0])))
    assert "a pulse between two polls is missed" in message
    assert warnings(parse_plant(edit(station(MODULES[0]), "502", "502, counters: yes"))) == []
    assert warnings(parse_plant(STATION)) == []
    latch = ROWS["Sections/10/Clear"] | {"mode": "latch", "address": "99"}
    rows = ROWS | {CLEAR: ROWS[CLEAR] | {"inverted": "yes"}, "latch": latch}
    (message,) = warnings(pinned_plant(tmp_path, MODULES, rows.values()))
    assert "a broken wire" in message


@pytest.mark.parametrize(
    ("modules", "message"),
    [
        (["a: {address: h:1, serial: /dev/x}"], "exactly one of"),
        (["a: {address: h:1, baud: 9600}"], "'baud' is only for a serial line"),
        (["a: {pushed: yes, counters: yes}"], "only for a module that is polled"),
        (["a: {serial: /dev/x, framing: tcp}"], "always has RTU framing"),
        (["a: {serial: /dev/x, unit: 0}"], "1 to 247"),
        (["a: {serial: /dev/x}", "b: {serial: /dev/x, serves: H}"], "same address and unit"),
        (["a: {serial: x}", "b: {serial: x, unit: 2, baud: 9600, serves: H}"], "other settings"),
        (["a: {address: h:1}", "b: {address: h:2, part_of: c}"], "no module 'c'"),
        (["a: {address: h:1, part_of: a}"], "cannot be part of a"),
    ],
)
def test_a_wrong_module_is_named(modules, message):
    (problem,) = problems_in(station(*modules))
    assert message in str(problem)
