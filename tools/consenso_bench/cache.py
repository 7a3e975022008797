"""Keeps what is slow to make and never changes: the last release, and compiled rungs."""

from __future__ import annotations

import os
from pathlib import Path


def cache_folder() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    folder = Path(home, "consenso", "bench")
    folder.mkdir(parents=True, exist_ok=True)
    return folder
