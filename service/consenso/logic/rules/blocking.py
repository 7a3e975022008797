"""DEG-6: a station's section, points, a signal or a line track is blocked, with a note.

Each block is a relay of its own, so that no one who removes theirs removes another's. The note and
the user's name decide nothing, and the controller keeps them beside the relay.

A block is refused while a route is locked over its element. So once it is accepted there is no such
route, and there is no signal to put back. It is written above the routes and the points, so
whatever is asked of them in the same scan is refused.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from consenso.base.names import Kind, Ref
from consenso.base.reasons import Phrase, phrase
from consenso.kernel.declarations import Element, Guard, Indication, ValueType
from consenso.kernel.ladder import TRUE, Expr, all_of, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.signals.signalling import Signalling
from consenso.plant.conflicts import locking_section
from consenso.plant.layout import SELF_CLEARING_KINDS
from consenso.protocol.blocking import (
    BLOCK,
    BLOCK_NOTES,
    BLOCKED,
    NOTE,
    NUMBERS,
    UNBLOCK,
    block_name,
)

_ABOUT_NUMBER = {number: phrase("about-block-number", number=number) for number in NUMBERS}

Users = dict[RouteCircuit, Expr]
"""The routes that a block would bar, each with its lock on the element."""


def offer_blocks(frame: Frame, signalling: Signalling) -> None:
    users = _users(frame)

    def offer(circuit: Circuit, routes: Users, guards: Iterable[Guard] = ()) -> Guard:
        unused = [
            route.circuit.guard(~lock, "route-bars-blocking", rule="DEG-6")
            for route, lock in routes.items()
        ]
        unblocked = _take_blocks(circuit, [*unused, *guards])
        _show_notes(frame.room.elements[circuit.ref], "about-block-notes")
        for route in routes:
            route.first_guards.append(unblocked)
        return unblocked

    # A section with points is blocked by them, and one that no route uses has nothing to bar.
    with_points = {points.section for points in frame.points.values()}
    for ref, section in frame.sections.items():
        if ref.area in frame.plant.stations and ref not in with_points and users[ref]:
            offer(section.circuit, users[ref])
    for ref, points in frame.points.items():
        if points.by_hand:
            at_rest = points.circuit.guard(~points.key_freed, "points-key-freed", rule="DEG-6")
        else:
            at_rest = points.circuit.guard(~points.moving, "points-moving", rule="DEG-6")
        points.move_guards.append(offer(points.circuit, users[ref], [at_rest]))
    for ref, head in signalling.heads.items():
        if head.signal.kind in SELF_CLEARING_KINDS:
            signalling.line_guards[ref].append(offer(head.circuit, {}))
        elif users[ref]:
            unblocked = offer(head.circuit, users[ref])
            head.causes.append(unblocked.as_cause())
    for block in frame.blocks.values():
        routes: Users = {}
        for ref in block.block.sections:
            routes |= users[ref] if ref.area == block.block.ref.area else {}
        routes |= {route: route.locked for own in block.departures.values() for route in own}
        block.closed_to_trains.append(offer(block.circuit, routes, block.sidings_shut))
    for ref, element in frame.room.elements.items():
        if ref.kind is Kind.CONTROLLERS:
            _show_notes(element, "about-lost-block-notes")


def _users(frame: Frame) -> dict[Ref, Users]:
    """People may be at work there, so no overlap may lie on it either, nor be able to swing."""
    layout = frame.plant.layout
    users: dict[Ref, Users] = defaultdict(dict)
    for wired in frame.routes.values():
        route = wired.route
        users[route.origin][wired] = wired.whole
        for overlap in (each.overlap for each in route.alternatives or [route]):
            for ref in (*overlap.sections, *overlap.points):
                users[ref][wired] = wired.locked
        for ref in route.sections:
            users[ref][wired] = wired.lock_on(ref)
        for ref in route.points:
            users[ref][wired] = wired.lock_on(locking_section(layout, route, ref))
    return users


def _take_blocks(circuit: Circuit, guards: list[Guard]) -> Guard:
    """Gives the guard that holds while no block stands."""
    stands = [circuit.relay(block_name(number)) for number in NUMBERS]
    note = circuit.text(NOTE, "about-block-note")
    added = circuit.command(
        BLOCK,
        "about-block",
        [
            circuit.guard(note.relay, "blocking-needs-note", rule="DEG-6"),
            circuit.guard(~all_of(stands), "blocking-full", rule="DEG-6"),
            *guards,
        ],
        rule="DEG-6",
        arguments=(note,),
        restricts=True,
    )
    named = tuple(circuit.declaration(block_name(n), _ABOUT_NUMBER[n]) for n in NUMBERS)
    is_there = any_of(name.relay & relay for name, relay in zip(named, stands, strict=True))
    removed = circuit.command(
        UNBLOCK,
        "about-unblock",
        [
            circuit.guard(is_there, "blocking-not-named", rule="DEG-6"),
            circuit.guard(~added, "blocking-being-added", rule="DEG-6"),
        ],
        rule="DEG-6",
        arguments=named,
    )
    # From the highest down, so that each sees the lower ones as they were.
    for at, relay in reversed(list(enumerate(stands))):
        kept = relay & ~(removed & named[at].relay)
        circuit.rung(relay, (added & all_of(stands[:at])) | kept, rule="DEG-6")
    blocked = circuit.rung(BLOCKED, any_of(stands), rule="DEG-6")
    circuit.show(BLOCKED, blocked, "about-blocked", edition=Edition.THIRD)
    return circuit.guard(~blocked, "blocked", rule="DEG-6")


def _show_notes(element: Element, about: str) -> None:
    """No relay holds a text, so the gateway fills it in."""
    element.indications[BLOCK_NOTES] = Indication(
        element.ref, BLOCK_NOTES, Phrase(about), ValueType.TEXT, TRUE, (), "", edition=Edition.THIRD
    )
