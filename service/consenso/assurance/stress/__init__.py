"""The seeded random test: trains, commands and single faults, and then every train arrives."""
