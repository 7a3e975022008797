"""The reference meaning of a scan. Both channels are tested against it."""

from __future__ import annotations

from consenso.kernel.ladder.expr import conducts
from consenso.kernel.ladder.program import Program, State
from consenso.kernel.ladder.rungs import Coil, Count, Edge, Latch, Timer


def interpret(program: Program, state: State, now_ns: int) -> None:
    relays = state.relays
    for rung in program.rungs:
        powered = conducts(rung.condition, relays.__getitem__)
        match rung:
            case Coil(coil=coil):
                relays[coil.slot] = powered
            case Latch(coil=coil, reset=reset):
                if conducts(reset, relays.__getitem__):
                    relays[coil.slot] = False
                elif powered:
                    relays[coil.slot] = True
            case Edge(coil=coil, memory=memory, rising=rising):
                relays[coil.slot] = powered != bool(relays[memory.slot]) and powered == rising
                relays[memory.slot] = powered
            case Timer(coil=coil, index=index, preset_ns=preset_ns):
                start = state.timer_starts[index]
                if start is None:
                    start = now_ns
                state.timer_starts[index] = start if powered else None
                relays[coil.slot] = powered and now_ns - start >= preset_ns
            case Count(counter=counter):
                state.counts[counter.index] += powered
