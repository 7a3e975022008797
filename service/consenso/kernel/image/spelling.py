"""The hash by which journals of format 1 know a program.

It must never change, or those journals would no longer be recognised.
"""

from __future__ import annotations

import hashlib

from consenso.kernel.ladder import Program
from consenso.kernel.ladder.expr import Constant, Expr, Not, Parallel, Series
from consenso.kernel.ladder.rungs import Coil, Count, Edge, Latch, Rung, Timer


def spelled_fingerprint(program: Program) -> str:
    """Covers every name, contact and time, but no wording, address or way of compiling."""
    texts = _Spellings((relay, str(relay.slot)) for relay in program.relays)
    lines = [
        *(relay.name for relay in program.relays),
        *(counter.name for counter in program.counters),
        *(_rung(rung, texts) for rung in program.rungs),
    ]
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def _rung(rung: Rung, texts: _Spellings) -> str:
    powered = texts[rung.condition]
    match rung:
        case Coil():
            return f"coil {rung.coil.slot} {powered}"
        case Latch():
            return f"latch {rung.coil.slot} {powered} {texts[rung.reset]}"
        case Edge():
            return f"edge {rung.coil.slot} {powered} {rung.memory.slot} {rung.rising}"
        case Timer():
            return f"timer {rung.coil.slot} {powered} {rung.index} {rung.preset_ns}"
        case Count():
            return f"count {rung.counter.index} {powered}"


class _Spellings(dict[Expr, str]):
    """The rules use one network in many rungs, so each is spelt once."""

    def __missing__(self, expr: Expr) -> str:
        if type(expr) is Series or type(expr) is Parallel:
            joint = "&" if type(expr) is Series else "|"
            text = f"({joint.join(map(self.__getitem__, expr.terms))})"
        elif type(expr) is Not:
            text = f"~{self[expr.term]}"
        else:
            assert isinstance(expr, Constant)
            text = str(expr.value)
        self[expr] = text
        return text
