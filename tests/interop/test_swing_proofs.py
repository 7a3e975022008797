"""EQP-9: an overlap that swings is proved in stations of other shapes."""

import pytest

from consenso.assurance.proof.model import Model
from consenso.assurance.proof.prover import Status, prove
from consenso.logic.rules.build import build_logic
from consenso.plant.model import parse_plant
from support.plants import ROOT, edit
from support.swings import SHAPES, SWING

pytestmark = pytest.mark.computes


@pytest.mark.parametrize("shape", SHAPES)
def test_it_is_proved(shape):
    plant = parse_plant(edit(SWING, *SHAPES[shape]))
    results = prove(Model(plant, build_logic(plant)))
    assert "swings-in-time" in {result.property.kind for result in results}
    assert [result.property.id for result in results if result.status is not Status.PROVED] == []


def test_a_loss_clears_no_signal_with_the_approach_on_another_module():
    junction = (ROOT / "config" / "junction.yaml").read_text(encoding="utf-8")
    swing = "    routes:\n      H2-E2: {overlaps: [{23b: normal}, {23b: reverse}]}\n"
    plant = parse_plant(edit(junction, "    routes:\n", swing))
    model = Model(plant, build_logic(plant))
    own = [p for p in model.properties if p.id == "loss-never-clears: Fossano/H2"]
    assert [result.status for result in prove(model, own)] == [Status.PROVED]
