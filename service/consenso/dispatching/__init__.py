"""Timetables, and the CTC that runs them."""
