"""What the product has to say, as data. `base.wording` makes the words, at the edge.

A code is stable, so a program may branch on it. The words may change, or be in another language.
"""

from __future__ import annotations

from typing import NamedTuple

Parameters = tuple[tuple[str, str], ...]
"""Names and values, for the gaps in a code's sentence."""

VERBATIM = "verbatim"
"""The code of a text that came with no code, as in a journal of format 1."""


class Phrase(NamedTuple):
    """What a terminal, an indication, a command or an argument is for."""

    code: str
    parameters: Parameters = ()


class Reason(NamedTuple):
    """Why a command is refused, or an element restricts."""

    code: str
    rule: str
    element: str
    """The one that stands in the way, as `Area/Id`."""
    parameters: Parameters = ()


def phrase(code: str, /, **parameters: object) -> Phrase:
    return Phrase(code, _as_texts(parameters))


def reason(code: str, rule: str, element: object = "", /, **parameters: object) -> Reason:
    return Reason(code, rule, str(element), _as_texts(parameters))


def _as_texts(parameters: dict[str, object]) -> Parameters:
    return tuple(zip(parameters, map(str, parameters.values()), strict=True)) if parameters else ()
