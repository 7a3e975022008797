"""GEN-3: what a change of plant touched while it was in use is held, until the Resume key.

A held route cannot be set, held points do not move, a held line takes no train, and held barriers
do not rise. No rung picks these relays up. The controller does, in the state that it carries over
from the old program, and they stay up for as long as their station's alarm does.
"""

from __future__ import annotations

from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE
from consenso.logic.circuit import Circuit, RelayRoom
from consenso.logic.rules.conditions import Condition
from consenso.logic.rules.frame import Frame
from consenso.protocol.holding import UNCHECKED


def hold_changed_parts(frame: Frame) -> None:
    room, signals = frame.room, frame.plant.layout.signals
    for route in frame.routes.values():
        guard = not_held(room, route.circuit)
        route.first_guards.append(guard)
        if signals[route.route.origin].call_on:
            route.conditions.append(Condition(guard))
    for points in frame.points.values():
        points.move_guards.append(not_held(room, points.circuit))
    for block in frame.blocks.values():
        block.closed_to_trains.append(not_held(room, block.circuit))


def not_held(room: RelayRoom, circuit: Circuit) -> Guard:
    held = circuit.relay(UNCHECKED)
    circuit.rung(held, held & room.parts_held.get(circuit.ref.area, FALSE), rule="GEN-3")
    return circuit.guard(~held, "held-since-change", rule="GEN-3")
