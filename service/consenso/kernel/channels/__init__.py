"""Two ways to evaluate one scan, which share the program's tables and no code.

Channel A, in `by_change`, is Python. It evaluates only the rungs that read something which has
moved, so a quiet railway costs it almost nothing. It also finds out what each scan changed.

Channel B, in `every_rung`, is WebAssembly. It evaluates every rung in every scan, from tables
in its own memory, where it also has its own relays, timers and counters. It is told of no change.

A slip in one channel's method, or a flipped bit in its memory, is unlikely to be matched in the
other. `kernel.scan` compares the two after every scan.
"""
