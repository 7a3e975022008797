"""The mark of a reload that was refused or cut off. cli/untaken.py writes and reads it."""

from __future__ import annotations

import contextlib
from pathlib import Path

UNTAKEN_FILE = "untaken-file.json"


def forget_untaken_file(state_dir: str) -> None:
    with contextlib.suppress(OSError):
        Path(state_dir, UNTAKEN_FILE).unlink()
