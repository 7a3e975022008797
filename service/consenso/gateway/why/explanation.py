"""Why an element is as it is, in plain words, from one scan's relays."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from consenso.base.names import Ref
from consenso.base.reasons import phrase
from consenso.gateway.why.advice import advise
from consenso.gateway.why.inquiry import inquire
from consenso.gateway.why.steps import WhyStep, step
from consenso.gateway.why.words import Names, seconds, sentence, state_words
from consenso.kernel.declarations import Logic
from consenso.protocol.blocking import BLOCKED, BLOCKING_RULE, NOT_A_BLOCK, BlockNote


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


def explain(
    logic: Logic, element: Ref, relays: Sequence[int], notes: Mapping[Ref, Sequence[BlockNote]] = {}
) -> list[Explanation]:
    """Every root cause once, the most direct first, and then the way forward. It is never empty."""
    names, causes = Names(logic.elements, element.area), inquire(logic, element, relays)
    own = logic.elements[element].indications.get(BLOCKED)
    blocked = [cause.element for cause in causes if cause.reason.code == "blocked"]
    if own and own.read(relays, ()) and element not in blocked:
        causes.insert(0, step(element, "blocked", BLOCKING_RULE))
    about = dict.fromkeys([element, *blocked])
    causes += (told for ref in about for told in _blocks(ref, notes.get(ref, ())))
    return [_in_words(found, names) for found in (*causes, *advise(logic, element, relays, causes))]


def _blocks(element: Ref, notes: Sequence[BlockNote]) -> Iterator[WhyStep]:
    for block in notes:
        code = "block-stands" if block.element == element.path else "block-lost"
        told = {"number": block.number, "user": block.user, "note": block.note}
        if block.number == NOT_A_BLOCK:
            code, told = "restriction-lost", {"restriction": block.note}
        found = step(element, code, BLOCKING_RULE, path=block.element, **told)
        yield found._replace(state=phrase("state-blocked"))


def _in_words(found: WhyStep, names: Names) -> Explanation:
    code, rule, element, parameters = found.reason
    waiting = {} if found.wait_ns is None else {"wait_s": seconds(found.wait_ns)}
    message, state = sentence(found, names), state_words(found.state, names)
    return Explanation(element, rule, message, state, code, dict(parameters) | waiting)
