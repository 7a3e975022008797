"""One step of an explanation, as data."""

from __future__ import annotations

from typing import NamedTuple

from consenso.base.names import Ref
from consenso.base.reasons import Phrase, Reason, reason

SEPARATOR = ","
"""Between the commands or flags of a parameter that is a list."""
PATH_SEPARATOR = "//"
"""Between the paths of elements, since an id may hold a comma but never a slash."""
DOWN = "!"
"""In a list of flags, it comes before the name of one that is false."""


class WhyStep(NamedTuple):
    element: Ref
    reason: Reason
    """Its rule is empty where nothing restricts."""
    wait_ns: int | None = None
    """The length of a wait that is running, and is all that stands in the way."""
    state: Phrase | None = None
    """What is being explained, such as that a signal is at stop."""


def step(element: Ref, code: str, rule: str = "", /, **parameters: object) -> WhyStep:
    return WhyStep(element, reason(code, rule, element, **parameters))


def in_state(element: Ref, state: Phrase | None, rule: str = "") -> WhyStep:
    """That the element is in that state."""
    return step(element, "why-as-it-is", rule, **quoted("state", state))


def quoted(gap: str, inner: Phrase | None) -> dict[str, str]:
    """The parameters that put one phrase inside another: its code, and its own parameters."""
    return {gap: inner.code, **dict(inner.parameters)} if inner else {gap: ""}
