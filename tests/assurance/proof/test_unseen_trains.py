"""Each guard against unseen trains, taken out in turn, must fail the proof and a scenario."""

import pytest

from consenso import api
from consenso.assurance.proof.model import Model
from consenso.assurance.proof.prover import Status, prove
from consenso.kernel.ladder import FALSE, TRUE
from consenso.logic.rules import build, steps
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.block.line_ends import LineEnds
from consenso.logic.rules.crossings.line_works import LineWorks
from consenso.logic.rules.route_release import TrainsLeaving
from consenso.logic.rules.unseen_trains import UnseenTrains
from support.plants import ROOT

pytestmark = pytest.mark.computes

SCENARIOS = ROOT / "config" / "scenarios"


def only_sections(self, sections):
    return [guard for ref in sections for guard in self.none_in(ref)]


def nothing(*_):
    return []


def only_blocks(self, sections, whole=UnseenTrains.none_near):
    return [guard for guard in whole(self, sections) if guard.rule == "BLK-1"]


BREAKS = {
    "approach": (UnseenTrains, "none_near", only_blocks, "unseen-trains", "approach-locked"),
    "block in rear": (UnseenTrains, "none_near", only_sections, "unseen-trains", "approach-locked"),
    "waiver": (UnseenTrains, "none_in", nothing, "attended-delay", "road-protected"),
    "block signal": (
        *(BlockCircuit, "none_lost_beyond", nothing),
        *("unseen-among-others", "each-train-remembered"),
    ),
    "second train": (
        *(BlockCircuit, "has_lost_none", TRUE),
        *("unseen-among-others", "barriers-stay-down"),
    ),
    "another movement": (
        *(LineEnds, "_shown_by", lambda _, section, way: section.detector.seen),
        *("unseen-behind-a-movement", "each-train-remembered"),
    ),
    "lost module": (
        *(TrainsLeaving, "by", lambda _, route: route.entered & route.whole),
        *("route-release", "locks-hold"),
    ),
    "lever": (LineWorks, "no_train_lost", nothing, "barriers-manual-working", "manual-working"),
    "overlap": (steps, "keep_overlaps_on_lines", nothing, "overlap-on-the-line", "overlap-unused"),
    "train toward an overlap": (
        *(BlockCircuit, "knows_of_a_train", lambda _: FALSE),
        *("overlap-on-the-line", "overlap-unapproached"),
    ),
    "trap": (UnseenTrains, "none_in", nothing, "traps", "trap-waits"),
}


@pytest.mark.parametrize("name", BREAKS)
def test_a_rule_that_believes_the_track_circuit_is_caught(name, monkeypatch):
    owner, member, broken, file, kind = BREAKS[name]
    monkeypatch.setattr(owner, member, broken)
    scenarios = api.load_scenarios([SCENARIOS / f"{file}.yaml"])
    assert any(not api.run_scenario(scenario).passed for scenario in reversed(scenarios))
    plant = scenarios[0].plant
    model = Model(plant, build.build_logic(plant))
    chosen = [claim for claim in model.properties if claim.kind == kind]
    assert any(result.status is Status.FAILED for result in prove(model, chosen))
