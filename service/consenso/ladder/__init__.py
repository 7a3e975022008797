"""Rungs over booleans, with latches, edges, timers and counters. Knows no railway."""

from consenso.ladder.builder import Ladder
from consenso.ladder.compiler import compile_program
from consenso.ladder.expr import FALSE, TRUE, Expr, Relay, all_of, any_of
from consenso.ladder.interpreter import interpret
from consenso.ladder.program import Counter, LadderError, Program, State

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
