"""Proves a plant's program safe, for all inputs and commands. docs/proof.md gives the method."""
