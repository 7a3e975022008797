import json
import random
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from consenso.cli.main import main
from consenso.engineering.export.iec.identifiers import MAX_LENGTH, identifiers
from consenso.engineering.export.iec.structured_text import write_structured_text
from consenso.engineering.export.iec.unit import ProgramUnit
from consenso.engineering.export.plc import write_plcopen_project, write_st
from consenso.kernel.ladder import TRUE, Ladder, interpret
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.io_list import wiring_rows
from consenso.logic.wiring.terminals import wire
from consenso.plant.model import load_plant, parse_plant
from support.plants import LINE, LINE_FILE, edit
from support.soft_plc import AWKWARD, SoftPlc

PLCOPEN = {"": "http://www.plcopen.org/xml/tc6_0201", "x": "http://www.w3.org/1999/xhtml"}
LEGAL = re.compile(r"[A-Za-z](_?[A-Za-z0-9])*")


@settings(max_examples=40)
@given(st.sets(st.text("aAà_-/ 1北", max_size=5) | st.text("ab_", min_size=60, max_size=90)))
def test_identifiers_are_legal_and_distinct_in_any_case(names):
    words = identifiers(("R", name) for name in names).values()
    assert len({word.upper() for word in words}) == len(names)
    assert all(LEGAL.fullmatch(word) and len(word) <= MAX_LENGTH for word in words)


def test_an_identifier_never_passes_to_a_newcomer():
    old, new = ("R", "A/x-1"), ("R", "A/X_1")
    (alone,) = identifiers([old]).values()
    both = identifiers([new, old])
    assert alone == "R_A_x_1"
    assert alone.upper() not in map(str.upper, both.values())
    lookalike = ("R", both[old].removeprefix("R_"))
    assert len(set(identifiers([new, old, lookalike]).values())) == 3


def test_every_kind_of_rung_runs_alike_in_structured_text():
    ladder = Ladder()
    a, b, later = ladder.input("a"), ladder.input("b"), ladder.relay("later")
    held = ladder.latch("held", a & ~later, reset=b & ~a, rule="")
    ladder.falling("fell", ~(a | b), rule="")
    rose = ladder.rising("rose", a | (b & held), rule="")
    ladder.timer("slow", held | b, 0.0025, rule="")
    ladder.timer("instant", a, 0, rule="")
    ladder.timer("once", TRUE, 0.1, rule="")
    ladder.rung(later, ~(b & ~rose), rule="")
    ladder.count("rises", rose, rule="")
    program, unit = ladder.program(), ProgramUnit("kinds", [])
    unit.add_rungs(program)
    plc, state = SoftPlc(write_structured_text(unit).decode()), program.initial_state()
    chance, now = random.Random(1), 0
    for _ in range(500):
        now += chance.randrange(3) * 1_000_000
        state.relays[:2] = plc.values["R_A"], plc.values["R_B"] = chance.choices([False, True], k=2)
        interpret(program, state, now)
        plc.scan(now)
        names = (f"R_{relay.name.upper().replace('.', '_')}" for relay in program.relays)
        assert [plc.values[name] for name in names] == list(state.relays)
    assert plc.values["N_RISES"] == state.counts[0] > 50


def declared_in_xml(document):
    for variable in ElementTree.fromstring(document).iterfind(".//variable", PLCOPEN):
        (type_,) = variable.find("type", PLCOPEN)
        initial = variable.find("initialValue/simpleValue", PLCOPEN)
        yield (
            variable.get("name"),
            variable.get("address", ""),
            type_.get("name") or type_.tag.partition("}")[2],
            "" if initial is None else initial.get("value"),
        )


@pytest.mark.parametrize("name", ["double", "manual"])
def test_both_formats_hold_the_same_program_and_the_whole_wiring_list(name):
    plant = load_plant(LINE_FILE.with_stem(name))
    logic = build_logic(plant)
    source, document = write_st(plant, logic).decode(), write_plcopen_project(plant, logic)
    declared = re.findall(r"^    (\w+)(?: AT (\S+))? : (\w+)(?: := (\w+))?;", source, re.MULTILINE)
    assert list(declared_in_xml(document)) == declared
    body = ElementTree.fromstring(document).findtext(".//ST/x:p", namespaces=PLCOPEN)
    assert source.endswith(f"END_VAR\n\n{body}\nEND_PROGRAM\n")
    names = [name for name, *_ in declared]
    assert len({name.upper() for name in names}) == len(names)
    assert set(re.findall(r"\b[A-Z]+_\w+", re.sub(r"\(\*.*", "", body))) - {"END_IF"} == set(names)
    rows = [row for row in wiring_rows(wire(plant, logic)) if not row.mode]
    assert len({address for _, address, *_ in declared if address}) == len(rows)
    unescaped = source.encode().decode("unicode_escape")
    for row in rows:
        place = f"Module {row.module}, {row.table} {row.address}"
        assert f"{row.element}/{row.terminal}: {row.meaning}. {place}" in unescaped


def test_the_xml_has_the_structure_of_plcopen_and_keeps_names_as_text():
    plant = parse_plant(AWKWARD)
    project = ElementTree.fromstring(write_plcopen_project(plant, build_logic(plant)))

    def children(path):
        return [one.tag.partition("}")[2] for one in project.find(path, PLCOPEN)]

    assert children(".") == ["fileHeader", "contentHeader", "types", "instances"]
    required = {"companyName", "productName", "productVersion", "creationDateTime"}
    assert set(project.find("fileHeader", PLCOPEN).attrib) == required
    assert children("contentHeader/coordinateInfo") == ["fbd", "ld", "sfc"]
    assert children("types") == ["dataTypes", "pous"]
    assert children("types/pous/pou") == ["interface", "body", "documentation"]
    assert children(".//variable") == ["type", "documentation"]
    instance = project.find("instances/configurations/configuration/resource/task/*", PLCOPEN)
    assert instance.get("typeName") == project.find(".//pou", PLCOPEN).get("name")
    remark = project.findtext(".//variable/documentation/x:p", namespaces=PLCOPEN)
    assert remark.startswith("Forlì *) END_PROGRAM (* {x} <&/")


def test_what_a_plc_is_connected_by_keeps_its_names():
    samples = Path(__file__).parents[1] / "formats" / "1"
    plant = load_plant(samples / "plant.yaml")
    names = {name for name, *_ in declared_in_xml(write_plcopen_project(plant, build_logic(plant)))}
    assert set((samples / "plc-names.txt").read_text().split()) - names == set()


def test_the_command_writes_to_standard_output_or_a_file(capsys, tmp_path):
    file = tmp_path / "line.st"
    assert main(["export", str(LINE_FILE), "--format", "ST"]) == 0
    printed = capsys.readouterr().out
    assert main(["export", str(LINE_FILE), "--format", "st", "-o", str(file), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["bytes"] == len(printed)
    assert file.read_text() == printed
    assert main(["export", str(LINE_FILE), "--format", "st", "--json"]) == 2


def test_a_plant_that_fails_a_design_check_is_not_exported_to_a_plc(capsys, tmp_path):
    plant, file = tmp_path / "plant.yaml", tmp_path / "old.xml"
    plant.write_text(edit(LINE, "overlap_release: 45s", "warning: 1s"))
    file.write_text("the last export")
    assert main(["export", str(plant), "--format", "plcopen", "-o", str(file)]) == 1
    assert "warning" in capsys.readouterr().err
    assert file.read_text() == "the last export"
