"""Rungs over booleans, with latches, edges, timers and counters. Knows no railway."""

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
