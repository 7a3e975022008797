"""The examples have one module for each area. Here every element has its own, to be lost alone."""

import itertools
from dataclasses import replace

import pytest
import yaml

from consenso.assurance.proof.model import Model
from consenso.assurance.proof.prover import prove
from consenso.logic.rules.build import build_logic
from consenso.plant.model import parse_plant
from mutation.mutants import mutants
from support.plants import ROOT

pytestmark = pytest.mark.computes

PLANTS = ROOT / "config" / "scenarios" / "plants"
TO_THE_BOUNDARY = """\
format: 1
plant: spur
stations:
  A:
    tracks:
      I: {from: buffer, sections: [I: 300, 11: 150]}
    signals:
      S: {kind: starting, track: I,   at: 275, direction: up}
      H: {kind: home,     track: a/1, at: 25,  direction: down}
lines:
  a:
    tracks:
      1: {from: A/I, to: boundary, sections: [L1: 1500, L2: 1500]}
    signals:
      P: {kind: block, track: 1, at: 1475, direction: up}
"""


def with_a_module_for_each_element(path):
    text = path.read_text(encoding="utf-8")
    layout, file = parse_plant(text).layout, yaml.load(text, yaml.BaseLoader)
    areas, ports = file["stations"] | file.get("lines", {}), itertools.count(16000)
    for ref in (*layout.sections, *layout.points, *layout.signals, *layout.crossings):
        module = {"address": f"127.0.0.1:{next(ports)}", "serves": [ref.id]}
        areas[ref.area].setdefault("modules", {})[f"for-{ref.id}"] = module
    return parse_plant(yaml.safe_dump(file, sort_keys=False))


def results_of(plant, logic):
    model = Model(plant, logic)
    chosen = [one for one in model.properties if one.kind == "loss-never-clears"]
    return {one.property.id: one for one in prove(model, chosen)}


@pytest.mark.parametrize(
    "name", ["barriers-block", "barriers-own", "attended-delay", "single-through", "trap"]
)
def test_no_loss_clears_a_signal(name):
    plant = with_a_module_for_each_element(PLANTS / f"{name}.yaml")
    assert {one.status for one in results_of(plant, build_logic(plant)).values()} == {"proved"}


def test_a_line_may_keep_its_direction_for_a_route_that_a_loss_keeps_locked():
    plant = parse_plant(TO_THE_BOUNDARY)
    assert {one.status for one in results_of(plant, build_logic(plant)).values()} == {"proved"}


def test_it_fails_if_a_lost_section_could_stand_for_a_train_that_has_vanished():
    plant = with_a_module_for_each_element(PLANTS / "barriers-block.yaml")
    logic = build_logic(plant)
    wanted = "a/Blocks/odd/ShowsNoTrain: drop a/Modules/for-A5/Live"
    mutant = next(one for one in mutants(logic) if one.description == wanted)
    results = results_of(plant, replace(logic, program=mutant.program(logic.program)))
    assert results["loss-never-clears: Ovest/S1"].is_counterexample
    assert results["loss-never-clears: Est/S2"].status == "proved"
