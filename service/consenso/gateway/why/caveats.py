"""Where the field differs from what is commanded, or nothing tells us. `why` says these first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from consenso.base.names import Kind
from consenso.gateway.why.states import is_undetected, named_state, signal_state, state_of
from consenso.gateway.why.steps import WhyStep, in_state, step
from consenso.kernel.declarations import Element, Logic


def caveats(logic: Logic, element: Element, relays: Sequence[int]) -> Iterator[WhyStep]:
    if element.ref.kind is Kind.SIGNALS:
        yield from _of_signal(element, relays)
    elif element.ref.kind is Kind.CROSSINGS:
        yield from _of_crossing(element, relays)
    elif element.ref.kind is Kind.BLOCKS:
        for section in logic.elements.values():
            if section.properties.get("Block") == str(element.ref):
                yield from caveats(logic, section, relays)
    elif is_undetected(element, relays):
        yield step(element.ref, "why-no-track-circuit")
    elif _is_up(element, "TrainUnaccounted", relays):
        yield step(element.ref, "why-train-unaccounted", "RTE-6")


def _is_up(element: Element, name: str, relays: Sequence[int]) -> bool:
    return name in element.indications and element.indications[name].read(relays, ()) is True


def _of_signal(signal: Element, relays: Sequence[int]) -> Iterator[WhyStep]:
    state = signal_state(signal, relays)
    if state and (state.differs or not state.is_proved):
        yield in_state(signal.ref, state.account, "RTE-7")
    if _is_up(signal, "CallOn", relays):
        yield step(signal.ref, "why-call-on-unproved", "ACE-12")


def _of_crossing(crossing: Element, relays: Sequence[int]) -> Iterator[WhyStep]:
    """Barriers that jam are "closing" or "opening" for ever, without having moved."""
    state = state_of(crossing, relays)
    if state == named_state("Closing") and _is_up(crossing, "Open", relays):
        yield step(crossing.ref, "why-open-but-closing", "PLA-6")
    if state == named_state("Opening") and _is_up(crossing, "Closed", relays):
        yield step(crossing.ref, "why-closed-but-opening", "PLA-6")
