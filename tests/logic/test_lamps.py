"""EQP-5 at the terminals: what flashes, and that a signal at rest moves nothing."""

import itertools

import pytest

from consenso.assurance.proof.model import Model
from consenso.assurance.proof.prover import prove
from consenso.base.names import Ref
from support.plants import ROOT, Desk, edit
from support.recorded import RecordedDesk

RUNGS = (ROOT / "config/scenarios/plants/lamps.yaml").read_text(encoding="utf-8")
MODULE = edit(RUNGS, "1775, direction: up,", "1775, direction: up, flashing: module,")


def outputs_on(desk):
    terminals = desk.logic.elements[Ref.from_path("Riva/Signals/A")].outputs
    return {end.name for end in terminals if desk.machine.outputs[end.relay.slot]} - {"Proceed"}


def phases(text, route):
    """The distant signal's outputs over 5 s, each with the scans for which it lasts."""
    desk = Desk(text)
    desk.command("SetRoute", f"Riva/{route}")
    desk.run(10)
    seen = []
    for _ in range(100):
        desk.scan()
        seen.append(frozenset(outputs_on(desk)))
    return [(on, len(list(scans))) for on, scans in itertools.groupby(seen)]


@pytest.mark.parametrize(
    ("route", "halves"),
    [("H-S3", [{"GreenOn"}, {"YellowOff"}]), ("H-S4", [set(), {"GreenOn", "YellowOff"}])],
)
def test_the_rungs_flash_the_pair_about_once_a_second(route, halves):
    found = phases(RUNGS, route)[1:-1]
    assert {on for on, _ in found} == set(map(frozenset, halves))
    assert all(10 <= scans <= 12 for _, scans in found)


@pytest.mark.parametrize(
    ("text", "route", "steady"),
    [
        (RUNGS, "H-S2", {"GreenOn"}),
        (MODULE, "H-S2", {"GreenOn"}),
        (MODULE, "H-S3", {"GreenOn", "FlashTogether"}),
        (MODULE, "H-S4", {"GreenOn", "FlashInTurn"}),
    ],
    ids=["30", "module 30", "module 60", "module 100"],
)
def test_other_outputs_are_steady(text, route, steady):
    assert phases(text, route) == [(steady, 100)]


def test_once_the_flashing_has_ended_no_scan_is_due():
    desk = Desk(RUNGS)
    desk.command("SetRoute", "Riva/H-S4")
    desk.run(10)
    desk.command("Stop", "Riva/H")
    desk.run(5)
    assert (outputs_on(desk), desk.machine.next_due_ns) == (set(), None)


def test_a_restart_leaves_only_the_most_restrictive_lamp(tmp_path):
    desk = RecordedDesk(RUNGS, tmp_path / "state")
    desk.command("SetRoute", "Riva/H-S4")
    desk.run_until("Riva/A", "Detected", "G/V 100")
    desk.restart()
    desk.run(3)
    assert [desk.shows(f"Riva/{signal}", "Detected") for signal in "AH"] == ["G", "R"]
    assert not desk.shows("Riva/A", "AspectFailed")
    desk.journalled.close()


@pytest.mark.parametrize("text", [RUNGS, MODULE], ids=["rungs", "module"])
def test_every_property_is_proved(text):
    desk = Desk(text)
    results = prove(Model(desk.plant, desk.logic))
    assert [result.property.id for result in results if result.status != "proved"] == []
    assert sum(result.property.kind == "lamps-restrict" for result in results) == 5
