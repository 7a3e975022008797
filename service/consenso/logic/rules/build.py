"""Turns a plant into its program, by taking the steps of `steps.py` in order.

The rungs are written from the plant in an order of its own, so that moving a line of the file
changes none of them. But default Modbus addresses follow the order in which the rules meet each
element in the file as it is written, and must never move. The only sure way to know that order is
to take the steps over that plant too, which is why `build_logic` takes twice as long as
`build_unaddressed`.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from consenso.base.collector import collector_paused
from consenso.kernel.declarations import Element, Logic, Terminal
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.editions import LATEST, Edition
from consenso.logic.rules.steps import STEPS, RuleStep, Worksite
from consenso.logic.split.joined import Joined, joined
from consenso.logic.split.share import share_of
from consenso.plant.areas import hosts
from consenso.plant.fixed_order import in_fixed_order
from consenso.plant.model import Plant


@collector_paused()
def build_logic(plant: Plant, edition: Edition = LATEST) -> Logic:
    """The plant's rungs, with every terminal, indication, alarm and command."""
    if edition < Edition.THIRD:
        return _build(plant, edition)
    # Conflicts declare nothing, and are most of the work in a large station.
    unopposed = replace(plant, conflicts=dict.fromkeys(plant.conflicts, ()))
    written = wire_up(unopposed, edition, linked=plant.area is not None).elements
    logic = _build(in_fixed_order(plant), edition)
    own = (ref for ref in written if ref in logic.elements)
    elements = {ref: _ordered_like(logic.elements[ref], written[ref]) for ref in own}
    assert elements.keys() == logic.elements.keys()
    return replace(logic, elements=elements)


def build_unaddressed(plant: Plant) -> Logic:
    """The same program, with the same fingerprint. Its order is no guide to any address."""
    return _build(in_fixed_order(plant), LATEST)


def build_linked(plant: Plant, stages: int = 2) -> Joined:
    """Every station's share in one program, with the links between them modelled as rungs."""
    return joined(wire_up(in_fixed_order(plant), LATEST, linked=True), hosts(plant), stages)


@collector_paused()
def wire_up(
    plant: Plant, edition: Edition, linked: bool, steps: Iterable[RuleStep] = STEPS
) -> RelayRoom:
    site = Worksite(plant, edition, linked)
    for step in steps:
        step(site)
    return site.room


def _build(plant: Plant, edition: Edition) -> Logic:
    if plant.area is None:
        return wire_up(plant, edition, linked=False).logic()
    return share_of(wire_up(plant, edition, linked=True), hosts(plant), plant.area, edition)


def _ordered_like(element: Element, model: Element) -> Element:
    def terminals(own: list[Terminal], wanted: list[Terminal]) -> list[Terminal]:
        places = {terminal.name: place for place, terminal in enumerate(wanted)}
        return sorted(own, key=lambda terminal: places[terminal.name])

    return replace(
        element,
        inputs=terminals(element.inputs, model.inputs),
        outputs=terminals(element.outputs, model.outputs),
        indications={name: element.indications[name] for name in model.indications},
    )
