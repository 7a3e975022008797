"""A crossing's tests that need no train: its cycle, its detection and its alarms."""

from __future__ import annotations

from collections.abc import Iterator

from consenso.engineering.sheets.route_locking import EARLY
from consenso.engineering.sheets.setting import KEEPER_S
from consenso.engineering.sheets.trials import (
    SheetTrial,
    StepEntry,
    command,
    expect,
    fault,
    holds,
    keeper,
    mend,
    trial,
)
from consenso.plant.crossings.schema import Working
from consenso.plant.layout import Crossing
from consenso.plant.model import Plant


def equipment_trials(plant: Plant, crossing: Crossing) -> Iterator[SheetTrial]:
    ref = crossing.ref
    if crossing.working in (Working.AUTOMATIC, Working.HALF_BARRIERS):
        yield from _driven(plant, crossing)
    else:
        yield trial(
            "The keeper closes and opens it",
            "ATT-14" if crossing.working is not Working.ATTENDED else "ATT-4",
            keeper("close", ref),
            expect({ref: {"Closed": True, "Open": False}}, KEEPER_S),
            keeper("open", ref),
            expect({ref: {"Closed": False, "Open": True}}, KEEPER_S),
        )
    yield trial(
        "It is detected both open and closed",
        "GEN-1",
        fault("contradictory", ref),
        expect({ref: {"ContradictoryDetection": True, "Open": False, "Closed": False}}),
    )


def _driven(plant: Plant, crossing: Crossing) -> Iterator[SheetTrial]:
    ref, practice = crossing.ref, plant.layout.practice
    if ref in plant.links:
        close, release = command("CloseByHand", ref), command("WithdrawClosure", ref)
    else:
        close, release = fault("detector_occupied", ref), mend("detector_occupied", ref)
    closing = crossing.warning + practice.barrier_closing
    opening = 2 * practice.settling + practice.barrier_opening

    def shows(within: float, **wanted: object) -> StepEntry:
        return expect({ref: wanted}, within + 1)

    closed = shows(closing, State="Closed")
    warning = {ref: {"State": "Warning", "RoadLights": True, "Bell": True, "Open": True}}
    yield trial(
        "It warns the road, closes, and opens again",
        "PLA-1",
        close,
        expect(warning, lasting=EARLY * crossing.warning),
        shows(closing, State="Closed", RoadLights=True, Bell=False),
        release,
        shows(opening, State="Open", RoadLights=False),
    )
    for condition, steps in {
        "The barriers do not fall": [
            fault("jammed", ref),
            close,
            shows(closing, ClosingFailed=True),
        ],
        "Closed detection is lost": [
            close,
            closed,
            fault("no_detection", ref),
            shows(0, ClosingFailed=True),
        ],
        "The barriers do not rise": [
            close,
            closed,
            fault("jammed", ref),
            release,
            shows(opening, OpeningFailed=True),
        ],
        "The road lights fail": [
            fault("lights_out", ref),
            close,
            shows(practice.lights_proving, RoadLightsOut=True),
        ],
        "The supply fails": [fault("no_supply", ref), shows(0, SupplyFailure=True)],
        "It stays closed for too long": [
            close,
            {"wait": EARLY * crossing.prolonged_closure},
            holds({ref: {"ProlongedClosure": False}}),
            shows((1 - EARLY) * crossing.prolonged_closure, ProlongedClosure=True),
        ],
    }.items():
        yield trial(condition, "PLA-6", *steps)
    if ref not in plant.links:
        alarm = shows(practice.detector_proving, DetectorFailed=True)
        yield trial("A detector reads a train that is not there", "PLA-9", close, alarm)
