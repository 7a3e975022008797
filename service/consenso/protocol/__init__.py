"""Typed messages between processes, and the names on the wire."""
