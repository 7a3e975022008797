"""Level crossings, in parts that a regime composes: `automatic.py` is the FS circular of 1991."""
