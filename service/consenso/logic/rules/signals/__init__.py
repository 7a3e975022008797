"""Signals. `head.py` is the lamps; the others decide when a signal may leave stop."""
