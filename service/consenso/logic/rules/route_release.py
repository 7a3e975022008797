"""RTE-5: when a train has done with each section of its route."""

from __future__ import annotations

from collections.abc import Sequence

from consenso.kernel.ladder import FALSE, TRUE, Expr, Relay, any_of
from consenso.logic.rules.detection import left_behind
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.sections import SectionCircuit
from consenso.plant.schema import Practice


class TrainsLeaving:
    """Which routes a train is just running onto, and so leaving the berth of another."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._carrying: dict[RouteCircuit, Relay] = {}

    def by(self, route: RouteCircuit) -> Expr:
        if self._edition < Edition.SECOND:
            return route.entered & route.whole
        if route not in self._carrying:
            self._carrying[route] = route.circuit.relay("Carrying")
        return self._carrying[route]

    def write(self) -> None:
        """After every route's locks. A lost module enters a route too, but must free no other."""
        for route, carrying in self._carrying.items():
            seen = carrying | route.sections[0].detector.seen
            route.circuit.rung(carrying, route.entered & route.whole & seen, rule="RTE-5")


def passed_sections(
    route: RouteCircuit,
    line: Sequence[SectionCircuit],
    gone_on: Expr,
    practice: Practice,
) -> list[Expr]:
    """`line` is the track beyond a departure. `gone_on` is that a train is leaving the berth."""
    _note_entry(route)
    ahead = [*route.sections, *line]
    passed: list[Expr] = []
    for index, here in enumerate(route.sections):
        if later := ahead[index + 1 :]:
            # A short train may be past the berth before the section behind it has settled.
            still_seen = any_of(section.detector.seen for section in later) | gone_on
            left = _left(route, here, later[0]) & still_seen
            if len(later) == 1 and route.route.ends_in_berth:
                left |= _left_for_vehicles(route, index)
            passed.append(left & here.settled)
        elif route.route.ends_in_berth:
            passed.append(_stood(route, here, gone_on, practice))
        else:
            # Nothing is detected beyond the boundary, so occupied and then clear must do.
            passed.append(_inside_last(route) & here.settled)
    return passed


def _left(route: RouteCircuit, here: SectionCircuit, ahead: SectionCircuit) -> Expr:
    return left_behind(
        route.circuit,
        f"{here.circuit.name}>{ahead.circuit.name}",
        here.detector,
        ahead.detector,
        while_=route.undisturbed,
        rule="RTE-5",
    )


def _left_for_vehicles(route: RouteCircuit, index: int) -> Expr:
    """A shunting move, or a train called on, shows no entry to a track that is occupied."""
    if not route.route.may_end_occupied and route.called_on is FALSE:
        return FALSE
    allowed: Expr = TRUE
    if route.route.is_train:
        allowed = route.circuit.latch(
            "CalledOn", route.called_on, reset=~route.locked, rule="ACE-12"
        )
    here, last = route.sections[index:]
    reached = ~route.holds[route.route.sections[index - 1]] if index else route.past_signal
    hidden = last.detector.seen if last.is_detected else TRUE
    on_it = route.circuit.latch(
        "NearVehicles", reached & here.detector.seen, reset=~route.entered, rule="RTE-5"
    )
    return allowed & on_it & hidden


def _inside_last(route: RouteCircuit) -> Expr:
    """The train has run, in sequence, wholly into the route's last section."""
    if len(route.sections) > 1:
        return ~route.holds[route.route.sections[-2]]
    return route.past_signal


def _note_entry(route: RouteCircuit) -> None:
    first = route.sections[0]
    ran_in = _left(route, route.approach[0], first) if route.approach else first.detector.entered
    # Latched, because the next train may already be drawing up to the signal.
    route.circuit.latch(route.past_signal, ran_in, reset=~route.locked, rule="RTE-5")


def _stood(route: RouteCircuit, berth: SectionCircuit, gone_on: Expr, practice: Practice) -> Expr:
    """The berth and the overlap stay locked until the train has had time to stop, or goes on."""
    arrived = route.entered & _inside_last(route)
    there = berth.detector.seen if berth.is_detected else TRUE
    seconds = practice.overlap_release if route.route.is_train else practice.shunting_release
    stood = route.circuit.timer("Stood", arrived & there, seconds, rule="RTE-5")
    return stood | (arrived & gone_on)
