"""ACE-2: however an overlap reaches into a block, the plant is proved and its trains arrive."""

import pytest

from consenso.assurance.proof.model import Model
from consenso.assurance.proof.prover import Status, prove
from consenso.assurance.stress.run import run_random
from consenso.logic.rules.build import build_linked, build_logic
from consenso.plant.checks import check_plant
from consenso.plant.model import parse_plant
from support.plants import ROOT, edit

pytestmark = pytest.mark.computes

SHORT = (ROOT / "config" / "scenarios" / "plants" / "short-overlap.yaml").read_text("utf-8")
BLOCK_SIGNAL = (
    "    signals: {P: {kind: block, track: 1, at: 1525, direction: down}}\n    tracks:\n      1:"
)
PIANO = SHORT[SHORT.index("  Piano:") : SHORT.index("lines:")]
IN_THE_STATION = ("12: 50]", "12: 50, 13: 300]", "valley/1, at: 25, ", "I, at: 1225,")
KINDS = {
    "automatic block": (),
    "manual block": ("  valley:\n", "  valley:\n    block: manual\n"),
    "a block signal": ("    tracks:\n      1:", BLOCK_SIGNAL),
    "past a block signal": (
        *(
            "    tracks:\n      1:",
            BLOCK_SIGNAL.replace("1525", "65"),
            "L1: 1500",
            "L0: 40, L1: 1460",
        ),
        *("stations:", "practice: {overlap: 200}\nstations:"),
    ),
    "from the boundary": (
        PIANO,
        "",
        "to: Piano/I",
        "to: boundary",
        "    tracks:\n      1:",
        BLOCK_SIGNAL,
    ),
    "outside the home signal": IN_THE_STATION,
    "with a call-on": ("575,  direction: up", "575, direction: up, call_on: yes"),
    "switched out": ("  Monte:\n", "  Monte:\n    switch_out: yes\n"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_proved_and_strands_no_train(kind):
    plant = parse_plant(edit(SHORT, *KINDS[kind]))
    findings = {(finding.rule, finding.severity) for finding in check_plant(plant)}
    assert ("ACE-3", "warning") in findings
    assert "error" not in {severity for _, severity in findings}
    logic = build_logic(plant)
    results = prove(Model(plant, logic))
    assert [result.property.id for result in results if result.status is not Status.PROVED] == []
    for seed in (1, 3):
        assert run_random(plant, logic, seed, 900).failures == ()


def test_two_daemons_keep_the_trains_apart_too():
    plant = parse_plant(edit(SHORT, *IN_THE_STATION))
    linked = build_linked(plant)
    for seed in (1, 2):
        assert run_random(plant, linked.logic, seed, 900, linked.channels).failures == ()
