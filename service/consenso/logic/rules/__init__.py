"""The rule book as circuits: one file a subject. `build.py` puts them in scan order."""
