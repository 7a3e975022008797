"""Rungs over booleans, with latches, edges, timers and counters. Knows no railway."""

from consenso.kernel.ladder.builder import Ladder
from consenso.kernel.ladder.compiler import compile_program
from consenso.kernel.ladder.expr import FALSE, TRUE, Expr, Relay, all_of, any_of
from consenso.kernel.ladder.interpreter import interpret
from consenso.kernel.ladder.program import Counter, LadderError, Program, State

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
    "compile_program",
    "interpret",
]
