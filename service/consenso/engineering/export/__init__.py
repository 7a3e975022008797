"""A plant's program, in the formats of other tools."""
