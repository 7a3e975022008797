"""The benchmark's public commands. Its code is in the package consenso_bench."""
