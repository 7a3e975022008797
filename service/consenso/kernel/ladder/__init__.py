"""Rungs over booleans, with latches, edges, timers and counters.

A *relay* is one named bit. A *network* joins contacts of relays in series (`&`), in parallel (`|`)
and inverted (`~`). A *rung* writes one relay, its coil, from a network. A `Program` is an ordered
list of rungs, in which every relay is either an input or the coil of exactly one rung.

The rules write programs with the `Ladder` builder, which refuses anything else. `interpreter` is
the meaning of a scan, in the plainest code that we could write. `tables` is the same program as
arrays of integers, which is what runs. `tracing` finds the relays that account for a value.
"""

from consenso.kernel.ladder.builder import Ladder
from consenso.kernel.ladder.expr import FALSE, TRUE, Expr, Relay, all_of, any_of
from consenso.kernel.ladder.interpreter import interpret
from consenso.kernel.ladder.program import LadderError, Program, State
from consenso.kernel.ladder.rungs import Counter

__all__ = [
    "FALSE",
    "TRUE",
    "Counter",
    "Expr",
    "Ladder",
    "LadderError",
    "Program",
    "Relay",
    "State",
    "all_of",
    "any_of",
    "interpret",
]
