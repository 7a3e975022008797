"""The trains that enter a line track from a station, with a route or without one."""

from __future__ import annotations

import itertools

from consenso.base.names import Ref
from consenso.kernel.ladder import FALSE, Expr, any_of
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.summaries import summary
from consenso.plant.schema import Direction


def note_entries(room: RelayRoom, block: BlockCircuit) -> None:
    circuit = block.circuit
    routed = {way: any_of(route.entered for route in block.departures[way]) for way in Direction}
    for way in Direction:
        leaving = routed[way] | _unrouted(room, block, way, any_of(routed.values()))
        circuit.rung(block.leaving[way], leaving, rule="PLA-1")
        block.entry[way] = circuit.rising(f"{way.title()}.Entry", block.leaving[way], rule="PLA-1")


def _unrouted(room: RelayRoom, block: BlockCircuit, direction: Direction, routed: Expr) -> Expr:
    """A train that leaves on a written order, or against the signal, with no route set."""
    circuit, name = block.circuit, direction.title()
    exit_ = block.exit_section(direction)
    if exit_ is None:
        block.drawing_out[direction] = FALSE
        return FALSE
    first, *further = block.line_sections(direction)
    ref, line = exit_.circuit.ref, circuit.ref.area
    inner = (block.sections[before] for before in _sections_before(block, ref, direction))
    seen = (section.detector.seen for section in inner)
    from_within = summary(room, line, ref.area, f"Before.{ref.id}.{name}", seen, lapses=True)
    locked = summary(room, line, ref.area, f"Locks.{ref.id}", exit_.locks)
    failed = block.failures.of
    arriving = first.detector.seen & ~failed(first) & block.direction[direction.opposite]
    # Any route over the exit explains a train there: an arrival, or an announced departure.
    starts = exit_.detector.entered & from_within & ~arriving & ~locked
    drawing_out = block.drawing_out[direction] = circuit.latch(
        f"{name}.DrawingOut", starts, reset=~exit_.detector.seen, rule="PLA-1"
    )
    from_the_line = any_of(section.detector.seen & ~failed(section) for section in further[:1])
    if further and not further[0].is_detected:
        from_the_line = ~exit_.detector.seen
    enters = first.detector.entered & ~routed & ~from_the_line
    # Behind another train it shows no entry of its own, so drawing out must do.
    on_the_line = enters | (drawing_out & first.detector.seen)
    return circuit.latch(f"{name}.Unrouted", on_the_line, reset=~exit_.detector.seen, rule="PLA-1")


def _sections_before(block: BlockCircuit, exit_section: Ref, direction: Direction) -> list[Ref]:
    runs = ((*r.route.approach[:1], *r.route.sections) for r in block.departures[direction])
    pairs = (pair for run in runs for pair in itertools.pairwise(run))
    return list(dict.fromkeys(inner for inner, outer in pairs if outer == exit_section))
