"""The artificial release of the crossings on one track.

For automatic full barriers it is key T1 PLL (PLA-9, PLA-10), or on reversible double track the
putting out of service (PLA-11). The circulars give none for a treadle's announcement, so those
crossings get a key of our own on the same terms.
"""

from __future__ import annotations

from collections.abc import Sequence

from consenso.base.names import Ref
from consenso.kernel.declarations import Duty, Guard
from consenso.kernel.ladder import FALSE, Expr, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.conditions import Condition
from consenso.logic.rules.crossings.exclusion import for_one_train
from consenso.logic.rules.crossings.protection import Protector
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.keys import (
    Seal,
    authorisation,
    authorised_if,
    no_train_on_track,
    on_sight_order,
)
from consenso.plant.blocks import BlockEnd
from consenso.plant.schema import Direction


def full_barrier_release(
    frame: Frame, track: Ref, in_alarm: Expr, self_clearing: Sequence[Protector]
) -> tuple[Expr, Guard]:
    """Up for the scan of the release, and what meanwhile holds the protecting signals at stop."""
    block = frame.blocks[track]
    circuit = block.circuit
    operated: Expr
    if block.block.reversible_double:
        operated = circuit.rung("ReleaseAsked", block.put_out_of_service & in_alarm, rule="PLA-11")
    else:
        operated = any_of([_t1_pll(frame, end, block, in_alarm) for end in _places(frame, block)])
    operated |= block.locked_in
    pending = circuit.relay("Releasing")
    was_clear = circuit.relay("ReleaseWaits")
    seconds = frame.plant.layout.practice.artificial_release
    shown = any_of([_approach_locked(protector, seconds) for protector in self_clearing])
    circuit.rung(was_clear, (operated & shown) | (was_clear & pending), rule="PLA-9")
    waited = circuit.timer("ReleaseWaited", pending & was_clear, seconds, rule="PLA-9")
    # Whatever moves on the track meanwhile makes the operator's declaration void.
    moved = any_of(section.dropped for section in block.sections_toward(Direction.UP))
    moved |= any_of(block.departure_set[way] | block.entry[way] for way in Direction)
    moved |= any_of(block.from_siding.values())
    asked = (operated | pending) & ~moved
    released = circuit.rung("Released", asked & (~was_clear | waited), rule="PLA-9")
    circuit.rung(pending, asked & ~released, rule="PLA-9")
    circuit.show("Releasing", pending, "about-crossings-releasing")
    return released, circuit.guard(~pending & ~released, "block-releasing-crossings", rule="PLA-9")


def _approach_locked(protector: Protector, seconds: float) -> Expr:
    """The signal is clear, or was so lately that a train which is not detected may rely on it."""
    assert protector.head is not None
    circuit, clear = protector.head.circuit, protector.head.cleared
    assert clear is not None
    locked = circuit.relay("ApproachLocked")
    lapsed = circuit.timer("ApproachLapsed", locked & ~clear, seconds, rule="PLA-3")
    return circuit.latch(locked, clear, reset=lapsed | protector.passed, rule="PLA-3")


def treadle_release(frame: Frame, track: Ref, in_alarm: Expr) -> Expr:
    block, operated = frame.blocks[track], []
    for end in _places(frame, block):
        key = frame.room.circuit(end.key("ReleasePL"), track.area, Track=track)
        seal = Seal(key)
        operated.append(
            seal.command(
                key,
                "ReleaseCrossings",
                "about-release-crossings",
                _guards(key, block, in_alarm, rule="ATT-14"),
                rule="ATT-14",
                declarations=(no_train_on_track(key),),
                references=(authorisation(key),),
            )
        )
        seal.count(operated[-1])
    return any_of(operated) | block.locked_in


def _places(frame: Frame, block: BlockCircuit) -> list[BlockEnd]:
    """The control station on single track, and both on double."""
    control = frame.plant.layout.lines[block.block.track.area].control
    ends = [block.block.ends[way] for way in Direction if way in block.block.ends]
    return ends if block.block.double else [e for e in ends if control in (None, e.station)][:1]


def _guards(key: Circuit, block: BlockCircuit, in_alarm: Expr, *, rule: str) -> list[Guard]:
    in_use = any_of(state.used for state in block.instruments.values())
    return [
        *block.failures.clear_or_failed("line-shows-train", rule=rule),
        *block.sidings_shut,
        block.circuit.guard(~in_use, "block-instruments-show-train", rule=rule),
        *block.no_departure(list(Direction), rule=rule),
        key.guard(in_alarm, "key-no-alarm-to-act-on", rule=rule),
    ]


def _t1_pll(frame: Frame, end: BlockEnd, block: BlockCircuit, in_alarm: Expr) -> Expr:
    key = frame.room.circuit(end.key("T1PLL"), block.block.track.area, Track=block.block.track)
    seal, written, out = Seal(key), authorisation(key), frame.switched_out[end.station]
    operated = seal.command(
        key,
        "T1PLL",
        "about-release-crossings",
        [
            authorised_if(key, out, written, rule="PLA-10"),
            *_guards(key, block, in_alarm, rule="PLA-9"),
        ],
        rule="PLA-9",
        declarations=(no_train_on_track(key),),
        references=(written,),
        aliases=("TlPLL",),
    )
    seal.count(operated)
    if out is not FALSE:
        _until_resealed(key, seal, operated & out, block)
    return operated


def _until_resealed(key: Circuit, seal: Seal, used_while_out: Expr, block: BlockCircuit) -> None:
    """PLA-10: meanwhile each departure onto the track, from either end, needs its order."""
    open_ = key.latch("Unconfirmed", used_while_out, reset=~seal.unsealed, rule="PLA-10")
    order = (on_sight_order(key),)

    def command(guards: list[Guard]) -> Expr:
        return key.command(
            "DepartOnSight",
            "about-depart-on-sight",
            [
                key.guard(open_, "key-awaits-no-resealing", rule="PLA-10"),
                *key.declared(order, rule="PLA-10"),
                *guards,
            ],
            rule="PLA-10",
            arguments=order,
            duty=Duty.SEALED,
        )

    departures = [route for routes in block.departures.values() for route in routes]
    name = f"OnSight.{key.ref.area}"
    declared = for_one_train(key, name, departures, command, rule="PLA-10")
    for route in departures:
        guard = key.guard(~open_ | declared[route.route.ref], "key-not-resealed", rule="PLA-10")
        route.conditions.append(Condition(guard, awaited=open_))
    key.show("Unconfirmed", open_, "about-key-unconfirmed")
