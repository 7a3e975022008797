"""The rules that rungs, refusals and scenarios may name. docs/rules.md states them."""

RULES = [
    *("GEN-1", "GEN-2", "GEN-4", "GEN-5", "GEN-6"),
    *("RTE-1", "RTE-2", "RTE-4", "RTE-5", "RTE-6"),
    "BLK-1",
    *("PLA-1", "PLA-2", "PLA-3", "PLA-5", "PLA-6", "PLA-7", "PLA-8", "PLA-9"),
]
