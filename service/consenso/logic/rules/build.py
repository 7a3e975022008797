"""Turns a plant into its program, by taking the steps of `steps.py` in order."""

from __future__ import annotations

from collections.abc import Iterable

from consenso.base.collector import collector_paused
from consenso.kernel.declarations import Logic
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.editions import LATEST, Edition
from consenso.logic.rules.steps import STEPS, RuleStep, Worksite
from consenso.logic.split.joined import Joined, joined
from consenso.logic.split.share import share_of
from consenso.plant.areas import hosts
from consenso.plant.model import Plant


def build_logic(plant: Plant, edition: Edition = LATEST) -> Logic:
    """The plant's rungs, with every terminal, indication, alarm and command."""
    if plant.area is None:
        return wire_up(plant, edition, linked=False).logic()
    return share_of(wire_up(plant, edition, linked=True), hosts(plant), plant.area, edition)


def build_linked(plant: Plant, stages: int = 2) -> Joined:
    """Every station's share in one program, with the links between them modelled as rungs."""
    return joined(wire_up(plant, LATEST, linked=True), hosts(plant), stages)


@collector_paused()
def wire_up(
    plant: Plant, edition: Edition, linked: bool, steps: Iterable[RuleStep] = STEPS
) -> RelayRoom:
    site = Worksite(plant, edition, linked)
    for step in steps:
        step(site)
    return site.room
