"""Fixed sets of words that users type, accepted in any letter case."""

from __future__ import annotations

from enum import StrEnum
from typing import Self

from consenso.base.names import fold
from consenso.base.problems import Mistake, suggest


class Keyword(StrEnum):
    """A fixed set of words, accepted in any letter case."""

    @classmethod
    def _missing_(cls, value: object) -> Self | None:
        return next((word for word in cls if fold(word) == fold(str(value))), None)


def choose(word: str, choices: list[str], what: str) -> str:
    """The choice that the word spells, in any letter case."""
    for choice in choices:
        if fold(choice) == fold(word):
            return choice
    raise Mistake(f"there is no {what} '{word}'", suggest(word, choices))
