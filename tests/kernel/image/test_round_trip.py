"""What is read from an image is what was built."""

import dataclasses
import os
import random
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import pytest

from consenso.kernel.image import fingerprint_of, read_label
from consenso.kernel.image.spelling import spelled_fingerprint
from consenso.kernel.ladder.expr import Not, Relay, conducts, contacts
from consenso.kernel.ladder.program import Program
from consenso.logic.handover import control_logic
from consenso.logic.imaging import build_image, image_bytes, site_of
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.terminals import wire
from consenso.plant.areas import share
from consenso.plant.model import load_plant, parse_plant

pytestmark = pytest.mark.computes

CONFIG = Path(__file__).parents[3] / "config"
LINE = (CONFIG / "line.yaml").read_text("utf-8")
EXAMPLES = [(path.name, None) for path in sorted(CONFIG.glob("*.yaml"))]
SHARES = [(name, area) for name in ("line.yaml", "manual.yaml") for area in (0, 1)]


class Comparison:
    """Compares field by field, so that a field which the image forgets is noticed."""

    def __init__(self):
        self._relays, self._seen = {}, {}

    def same(self, built, read):
        if isinstance(built, str | int | float | None | frozenset):
            assert (built, isinstance(built, bool)) == (read, isinstance(read, bool))
        elif isinstance(built, Relay):
            assert (built.slot, built.name) == (read.slot, read.name)
            assert self._relays.setdefault(built, read) is read
        elif isinstance(built, Not) and isinstance(built.term, Not):
            self.same(built.term.term, read)
        elif dataclasses.is_dataclass(built):
            if id(built) not in self._seen or self._seen[id(built)][1] is not read:
                self._seen[id(built)] = built, read
                assert isinstance(read, type(built))
                for field in dataclasses.fields(built):
                    if field.compare or isinstance(built, Program):
                        self.same(getattr(built, field.name), getattr(read, field.name))
        elif isinstance(built, Mapping):
            by_slot = all(isinstance(key, int) for key in built)
            self.same((sorted if by_slot else list)(built.items()), list(read.items()))
        else:
            assert isinstance(read, Sequence)
            assert len(built) == len(read)
            for ours, theirs in zip(built, read, strict=True):
                self.same(ours, theirs)


@pytest.mark.parametrize(("file", "station"), EXAMPLES + SHARES)
def test_every_field_comes_back(file, station):
    plant = load_plant(CONFIG / file)
    plant = share(plant, None if station is None else list(plant.stations)[station])
    logic, image = build_logic(plant), build_image(plant)
    comparison = Comparison()
    comparison.same(logic, image.logic)
    comparison.same(wire(plant, logic), image.wirings)
    comparison.same(control_logic(plant), image.control)
    assert vars(logic.program.tables) == vars(image.logic.program.tables)
    assert vars(logic.program.reader_index) == vars(image.logic.program.reader_index)
    assert (image.name, image.area, image.plant_text) == (plant.name, plant.area, plant.text)
    assert image.site == site_of(plant) == read_label(image.data).site
    assert image.fingerprint == fingerprint_of(logic)
    assert spelled_fingerprint(image.logic.program) == spelled_fingerprint(logic.program)


def test_conditions_read_the_same_from_the_tables_as_from_their_objects():
    logic, chance = build_image(parse_plant(LINE)).logic, random.Random(1)
    guarded = [command.guards for command in logic.commands().values() if command.guards]
    cased = [indication.cases for indication in logic.indications() if indication.cases]
    for share_up in (0.02, 0.5, 0.98):
        relays = [int(chance.random() < share_up) for _ in range(len(logic.program.relays))]
        read = relays.__getitem__
        for guards in guarded:
            open_ = (guard.reason for guard in guards if not conducts(guard.holds, read))
            assert guards.first(0, relays) == next(open_, None)
        for cases in cased:
            holding = (value for condition, value in cases if conducts(condition, read))
            assert cases.first(1, relays) == next(holding, None)
    for cases in cased:
        assert cases.slots() == {relay.slot for case, _ in cases for relay in contacts(case)}
        assert list(cases.subjects()) == [value for _, value in cases]


def test_the_bytes_depend_on_neither_hashing_nor_the_files_name_or_place(tmp_path):
    expected = image_bytes(share(parse_plant(LINE), "Alba"))
    (tmp_path / "another name.yml").write_bytes(LINE.replace("\n", "\r\n").encode())
    command = "-m", "consenso", "build", "another name.yml", "--area", "Alba", "-o", "out"
    environment = os.environ | {"PYTHONHASHSEED": "12345"}
    subprocess.run([sys.executable, *command], cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "out").read_bytes() == expected
