"""Reads railML 3: its topology at the micro level, what stands on it, and its routes."""
