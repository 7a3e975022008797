"""Scenario files, run against the program and the simulator in virtual time."""
