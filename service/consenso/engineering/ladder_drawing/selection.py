"""An element's rungs, picked out of the program and labelled from its point of view."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from consenso.base.names import Ref
from consenso.engineering.ladder_drawing import DEFAULT_WIDTH, LadderSheet, draw_svg, lay_out
from consenso.engineering.ladder_drawing.sheet import written_name
from consenso.gateway.why.states import split_name
from consenso.gateway.why.words import Names
from consenso.kernel.declarations import Logic
from consenso.kernel.ladder import Relay
from consenso.kernel.ladder.expr import contacts
from consenso.kernel.ladder.rungs import Latch, Rung


def rungs_of(logic: Logic, element: Ref, depth: int = 0) -> list[int]:
    """Positions in scan order. Each step of `depth` adds the rungs that work the contacts."""
    program, prefix = logic.program, element.member("")
    found = {at for at, rung in enumerate(program.rungs) if written_name(rung).startswith(prefix)}
    newest = found
    for _ in range(min(depth, len(program.rungs))):
        slots = {relay.slot for at in newest for relay in contacts_of(program.rungs[at])}
        newest = {program.writers[slot] for slot in slots if slot in program.writers} - found
        found |= newest
    return sorted(found)


def contacts_of(rung: Rung) -> Iterator[Relay]:
    yield from contacts(rung.condition)
    if isinstance(rung, Latch):
        yield from contacts(rung.reset)


def element_sheet(
    logic: Logic, element: Ref, *, depth: int = 0, width: int = DEFAULT_WIDTH
) -> LadderSheet:
    return _sheet(logic, element, rungs_of(logic, element, depth), width)


def _sheet(logic: Logic, element: Ref, positions: Sequence[int], width: int) -> LadderSheet:
    names = Names(logic.elements, element.area)

    def label(name: str) -> list[str]:
        ref, member = split_name(name)
        return [member] if ref is None or ref == element else [names.of(ref), member]

    return lay_out(logic.program, positions, element.path, label, width)


def element_svg(
    logic: Logic,
    element: Ref,
    relays: Sequence[int] | None = None,
    *,
    positions: Sequence[int] = (),
    width: int = DEFAULT_WIDTH,
) -> str:
    """With a scan's relays, what conducts is lit. `positions` replaces the element's own rungs."""
    return draw_svg(_sheet(logic, element, positions or rungs_of(logic, element), width), relays)
