"""The rules that rungs, refusals and scenarios may name. docs/rules.md states them."""

from __future__ import annotations

RULES = {
    "GEN-1": "A lost, stale or contradictory input reads restrictive",
    "GEN-2": "An output at 0 is the safe one",
    "GEN-4": "Timers count monotonic time and never expire early",
    "GEN-5": "A command is applied in one scan or refused, never stored",
    "GEN-6": "Emergency keys are sealed, and each use is counted",
    "RTE-1": "A route is locked against conflicts before its signal clears",
    "RTE-2": "Points move only when free and clear",
    "RTE-4": "A signal that lost a condition stays at stop",
    "RTE-5": "Sections release in sequence behind the train",
    "RTE-6": "Cancelling, approach locking and artificial release",
    "BLK-1": "A single track has one direction at a time",
    "PLA-1": "Road warning, then barriers",
    "PLA-2": "The protecting signal needs the barriers closed",
    "PLA-3": "Barriers rise only when every announced train has cleared",
    "PLA-5": "One consent covers at most four crossings within 2000 m",
    "PLA-6": "Alarms, distinct per crossing",
    "PLA-7": "Road lights out holds the signal only at flagged crossings",
    "PLA-8": "Ecs PLL excludes the crossings' consent for one train",
    "PLA-9": "T1 PLL is the crossings' artificial release",
}
