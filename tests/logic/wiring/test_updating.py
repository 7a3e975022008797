"""`io --update` on lists that people have made their own."""

import codecs
import csv
import io
import json

import pytest

from consenso.base.problems import InvalidFile
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.terminals import wire
from support.cabinet import default_rows, pinned_plant, station
from support.plants import LINE, edit
from support.running import run_cli

pytestmark = pytest.mark.computes

MODULES = ["io: {address: 127.0.0.1:502}"]
ROWS = default_rows(*MODULES)
CLEAR, PROCEED = "Sections/I/Clear", "Signals/H/Proceed"
HEADER = "module,element,terminal,table,address"
TYPED = [[row[name] for name in HEADER.split(",")] for row in ROWS.values()]
ADDED = ["A/io", "A/Sections/Cantù", "Clear", "discrete_input", "6"]
IN_REGISTERS = {"input": ("input_register", 0), "output": ("holding_register", 100)}


def updated(folder, data, section="Cantù"):
    """The list after an update for one more section, and the command's result."""
    plant, file = folder / "plant.yaml", folder / "wiring.csv"
    text = edit(station(*MODULES, wiring=file.name), "[10: 1300,", f"[{section}: 100, 10: 1200,")
    plant.write_text(text, "utf-8")
    file.write_bytes(data)
    result = run_cli("io", plant, "--update")
    assert result.returncode or run_cli("io", plant).returncode == 0
    return file.read_bytes(), result


def lines(rows, **dialect):
    output = io.StringIO()
    csv.writer(output, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return output.getvalue()


@pytest.mark.parametrize("end", ["\r\n", "\n", "\r"], ids=repr)
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (b"", "cp1252"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (codecs.BOM_UTF32_BE, "utf-32-be"),
    ],
)
def test_the_new_rows_take_the_file_s_encoding_and_line_ends(tmp_path, mark, encoding, end):
    title = f"Armadio di Cirié\N{NO-BREAK SPACE}1{end}{end}{HEADER}{end}"
    before = mark + (title + lines(TYPED, lineterminator=end) + f",,,,{end}{end}").encode(encoding)
    after, _ = updated(tmp_path, before)
    assert after == before + lines([ADDED], lineterminator=end).encode(encoding)


def test_a_file_in_ascii_gets_no_byte_order_mark_and_no_last_line_end(tmp_path):
    before = f"{HEADER}\n{lines(TYPED)}".strip().replace("\n", "\r\n").encode()
    assert updated(tmp_path, before)[0] == before + f"\r\n{','.join(ADDED)}".encode()


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])
def test_the_new_rows_take_the_file_s_separator_quotes_and_columns(tmp_path, delimiter, quoting):
    def saved(rows):
        return lines(rows, delimiter=delimiter, quoting=quoting).encode()

    def reordered(row, remark):
        return [int(row[-1]), remark, *row[:-1]]

    remarks = ['said "two\r\nlines", once;', *[""] * len(TYPED)]
    header = ["Address", "Remarks", "Module", "Element", "Terminal", "Table"]
    before = saved([header, *map(reordered, reversed(TYPED), remarks)])
    assert updated(tmp_path, before)[0] == before + saved([reordered(ADDED, "")])


def test_a_name_that_the_encoding_cannot_hold_leaves_the_file_alone(tmp_path):
    before = f"Cirié\n{HEADER}\n{lines(TYPED)}".encode("cp1252")
    after, result = updated(tmp_path, before, section="Šežana-č")
    assert (after, result.returncode) == (before, 2)
    assert "cp1252, cannot hold" in result.stderr


def in_registers(tables=IN_REGISTERS, first_bit=0):
    rows = {}
    for direction, (table, first) in tables.items():
        own = [name for name, row in ROWS.items() if row["direction"] == direction]
        for number, name in enumerate(own, first_bit):
            place = {"table": table, "address": first + number // 16, "bit": number % 16}
            rows[name] = ROWS[name] | place
    return rows


def added_again(folder, rows, *names, modules=MODULES):
    """Where an update puts the named terminals, once they are taken out of the list."""
    pinned_plant(folder, modules, (row for name, row in rows.items() if name not in names))
    result = run_cli("io", folder / "plant.yaml", "--update", "--json")
    assert run_cli("io", folder / "plant.yaml").returncode == 0, result.stderr
    added = json.loads(result.stdout)["io"]
    return [(row["module"], row["table"], row["address"], row["bit"]) for row in added]


def test_a_module_of_registers_gets_the_next_bits_of_its_registers(tmp_path):
    outputs = len(ROWS) - 6
    assert added_again(tmp_path, in_registers(), CLEAR, PROCEED) == [
        ("A/io", "input_register", 0, 6),
        ("A/io", "holding_register", 100, outputs),
    ]


def test_a_full_register_is_followed_by_the_next_that_is_free(tmp_path):
    tables = {"input": ("holding_register", 0), "output": ("holding_register", 1)}
    rows = in_registers(tables, first_bit=10)
    assert added_again(tmp_path, rows, "Sections/10/Clear", CLEAR) == [
        ("A/io", "holding_register", 3, 0),
        ("A/io", "holding_register", 3, 1),
    ]


def test_the_first_outputs_of_a_module_of_registers_go_in_a_register(tmp_path):
    rows = in_registers({"input": ("input_register", 0)})
    added = added_again(tmp_path, rows)
    assert added == [("A/io", "holding_register", 0, bit) for bit in range(len(ROWS) - len(rows))]


def test_inputs_that_are_on_coils_are_followed_there(tmp_path):
    first = {"input": 100, "output": 0}
    rows = {
        name: row | {"table": "coil", "address": first[row["direction"]] + int(row["address"])}
        for name, row in ROWS.items()
    }
    assert added_again(tmp_path, rows, CLEAR, PROCEED) == [
        ("A/io", "coil", 106, None),
        ("A/io", "coil", len(ROWS) - 6, None),
    ]


def test_a_new_output_goes_on_the_card_that_has_the_outputs(tmp_path):
    modules = ["io: {address: h:1, heartbeat: yes}", "out: {address: h:2, part_of: io}"]
    rows = {
        name: row | {"module": "out"} if row["direction"] == "output" else row
        for name, row in in_registers().items()
    }
    assert added_again(tmp_path, rows, PROCEED, modules=modules) == [
        ("A/out", "holding_register", 100, len(ROWS) - 6),
        ("A/io", "holding_register", 0, None),
    ]


def test_a_line_that_joins_its_station_s_module_comes_after_it(tmp_path):
    plant, file = tmp_path / "plant.yaml", tmp_path / "wiring.csv"
    plant.write_text(edit(LINE, "15023", "15021"))
    expected = run_cli("io", plant, "--csv").stdout
    file.write_text(expected[: expected.index("Alba-Bra/lineside")])
    plant.write_text(plant.read_text() + "wiring: wiring.csv\n")
    assert run_cli("io", plant, "--update").returncode == 0
    assert file.read_text() == expected


def channels_of(folder, rows):
    plant = pinned_plant(folder, MODULES, rows)
    return [channel for wiring in wire(plant, build_logic(plant)) for channel in wiring.channels]


@pytest.mark.parametrize(
    "heading",
    ["Remarks", "Cable", "Model", "Unit", "Terminal block", "IP address", "Ref", "Nota", "Città"],
)
def test_a_column_of_one_s_own_is_passed_over(tmp_path, heading):
    own = [row | {heading: "yes"} for row in ROWS.values()]
    assert channels_of(tmp_path, own) == channels_of(tmp_path, ROWS.values())


def test_the_row_numbers_that_pandas_writes_are_passed_over(tmp_path):
    numbered = [{"": number} | row for number, row in enumerate(ROWS.values())]
    assert channels_of(tmp_path, numbered) == channels_of(tmp_path, ROWS.values())


@pytest.mark.parametrize(
    ("heading", "meant", "is_there_too"),
    [
        *((typed, "inverted", False) for typed in ("Inv.", "Invertito", "Is inverted?", "nverted")),
        ("bti", "bit", False),
        ("Bit no", "bit", False),
        ("mod", "mode", False),
        ("Adress", "address", False),
        ("Adress", "address", True),
        ("invreted", "inverted", True),
    ],
)
def test_a_heading_that_looks_like_ours_is_refused(tmp_path, heading, meant, is_there_too):
    rows = [row | {heading: row[meant]} for row in ROWS.values()]
    rows = [{k: v for k, v in row.items() if is_there_too or k != meant} for row in rows]
    with pytest.raises(InvalidFile, match=f"Did you mean '{meant}'"):
        channels_of(tmp_path, rows)


@pytest.mark.parametrize("style", ["{}.0", "{}.00", "{},0", "{:.4E}"])
@pytest.mark.parametrize("rows", [ROWS, in_registers()], ids=["bits", "registers"])
def test_whole_numbers_may_be_saved_with_decimals(tmp_path, rows, style):
    saved = [
        row | {k: style.format(int(row[k])) for k in ("address", "bit", "format") if row[k] != ""}
        for row in rows.values()
    ]
    assert channels_of(tmp_path, saved) == channels_of(tmp_path, rows.values())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"table": "input_register", "address": "3.0"}, "may be register 3, or bit 0 of it"),
        ({"table": "input_register", "address": "3.1"}, "bit goes under 'bit'"),
        ({"table": "input_register", "address": "3.10", "bit": "0"}, "bit goes under 'bit'"),
        ({"address": "3.000"}, "'3.000' is not an address"),
        ({"address": "1.2E+03"}, "is not an address"),
        ({"address": "10050.0"}, "looks like a reference"),
    ],
)
def test_a_number_that_could_mean_something_else_is_refused(tmp_path, change, message):
    with pytest.raises(InvalidFile, match=message):
        channels_of(tmp_path, (ROWS | {CLEAR: ROWS[CLEAR] | change}).values())
