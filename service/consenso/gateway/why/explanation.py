"""Why an element is as it is, in plain words, from one scan's relays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from consenso.base.names import Ref
from consenso.gateway.why.inquiry import inquire
from consenso.gateway.why.steps import WhyStep
from consenso.gateway.why.words import Names, seconds, sentence, state_words
from consenso.kernel.declarations import Logic


@dataclass(frozen=True)
class Explanation:
    element: str
    """The element to look at, as `Area/Id`."""
    rule: str
    """Empty where nothing restricts."""
    message: str
    state: str = ""
    """What is being explained, such as "at stop"."""
    code: str = ""
    """For programs, which must not rely on the words."""
    parameters: dict[str, str] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        said = f"{self.state}: {self.message}" if self.state else self.message
        return f"{said} ({self.rule})" if self.rule else said


def explain(logic: Logic, element: Ref, relays: Sequence[int]) -> list[Explanation]:
    """Every root cause once, the most direct first. The list is never empty."""
    names = Names(logic.elements, element.area)
    return [_in_words(step, names) for step in inquire(logic, element, relays)]


def _in_words(step: WhyStep, names: Names) -> Explanation:
    code, rule, element, parameters = step.reason
    waiting = {} if step.wait_ns is None else {"wait_s": seconds(step.wait_ns)}
    message, state = sentence(step, names), state_words(step.state, names)
    return Explanation(element, rule, message, state, code, dict(parameters) | waiting)
