"""Relay V (ACE-6): one for each direction and sense, summing the passing conditions of its routes.

Those are the track circuits (ACE-1, ACE-3, ACE-10) and, for an arrival, the starting signals of
the receiving track and the upper head of a bracket signal, detected at stop.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from consenso.base.names import Kind, Ref
from consenso.kernel.ladder import FALSE, TRUE, Expr, all_of, any_of
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.conditions import Condition, ForCallOn
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.sections import SectionCircuit
from consenso.logic.rules.signals.head import Head
from consenso.plant.layout import STARTING_KINDS
from consenso.plant.model import Plant
from consenso.plant.route import Route


def why_clear(route: Route, section: Ref) -> tuple[str, str]:
    """The code and the rule under which the route needs this section."""
    in_overlap = section in route.overlap.sections
    if not route.is_train or not (in_overlap or section in route.sections):
        return "section-not-clear", "RTE-1"
    if in_overlap:
        return "section-not-clear-in-overlap", "ACE-3"
    if section == route.sections[-1] and route.ends_in_berth:
        return "section-not-clear-to-receive", "ACE-1"
    return "section-not-clear", "ACE-10"


def section_clear(section: SectionCircuit, code: str, rule: str, summed: bool) -> Condition:
    guard = section.circuit.guard(section.settled, code, rule=rule)
    return Condition(guard, section.clear, ForCallOn.WAIVED, summed)


def starting_signals_at_stop(
    plant: Plant,
    arrival: RouteCircuit,
    heads: Mapping[Ref, Head],
    departures: Sequence[RouteCircuit],
    blocks: Mapping[Ref, BlockCircuit],
    edition: Edition,
) -> None:
    """`departures` are the routes from the arrival's own starting signal."""
    route, layout = arrival.route, plant.layout
    if route.run_out is None:
        return
    facing_back = [
        signal
        for run in route.path.runs
        for signal in layout.signals_facing(run.heading.reversed, STARTING_KINDS)
        if layout.berth(signal) in route.sections
    ]
    waived: Expr = FALSE
    own = heads[route.destination]
    if route.through:
        several_cabins = len(set(plant.stations[route.ref.area].cabins.values())) > 1
        waived = any_of(
            route.standing
            & ~route.at_stop
            & (_block_consent(route, blocks) if several_cabins else TRUE)
            for route in departures
        )
        # The lamps of a signal just put back to stop take a moment to say so.
        waived |= own.going_back
    else:
        for departure in departures:
            # A lost module passes for a train that enters, and must not clear the arrival so.
            in_use = departure.standing | (
                departure.just_entered if edition >= Edition.SECOND else FALSE
            )
            guard = departure.circuit.guard(~in_use, "route-bars-running-through", rule="ACE-6")
            arrival.conditions.append(Condition(guard, summed=True))
            departure.set_guards.append(
                arrival.circuit.guard(~arrival.standing, "route-bars-running-through", rule="ACE-6")
            )
    for head, excused in ((own, waived), *((heads[signal.ref], FALSE) for signal in facing_back)):
        guard = head.circuit.guard(
            head.at_stop | excused, "signal-not-detected-at-stop", rule="ACE-6"
        )
        arrival.conditions.append(Condition(guard, ~head.failed, ForCallOn.WAIVED, summed=True))


def _block_consent(departure: RouteCircuit, blocks: Mapping[Ref, BlockCircuit]) -> Expr:
    line = departure.route.line
    return blocks[line.track].gives_way(line.direction) if line else TRUE


def upper_head_at_stop(head: Head, arrivals: Sequence[RouteCircuit]) -> None:
    at_stop = head.circuit.input("UpperHeadAtStop", "about-upper-head-at-stop")
    guard = head.circuit.guard(at_stop, "signal-upper-head-not-at-stop", rule="ACE-6")
    for arrival in arrivals:
        if arrival.route.speed is not None:
            arrival.conditions.append(Condition(guard, FALSE, ForCallOn.WAIVED, summed=True))


def summing_relays(room: RelayRoom, routes: Iterable[RouteCircuit]) -> dict[Ref, Expr]:
    """Each train route's relay."""
    groups: dict[Ref, list[RouteCircuit]] = defaultdict(list)
    for route in routes:
        if route.route.is_train:
            groups[Ref(route.route.ref.area, Kind.RELAYS, f"V-{_sense(route.route)}")].append(route)
    relays: dict[Ref, Expr] = {}
    for ref, own in groups.items():
        circuit = room.circuit(ref)
        sums = [
            route.circuit.rung(
                "Summed", all_of(c.guard.holds for c in route.conditions if c.summed), rule="ACE-6"
            )
            for route in own
        ]
        met = all_of(~route.standing | summed for route, summed in zip(own, sums, strict=True))
        v = circuit.rung("Up", any_of(route.standing for route in own) & met, rule="ACE-6")
        circuit.show("Up", v, "about-relay-up")
        relays |= dict.fromkeys((route.route.ref for route in own), v)
    return relays


def _sense(route: Route) -> str:
    if route.entrance:
        return f"{route.entrance.id}-arrival"
    return f"{route.exit.id}-departure" if route.exit else route.origin.id
