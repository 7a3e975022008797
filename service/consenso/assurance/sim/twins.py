"""Copies a part of the world much faster than `deepcopy`, by sharing all that never changes."""

from __future__ import annotations

from typing import TypeVar

Part = TypeVar("Part")


def twin(part: Part) -> Part:
    """It gets its own sets, lists and dicts. What those hold is shared."""
    other = object.__new__(type(part))
    for name, value in vars(part).items():
        setattr(other, name, value.copy() if type(value) in (set, list, dict) else value)
    return other
