"""The simulator: track, physics and faults. It knows none of the rules, only the I/O terminals."""
