"""Signals that have no routes, and clear by themselves: block, crossing and distant signals."""

from __future__ import annotations

from collections.abc import Iterable

from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, TRUE, Expr, all_of, any_of
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.signals.head import Head
from consenso.logic.rules.signals.stopping import hold_at_stop, stop_key
from consenso.plant.schema import SignalKind


def clear_by_itself(
    room: RelayRoom, head: Head, block: BlockCircuit, asked: Iterable[Guard]
) -> Expr:
    """BLK-2. `asked` is what the crossings and the station beyond it ask."""
    circuit, way = head.circuit, head.signal.heading.direction
    guards = [
        circuit.guard(circuit.live, "signal-module-lost", rule="GEN-1"),
        hold_at_stop(circuit, stop_key(circuit), TRUE),
        block.has_direction(way, rule="BLK-2"),
    ]
    if head.signal.kind is SignalKind.BLOCK:
        span = block.span(way, head.signal.ref)
        guards += [
            section.circuit.guard(section.settled, "section-not-clear", rule="BLK-2")
            for section in span
        ]
        guards += [guard for section in span for guard in section.supervised]
        guards += [*block.none_lost_beyond(way, head.signal.ref), *block.closed_to_trains]
    guards += asked
    guards += [g.holding(head.proceed | g.holds) for g in room.may_clear]
    head.causes += [guard.as_cause() for guard in guards]
    return circuit.rung("Ready", all_of(g.holds for g in guards) & ~room.restart, rule="BLK-2")


def follow_main_signal(head: Head, main: Head | None, block: BlockCircuit | None) -> Expr:
    """ACE-9: a distant signal clears only on the detected aspect of a main signal's route."""
    circuit = head.circuit
    guards = [circuit.guard(circuit.live, "signal-module-lost", rule="GEN-1")]
    if block:
        guards.append(block.has_direction(head.signal.heading.direction, rule="BLK-2"))
    shown = any_of(main.shows.values()) if main else FALSE
    blamed = (main or head).circuit
    guards.append(blamed.guard(shown, "signal-not-detected-at-proceed", rule="ACE-9"))
    head.causes += [guard.as_cause() for guard in guards]
    return circuit.rung("Ready", all_of(guard.holds for guard in guards), rule="ACE-9")
