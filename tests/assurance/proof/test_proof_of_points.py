"""Hand points, derailers, failed points and possessions are proved, and a wrong rung is caught."""

import json
from dataclasses import replace

import pytest

from consenso import api
from consenso.assurance.proof.model import Model
from consenso.assurance.proof.prover import Status, prove
from consenso.cli.main import main
from consenso.kernel.ladder import FALSE, TRUE
from consenso.logic.rules.build import build_logic
from consenso.logic.split.cutter import substitute
from consenso.plant.model import parse_plant
from support.plants import ROOT, edit

pytestmark = pytest.mark.computes

PLANTS = ROOT / "config/scenarios/plants"
YARD = (PLANTS / "goods-yard.yaml").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def models():
    names = ("goods-yard", "no-detection", "split-modules")
    plants = (api.load_plant(PLANTS / f"{name}.yaml") for name in names)
    return {next(iter(plant.stations)): Model(plant, build_logic(plant)) for plant in plants}


def _unproved(model):
    return [result.property.id for result in prove(model) if result.status != "proved"]


def test_the_yard_is_proved(models):
    assert _unproved(models["Prato"]) == []


def test_so_is_one_with_zones_that_meet_and_hand_points_on_a_boundary():
    zones = "\n      ".join(
        ["yard: {tracks: [fan, b, c]}", "road: {tracks: [a]}", "shed: {tracks: [goods]}"]
    )
    plant = parse_plant(edit(YARD, "yard: {tracks: [link, a, fan, b, c]}", zones))
    assert _unproved(Model(plant, build_logic(plant))) == []


def test_the_proof_names_what_it_assumes_of_points_with_no_detection(capsys):
    plant = str(PLANTS / "no-detection.yaml")
    assert main(["prove", plant]) == 0
    assert "ASSUMED: Mini/01 has no detection" in capsys.readouterr().out
    assert main(["prove", plant, "--json", "--match", "EQP-6"]) == 0
    (assumption,) = json.loads(capsys.readouterr().out)["assumptions"]
    assert "3 s" in assumption


BREAKS = [
    ("Prato/Points/01/ForceReverse.Accepted", "/Held", FALSE, "points-locked"),
    ("Prato/Points/01/ForceReverse.Accepted", "/Unsealed", TRUE, "key-guarded"),
    ("Riva/Points/04/ForcedOpen", "/OccupiedUnwatched", FALSE, "trailed"),
    ("Prato/Points/01/ForcedOpen", "/Live", TRUE, "trailed"),
    ("Prato/Points/D2/Out.MotorNormal", "/Trailed", FALSE, "trailed"),
    ("Prato/Points/05/Out.KeyRelease", "/KeyFreed", TRUE, "key-held"),
    ("Prato/Routes/H-S/Admitted", "05/KeyFreed", FALSE, "key-held"),
    ("Prato/Points/D1/FreeKey.Accepted", "Holds.Prato/15", FALSE, "key-held"),
    ("Prato/Routes/A-Y/SetRoute.Accepted", "/Possessed", FALSE, "zone-shut-off"),
    ("Prato/Points/03/ThrowReverse.Accepted", "/Possessed", FALSE, "zone-worked"),
    ("Mini/Points/01/Normal", "/AssumedNormal", TRUE, "position-assumed"),
]


@pytest.mark.parametrize(("coil", "contact", "stuck", "kind"), BREAKS)
def test_a_stuck_contact_fails_the_proof(models, coil, contact, stuck, kind):
    model = models[coil.split("/")[0]]
    program = model.logic.program
    rungs = list(program.rungs)
    at = program.writers[model.watch.relay_called(coil).slot]
    broken = substitute(rungs[at].condition, lambda x: stuck if x.name.endswith(contact) else x)
    rungs[at] = replace(rungs[at], condition=broken)
    mutant = model.of_program(replace(program, rungs=tuple(rungs)))
    results = prove(mutant, [claim for claim in model.properties if claim.kind == kind])
    assert Status.FAILED in {result.status for result in results}
