"""Relays at one bit each, lowest slot first: small enough to save whole with every commit."""

from __future__ import annotations

from collections.abc import Mapping

_TO_DIGITS = bytes.maketrans(b"\0\1", b"01")
_TO_LEVELS = bytes.maketrans(b"01", b"\0\1")


def pack(relays: bytes | bytearray) -> bytes:
    number = int(b"0" + relays.translate(_TO_DIGITS)[::-1], 2)
    return number.to_bytes((len(relays) + 7) // 8, "little")


def unpack(bits: bytes, count: int) -> bytearray:
    digits = f"{int.from_bytes(bits, 'little'):0{count}b}".encode()
    return bytearray(digits[::-1][:count].translate(_TO_LEVELS))


def with_levels(bits: bytes, levels: Mapping[int, bool]) -> bytes:
    changed = bytearray(bits)
    for slot, level in levels.items():
        if level:
            changed[slot >> 3] |= 1 << (slot & 7)
        else:
            changed[slot >> 3] &= ~(1 << (slot & 7))
    return bytes(changed)
