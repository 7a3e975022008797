"""Keeps the GNU C library from holding on to freed memory. Elsewhere this does nothing.

Left alone, it keeps each block that it has ever needed, such as every passing copy of the image.
"""

from __future__ import annotations

import ctypes

_LIBRARY = ctypes.CDLL(None)
_IS_GNU = hasattr(_LIBRARY, "malloc_trim")
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_LARGE_BLOCK_BYTES = 300_000
"""More than a scan or a read from a socket asks for, so those need no help from the system."""


def return_large_blocks_at_once() -> None:
    if _IS_GNU:
        _LIBRARY.mallopt(_M_MMAP_THRESHOLD, _LARGE_BLOCK_BYTES)
        _LIBRARY.mallopt(_M_TRIM_THRESHOLD, 2 * _LARGE_BLOCK_BYTES)


def return_free_memory() -> None:
    if _IS_GNU:
        _LIBRARY.malloc_trim(0)
