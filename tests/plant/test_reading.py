import unicodedata

import pytest

from consenso.base.files.spreadsheet import to_csv
from consenso.base.files.text import read_text
from consenso.base.files.values import parse_metres, parse_seconds
from consenso.base.problems import UsageError
from consenso.plant.model import load_plant, parse_plant
from support.plants import DOUBLE, LINE, edit, line_of, problems_in


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_plant_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    file = tmp_path / "plant.yaml"
    file.write_bytes(DOUBLE.replace("\n", newline).encode(encoding))
    assert load_plant(file).routes == parse_plant(DOUBLE).routes


@pytest.mark.parametrize(
    "data", ["a: 1\nb: Шлюз".encode("cp1251"), "a: Cantù\nb: ".encode() + b"\xff"]
)
def test_an_unknown_or_damaged_encoding_is_not_guessed(tmp_path, data):
    file = tmp_path / "plant.yaml"
    file.write_bytes(data)
    with pytest.raises(UsageError, match="line 2 is in an unknown encoding"):
        load_plant(file)


def test_windows_1252_may_have_an_accent_beside_a_quote_or_a_dash(tmp_path):
    text = "# «Cantù» and “Città”, Forlì\N{EN DASH}Cesena\n"
    (tmp_path / "notes").write_bytes(text.encode("cp1252"))
    assert read_text(tmp_path / "notes") == text


def test_an_accent_is_the_same_in_both_its_unicode_forms(tmp_path):
    file = tmp_path / "plant.yaml"
    file.write_text(edit(DOUBLE, "  Cantù:", unicodedata.normalize("NFD", "  Cantù:")), "utf-8")
    assert load_plant(file).layout.stations == ("Cantù", "Mariano")


def test_keywords_match_in_any_case():
    text = edit(LINE, "stations:", "STATIONS:", "kind: home", "Kind: HOME", "01.toe", "01.Toe")
    assert parse_plant(text).routes == parse_plant(LINE).routes


def test_ids_stay_as_typed():
    text = LINE.replace("PL1:", "NO:").replace("PL2:", "010:").replace("PL3:", "1e3:")
    assert [ref.id for ref in parse_plant(text).layout.crossings] == ["NO", "010", "1e3"]


def test_units():
    assert [parse_metres(text) for text in ("1200", "1.2km", "37.5 m")] == [1200, 1200, 37.5]
    assert [parse_seconds(text) for text in ("500ms", "7s", "5 min", "1H")] == [0.5, 7, 300, 3600]


def test_an_anchor_gives_the_keys_that_a_block_lacks():
    text = edit(LINE, "H1: {kind", "H1: &home {kind", "H2: {kind: home,  ", "H2: {<<: *home,")
    assert parse_plant(text).layout.signals == parse_plant(LINE).layout.signals


@pytest.mark.parametrize("second", ["speed", "SPEED"])
def test_a_key_given_twice_in_any_case_is_named_with_its_line(second):
    (problem,) = problems_in(edit(LINE, "speed: 100", f"speed: 100\n{second}: 60"))
    assert "'speed' is given twice" in problem.message
    assert problem.line == line_of(LINE, "speed: 100") + 1


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("k: 1\n" * 5000, "stopped after 200 mistakes"),
        ("".join(f"k{n}: 1\n" for n in range(5000)), "over 100 unknown keys here, from 'k0' on"),
        (f"k: {'x' * 10_001}", "longer than 10,000 characters"),
    ],
    ids=["repeated keys", "unknown keys", "long value"],
)
def test_a_file_far_past_real_use_gets_a_short_answer(more, message):
    problems = problems_in(LINE + more)
    assert len(problems) <= 201
    assert any(message in problem.message for problem in problems)


def test_an_unreadable_file_names_its_cause(tmp_path):
    with pytest.raises(UsageError, match="No such file"):
        load_plant(tmp_path / "absent.yaml")
    with pytest.raises(UsageError, match="directory"):
        load_plant(tmp_path)


def test_text_stays_text_in_a_spreadsheet():
    assert to_csv(["a", "b", "c"], [["=1+1", "@x", -3]]) == "a,b,c\n'=1+1,'@x,-3\n"
    assert to_csv(["a"], [["x\r=1+1"]]) == 'a\n"x\r=1+1"\n'
