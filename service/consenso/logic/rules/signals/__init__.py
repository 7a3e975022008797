"""Signals. `head.py` is the lamps, and the other files decide when a signal may leave stop.

A home, starting or dwarf signal clears for a route whose conditions all hold (`route_signal.py`).
Some of those reach it through relay V (`summing.py`). A block, crossing or distant signal has no
route, and clears by itself (`line_signal.py`). `stopping.py` and `call_on.py` are the operator's
ways to overrule either.

`signalling.py` makes the heads early, so that other rules can read them, and writes their rungs
last, so that a signal goes to stop in the very scan in which a condition fails.
"""
