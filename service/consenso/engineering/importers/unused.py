"""Finds by their names the values that we skip and that bear on speed, length or direction.

Going by names also catches those of later versions, and of a railway's own extensions.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

from consenso.engineering.importers.notes import Notes

_TELLING_NAME = re.compile(
    "speed|length|distance|direction|orientation|navigab|slope|gradient|pedal", re.IGNORECASE
)
_NEUTRAL_VALUE = re.compile(r"both|false|0+(\.0*)?", re.IGNORECASE)


def bears_on_running(name: str, value: object) -> bool:
    return bool(value and _TELLING_NAME.search(name) and not _NEUTRAL_VALUE.fullmatch(str(value)))


def note_unused(notes: Notes, group: str, names: Iterable[str]) -> None:
    """`names` has a value's name once for each time that it occurs in the group."""
    for name, count in Counter(names).items():
        message = "these values, which may bear on speed, length or direction"
        notes.drop(message, f"{name} in {group} ({count})")
