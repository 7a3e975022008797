"""Seeing into a plant's program: why it does what it does, its diagrams, and its exports."""
