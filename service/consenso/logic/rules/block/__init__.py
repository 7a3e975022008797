"""The line between stations: its direction, its trains, and the keys of its two ends."""
