"""Tells a column of the user's own from a misspelling of one of ours."""

from __future__ import annotations

from collections.abc import Collection
from difflib import SequenceMatcher

_LONG_NAME = 6
"""Shorter names have innocent neighbours: `Cable` for `table`, `Model` for `mode`."""
_ALMOST_THE_SAME, _ALIKE = 0.85, 0.74
_TELLING_START, _SHORTEST_ABBREVIATION = 5, 3


def misspelt(heading: str, names: Collection[str], wanted: Collection[str]) -> str | None:
    """The name that the heading may have been meant for.

    `wanted` are the names that the file lacks, and whose absence changes what it means. A looser
    likeness to one of those is enough.
    """
    typed = "".join(filter(str.isalnum, heading.casefold()))
    words = heading.casefold().split()
    for name in names:
        likeness = SequenceMatcher(None, typed, name).ratio()
        # A heading such as `IP address` spells our word right, so it means another column.
        if len(name) >= _LONG_NAME and likeness >= _ALMOST_THE_SAME and name not in words:
            return name
        if name in wanted and (likeness >= _ALIKE or _is_variant(typed, name)):
            return name
    return None


def _is_variant(typed: str, name: str) -> bool:
    """Whether it is a variant of the name, as `bti` is of `bit`, or `Inv.` of `inverted`."""
    start = min(_TELLING_START, len(typed), len(name))
    return (
        sorted(typed) == sorted(name)
        or (start >= _SHORTEST_ABBREVIATION and typed[:start] == name[:start])
        or (len(name) >= _LONG_NAME and name in typed)
    )
