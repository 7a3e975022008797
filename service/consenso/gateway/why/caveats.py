"""Where the field differs from what is commanded, or nothing tells us. `why` says these first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from consenso.base.names import Kind
from consenso.gateway.why.roots import Root
from consenso.gateway.why.words import is_undetected, signal_state, state_of
from consenso.kernel.declarations import Element, Logic

_UNDETECTED = "has no track circuit, so nothing is known of what is on it"
_UNACCOUNTED = "reads clear, but may hold a train: what occupied it was not seen to leave"


def caveats(logic: Logic, element: Element, relays: Sequence[int]) -> Iterator[Root]:
    if element.ref.kind is Kind.SIGNALS:
        yield from _of_signal(element, relays)
    elif element.ref.kind is Kind.CROSSINGS:
        yield from _of_crossing(element, relays)
    elif element.ref.kind is Kind.BLOCKS:
        for section in logic.elements.values():
            if section.properties.get("Block") == str(element.ref):
                yield from caveats(logic, section, relays)
    elif is_undetected(element, relays):
        yield Root(element.ref, _UNDETECTED, "")
    elif _is_up(element, "TrainUnaccounted", relays):
        yield Root(element.ref, _UNACCOUNTED, "RTE-6")


def _is_up(element: Element, name: str, relays: Sequence[int]) -> bool:
    return name in element.indications and element.indications[name].read(relays, ()) is True


def _of_signal(signal: Element, relays: Sequence[int]) -> Iterator[Root]:
    state = signal_state(signal, relays)
    if state and (state.differs or not state.is_proved):
        yield Root(signal.ref, f"is {state}", "RTE-7")
    if _is_up(signal, "CallOn", relays):
        complaint = "has its call-on commanded lit, and nothing proves those lamps"
        yield Root(signal.ref, complaint, "ACE-12")


def _of_crossing(crossing: Element, relays: Sequence[int]) -> Iterator[Root]:
    """Barriers that jam are "closing" or "opening" for ever, without having moved."""
    state = state_of(crossing, relays)
    for moving, end, order in (("closing", "Open", "close"), ("opening", "Closed", "open")):
        if state == moving and _is_up(crossing, end, relays):
            complaint = f"is detected {end.lower()}, but commanded to {order}"
            yield Root(crossing.ref, complaint, "PLA-6")
