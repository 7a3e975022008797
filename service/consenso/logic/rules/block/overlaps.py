"""ACE-2, ACE-3: an overlap that reaches into the block is kept from the trains of that line.

The arrival and a train from the line each need the same section, but no route of the station
brings that train. So whichever comes first keeps the other waiting:

- the arrival is refused while a train is on its way from the line;
- the signal that leads into the overlap stays at stop while the arrival is locked.
"""

from __future__ import annotations

from consenso.kernel.ladder import FALSE, any_of
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.conditions import Condition, ForCallOn
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.signals.signalling import Signalling
from consenso.plant.schema import Direction


def keep_overlaps_on_lines(frame: Frame, signalling: Signalling) -> None:
    for arrival in frame.routes.values():
        if inward := frame.plant.line_in_overlap(arrival.route):
            _exclude(arrival, frame.blocks[inward.track], inward.direction, signalling)


def _exclude(
    arrival: RouteCircuit, block: BlockCircuit, way: Direction, signalling: Signalling
) -> None:
    overlap = set(arrival.route.overlap.sections)
    signals = [
        signal.ref
        for signal in block.block.signals[way]
        if overlap.intersection(block.block.span(way, signal.ref))
    ]
    departures = block.departures[way] if overlap.intersection(block.block.span(way)) else ()
    if not signals and not departures:
        return
    unlocked = arrival.circuit.guard(~arrival.locked, "route-overlap-reaches-line", rule="ACE-2")
    for ref in signals:
        signalling.line_guards[ref].append(unlocked)
    for departure in departures:
        departure.set_guards.append(unlocked)
        departure.conditions.append(Condition(unlocked))
    block.may_grant[way].append(unlocked)

    consent = block.instruments[way].consent if way in block.instruments else FALSE
    sent = any_of(departure.locked for departure in block.departures[way]) | consent
    running = block.direction[way] & block.knows_of_a_train()
    none_sent = block.circuit.guard(
        ~sent, "block-train-toward-overlap", rule="ACE-2", route=arrival.route.ref.id
    )
    arrival.set_guards += [
        none_sent,
        block.circuit.guard(
            ~running, "block-train-toward-overlap", rule="ACE-2", route=arrival.route.ref.id
        ),
    ]
    if departures:
        # Two stations' daemons may each accept their route before they hear of the other's.
        arrival.conditions.append(Condition(none_sent, FALSE, ForCallOn.WAIVED))
