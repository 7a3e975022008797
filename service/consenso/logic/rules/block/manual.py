"""Manual block (BLK-3), and relay Ka on its short sections (ACE-8).

    Free --Mr--> Requested --Mc--> Consent --the train leaves--> Used --it arrives--> Free

Without an arrival, only the sealed release or locking the train into a siding leads back to Free.
"""

from __future__ import annotations

from collections.abc import Sequence

from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, Expr, all_of, any_of
from consenso.logic.circuit import Circuit, RelayRoom
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.detection import left_behind
from consenso.logic.rules.keys import Seal, authorisation, no_train_on_track
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.signals.head import Head
from consenso.plant.schema import Direction


def manual_block(
    room: RelayRoom,
    block: BlockCircuit,
    way: Direction,
    arrivals: Sequence[RouteCircuit],
    short: Sequence[Head],
) -> None:
    """`arrivals` are the receiving post's routes, and `short` the signals that Ka watches."""
    circuit, state = block.circuit, block.instruments[way]
    ends = block.block.ends
    sending = room.circuit(ends[way].key("Mr"), block.block.track.area, Track=block.block.track)
    receiving = room.circuit(
        ends[way.opposite].key("Mc"), block.block.track.area, Track=block.block.track
    )
    asked, withdrawn = _request(sending, block, way)

    cycle = [_ka(room, block, way, arrivals, short)] if short else []
    granted = block.granted[way] = receiving.command(
        "Mc",
        "about-mc",
        [
            receiving.guard(state.requested, "key-no-request-to-grant", rule="BLK-3"),
            *block.may_grant[way],
            *cycle,
            *block.closed_to_trains,
            block.no_train_lost(),
            *block.is_clear("section-not-clear", rule="BLK-3"),
            *block.no_departure([way.opposite], rule="BLK-1"),
            circuit.guard(~block.leaving[way], "block-train-leaving", rule="BLK-3"),
        ],
        rule="BLK-3",
        automatic=state.grant_by_itself,
    )
    released = _release(receiving, block, way)
    block.forgotten.append(released)
    arrived = _arrived(block, way, arrivals)
    circuit.latch(state.requested, asked, reset=withdrawn | granted, rule="BLK-3")
    ended = arrived | released | (block.locked_in & ~granted)
    circuit.latch(state.consent, granted, reset=ended, rule="BLK-3")
    circuit.rung(state.used, state.consent & (state.used | block.leaving[way]), rule="BLK-3")
    states = {"Requested": state.requested, "Used": state.used, "Consent": state.consent}
    for key in (sending, receiving):
        key.show_choice("Instrument", states, "Free", "about-block-instrument")


def _request(key: Circuit, block: BlockCircuit, way: Direction) -> tuple[Expr, Expr]:
    own, guard = block.instruments[way], block.circuit.guard
    guards = [
        guard(~own.requested, "block-already-asked", rule="BLK-3"),
        guard(~own.consent, "block-train-not-arrived", rule="BLK-3"),
        *block.closed_to_trains,
    ]
    if other := block.instruments.get(way.opposite):
        free = ~other.requested & ~other.consent
        guards.append(guard(free, "block-asked-against", rule="BLK-1", direction=way.opposite))
    asked = key.command("Mr", "about-mr", guards, rule="BLK-3", automatic=own.ask_by_itself)
    withdrawn = key.command(
        "CancelMr",
        "about-cancel-mr",
        [key.guard(own.requested, "key-no-request-waiting", rule="BLK-3")],
        rule="BLK-3",
        automatic=own.withdraw_by_itself,
    )
    return asked, withdrawn


def _release(key: Circuit, block: BlockCircuit, way: Direction) -> Expr:
    seal = Seal(key)
    released = seal.command(
        key,
        "ReleaseMc",
        "about-release-mc",
        [
            key.guard(block.instruments[way].consent, "key-no-consent-given", rule="BLK-3"),
            *block.failures.clear_or_failed("line-shows-train", rule="BLK-3"),
            *block.no_departure([way], rule="BLK-3"),
        ],
        rule="BLK-3",
        declarations=(no_train_on_track(key),),
        references=(authorisation(key),),
    )
    seal.count(released)
    return released


def _arrived(block: BlockCircuit, way: Direction, arrivals: Sequence[RouteCircuit]) -> Expr:
    """The train has run off the block's last section, past the home signal."""
    if not arrivals:
        return FALSE
    left = left_behind(
        block.circuit,
        f"{way.title()}.Arrival",
        block.sections_toward(way)[-1].detector,
        arrivals[0].sections[0].detector,
        while_=block.instruments[way].used,
        rule="BLK-3",
    )
    return left & block.clear


def _ka(
    room: RelayRoom,
    block: BlockCircuit,
    way: Direction,
    arrivals: Sequence[RouteCircuit],
    signals: Sequence[Head],
) -> Guard:
    end, state = block.block.ends[way.opposite], block.instruments[way]
    circuit = room.circuit(end.relay("Ka"), block.block.track.area)
    normal = all_of(head.at_stop for head in signals) & ~any_of(
        route.standing for route in arrivals
    )
    down = circuit.latch("Down", state.consent, reset=~state.consent & normal, rule="ACE-8")
    circuit.show("Up", ~down, "about-relay-up")
    return circuit.guard(~down, "relay-ka-down", rule="ACE-8")
