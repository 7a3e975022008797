"""A number from the field is sixteen inputs, which by default share one register."""

from __future__ import annotations

REGISTER_BITS = 16
_MARK = ".Bit"


def bit_terminal(number: str, bit: int) -> str:
    return f"{number}{_MARK}{bit}"


def bit_of(terminal: str) -> int | None:
    """None for a terminal that is no part of a number."""
    number, _, bit = terminal.partition(_MARK)
    return int(bit) if number in ("AxlesIn", "AxlesOut") else None
