import unicodedata

import pytest

from consenso.files.spreadsheet import to_csv
from consenso.files.values import parse_metres, parse_seconds
from consenso.plant.model import load_plant, parse_plant
from consenso.problems import UsageError
from plants import DOUBLE, LINE, edit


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


def test_an_unreadable_file_names_its_cause(tmp_path):
    with pytest.raises(UsageError, match="No such file"):
        load_plant(tmp_path / "absent.yaml")
    with pytest.raises(UsageError, match="directory"):
        load_plant(tmp_path)


def test_text_stays_text_in_a_spreadsheet():
    assert to_csv(["a", "b", "c"], [["=1+1", "@x", -3]]) == "a,b,c\n'=1+1,'@x,-3\n"
