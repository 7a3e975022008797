"""Two ways to evaluate one scan, which share the program's tables and no code.

Channel A, in `by_change`, is Python. It evaluates only the rungs that read something which has
moved, so a quiet railway costs it almost nothing. It also finds out what each scan changed.

Channel B, in `every_rung`, is WebAssembly. It evaluates every rung in every scan, from a table of
branches that it makes for itself, with relays, timers and counters in its own memory.

A slip in one channel's method, or a flipped bit in its memory, is unlikely to be matched in the
other. `kernel.scan` compares the two after every scan.
"""
