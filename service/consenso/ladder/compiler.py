"""Compiles a program to straight-line Python.

The source holds only integers and fixed words: no name, and so no user's text, reaches it.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any

from consenso.ladder.expr import Constant, Expr, Not, Parallel, Relay, Series
from consenso.ladder.program import Coil, Count, Edge, Latch, Program, Rung, Scan, State, Timer

# One function of tens of thousands of rungs both compiles and runs slower than many small ones.
RUNGS_PER_PIECE = 250


# Each scenario starts a new engine on the same program.
@functools.lru_cache(maxsize=4)
def compile_program(program: Program) -> Scan:
    pieces = []
    for source in generate_source(program):
        namespace: dict[str, Any] = {"__builtins__": {}}
        exec(compile(source, "<rungs>", "exec"), namespace)
        pieces.append(namespace["piece"])

    def scan(state: State, now_ns: int) -> None:
        relays, starts, counts = state.relays, state.timer_starts, state.counts
        for piece in pieces:
            piece(relays, starts, counts, now_ns)

    return scan


def generate_source(program: Program) -> Iterator[str]:
    for first in range(0, len(program.rungs), RUNGS_PER_PIECE):
        rungs = program.rungs[first : first + RUNGS_PER_PIECE]
        lines = [line for rung in rungs for line in _statements(rung)]
        yield "def piece(r, t, c, now):\n " + "\n ".join(lines)


def _statements(rung: Rung) -> list[str]:
    powered = _network(rung.condition)
    match rung:
        case Coil(coil=coil):
            return [f"{_network(coil)} = {powered}"]
        case Latch(coil=coil, reset=reset):
            held = _network(coil)
            return [f"{held} = ({held} or {powered}) and not {_network(reset)}"]
        case Edge(coil=coil, memory=memory, rising=rising):
            was = _network(memory)
            pulse = f"x and not {was}" if rising else f"{was} and not x"
            return [f"x = {powered}", f"{_network(coil)} = {pulse}", f"{was} = x"]
        case Timer(coil=coil, index=index, preset_ns=preset_ns):
            start = f"t[{index:d}]"
            return [
                f"if {powered}:",
                f" if {start} is None: {start} = now",
                f" {_network(coil)} = now - {start} >= {preset_ns:d}",
                "else:",
                f" {start} = None",
                f" {_network(coil)} = False",
            ]
        case Count(counter=counter):
            return [f"if {powered}: c[{counter.index:d}] += 1"]


def _network(expr: Expr) -> str:
    match expr:
        case Relay(slot):
            return f"r[{slot:d}]"
        case Not(term):
            return f"(not {_network(term)})"
        case Series(terms):
            return f"({' and '.join(map(_network, terms))})"
        case Parallel(terms):
            return f"({' or '.join(map(_network, terms))})"
        case Constant(value):
            return "True" if value else "False"
    raise TypeError(f"not a contact network: {expr!r}")
