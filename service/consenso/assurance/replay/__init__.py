"""Runs a journal through its program again."""
