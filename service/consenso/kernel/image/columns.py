"""Many integers, or many texts, as one run of bytes."""

from __future__ import annotations

import sys
from array import array
from collections.abc import Callable, Iterable
from itertools import accumulate

from consenso.kernel.image.contents import require
from consenso.kernel.numbered import LazySequence

_END = b"\xff"
"""Ends each text. UTF-8 never uses this byte."""
_BATCH = 4096
_ONES = int.from_bytes(b"\1\0\0\0" * _BATCH, "little")


def pack_numbers(numbers: Iterable[int], type_code: str = "i") -> memoryview:
    column = array(type_code, numbers)
    if sys.byteorder == "big":
        column.byteswap()
    return memoryview(column).cast("B")


def unpack_numbers(packed: memoryview, type_code: str = "i") -> array[int]:
    column = array(type_code)
    require(len(packed) % column.itemsize == 0, "a column ends within a number")
    column.frombytes(packed)
    if sys.byteorder == "big":
        column.byteswap()
    return column


def unpack_indexes(
    packed: memoryview, limit: int, what: str, count: int | None = None
) -> array[int]:
    """Each is at least 0 and under the limit."""
    column = unpack_numbers(packed)
    require(all_within(packed, 0, limit), f"{what} is out of range")
    require(count in (None, len(column)), "its columns differ in length")
    return column


def all_within(packed: memoryview, least: int, limit: int) -> bool:
    """Whether each 32-bit number is at least `least`, and under the limit. `least` is 0 or below.

    `max` would make an object of each, and an image has millions. So a batch is taken as one long
    integer, in which an addition carries into the top bit of just those that are too large.
    """
    if limit <= least:
        return not packed
    for start in range(0, len(packed), 4 * _BATCH):
        batch = packed[start : start + 4 * _BATCH]
        ones = _ONES >> 8 * (4 * _BATCH - len(batch))
        tops, numbers = ones << 31, int.from_bytes(batch, "little")
        # Each less `least`, with no carry from one into the next.
        numbers = ((numbers & ~tops) + ones * -least) ^ (numbers & tops) if least else numbers
        if (numbers | numbers + ones * max(2**31 - (limit - least), 0)) & tops:
            return False
    return True


def pack_texts(texts: Iterable[str]) -> bytes:
    return _END.join([*map(str.encode, texts), b""])


class PackedTexts(LazySequence[str]):
    """No two are equal. As separate strings, they would take three times the memory."""

    __slots__ = ("_starts", "packed")

    def __init__(self, packed: bytes, what: str) -> None:
        *texts, rest = packed.split(_END)
        require(not rest and _is_utf8(packed.replace(_END, b"\n")), f"{what} is not text")
        require(len(set(texts)) == len(texts), f"{what} is given twice")
        self.packed = packed
        self._starts = array("i", accumulate(map(len, texts), initial=0))
        """Not counting the ends of the texts before."""

    def _source(self) -> tuple[range, Callable[[int], str]]:
        return range(len(self._starts) - 1), self.text

    def text(self, index: int) -> str:
        return self.packed[self._starts[index] + index : self._starts[index + 1] + index].decode()


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True
