"""Makes words of reasons and phrases. The vital process never imports it.

The folder `en` has a TOML file for each subject, which maps codes to sentences. A gap such as
`{signal}` takes the parameter of that name, and `{element}` a reason's element. A value is put in
as it is, so braces in a user's text stay braces. In `{is|are}`, the second word is for a sentence
that calls its element by a plural noun, as in "points 01 are locked".

Each code has one whole sentence, and parameters are names and numbers, so that a translator can
change the order of the words. The codes of descriptions begin `about-`, and of alarms `alarm-`.
"""

from __future__ import annotations

import functools
import re
import tomllib
from importlib.resources import files
from typing import TypeVar

from consenso.base.reasons import Phrase, Reason

_Plain = TypeVar("_Plain")
_GAP = re.compile(r"\{(\w+)(?:\|(\w+))?\}")


@functools.cache
def sentences() -> dict[str, str]:
    found: dict[str, str] = {}
    for file in files(__package__).joinpath("en").iterdir():
        own = tomllib.loads(file.read_text("utf-8"))
        if twice := own.keys() & found.keys():
            raise ValueError(f"{file.name} repeats the codes {', '.join(sorted(twice))}")
        found |= own
    return found


def say(message: Phrase | Reason, *, plural: bool = False, **worded: str) -> str:
    """`worded` fills gaps in place of the parameters, for a caller that has better words for them.

    An image or a journal of another release may have a code that we lack. It is shown bare.
    """
    values = dict(message.parameters) | worded
    if isinstance(message, Reason):
        values = {"element": message.element} | values
    sentence = sentences().get(message.code)
    if sentence is None:
        given = ", ".join(f"{name}: {value}" for name, value in values.items() if value)
        return f"{message.code} ({given})" if given else message.code

    def fill(gap: re.Match[str]) -> str:
        if gap[2]:
            return gap[2] if plural else gap[1]
        return values.get(gap[1], gap[0])

    return _GAP.sub(fill, sentence)


def show(value: _Plain | Reason) -> _Plain | str:
    """An indication's value as people see it. A reason becomes text, and any other is as it was."""
    return f"{say(value)} [{value.rule}]" if isinstance(value, Reason) else value
