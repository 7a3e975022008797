"""Keeps the vital process small.

Left alone, the GNU C library keeps each block that it has ever needed, such as every passing copy
of the image. Other C libraries have no such settings, and are left as they are.
"""

from __future__ import annotations

import ctypes
import sys
from importlib.util import find_spec

_UNWANTED = ("ssl", "rich", "better_exceptions", "colorama", "greenlet", "twisted")
"""asyncio and structlog load these if they can. This process has no use for them."""
_LIBRARY = ctypes.CDLL(None)
_IS_GNU = hasattr(_LIBRARY, "malloc_trim")
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_LARGE_BLOCK_BYTES = 300_000
"""More than a scan or a read from a socket asks for, so those need no help from the system."""


def stay_small() -> None:
    """Call it before importing anything else."""
    sys.modules.update(dict.fromkeys(_UNWANTED))  # type: ignore[arg-type]
    # OpenSSL takes 4 MB. Most builds of Python have a SHA-256 of their own, which will do.
    if find_spec("_sha256") or find_spec("_sha2"):
        sys.modules["_hashlib"] = None  # type: ignore[assignment]
    if _IS_GNU:
        _LIBRARY.mallopt(_M_MMAP_THRESHOLD, _LARGE_BLOCK_BYTES)
        _LIBRARY.mallopt(_M_TRIM_THRESHOLD, 2 * _LARGE_BLOCK_BYTES)


def return_free_memory() -> None:
    if _IS_GNU:
        _LIBRARY.malloc_trim(0)
