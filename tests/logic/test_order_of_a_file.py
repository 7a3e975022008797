"""The order of a plant file changes no rung, and the addresses follow it as they always did."""

import pytest

from consenso.kernel.image import fingerprint_of
from consenso.logic.rules.build import build_logic, build_unaddressed, wire_up
from consenso.logic.rules.editions import LATEST
from consenso.plant.areas import share
from consenso.plant.fixed_order import named_by_order
from consenso.plant.model import parse_plant
from support.plants import EXAMPLES, LINE, ROOT
from support.shuffling import shuffled

PLANTS = sorted([*EXAMPLES, *(ROOT / "config" / "scenarios" / "plants").glob("*.yaml")])


def declared(elements):
    return [
        (ref, [wire.name for wire in (*each.inputs, *each.outputs)], list(each.indications))
        for ref, each in elements.items()
    ]


@pytest.mark.computes
@pytest.mark.parametrize("path", PLANTS, ids=lambda path: path.stem)
def test_every_example_keeps_its_fingerprint_and_declares_in_the_files_order(path):
    plant = parse_plant(path.read_text(encoding="utf-8"))
    others = (parse_plant(shuffled(plant.text, seed)) for seed in range(200))
    other = next(each for each in others if named_by_order(each) == named_by_order(plant))
    logic = build_logic(other)
    assert fingerprint_of(logic) == fingerprint_of(build_unaddressed(plant))
    assert declared(logic.elements) == declared(wire_up(other, LATEST, linked=False).elements)


@pytest.mark.parametrize("station", ["Alba", "Bra"])
def test_so_does_a_stations_share(station):
    ours, theirs = (share(parse_plant(text), station) for text in (LINE, shuffled(LINE, 2)))
    assert fingerprint_of(build_logic(ours)) == fingerprint_of(build_logic(theirs))
