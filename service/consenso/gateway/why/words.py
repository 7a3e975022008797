"""Elements and their states, as an operator would say them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Element, Indication, ValueType
from consenso.protocol.signal_state import MEMBERS, SignalState

_NOUNS = {Kind.POINTS: "points", Kind.MODULES: "I/O module"}
_PLURAL_VERBS = {"is": "are", "was": "were", "has": "have", "needs": "need", "does": "do"}


class Names:
    """Leaves out the area that was asked about, and that of a crossing with no namesake."""

    def __init__(self, known: Iterable[Ref], home: str) -> None:
        self._home = home
        self._crossings = Counter(ref.id for ref in known if ref.kind is Kind.CROSSINGS)

    def of(self, ref: Ref) -> str:
        noun = _NOUNS.get(ref.kind, ref.kind.lower().removesuffix("s"))
        plain = ref.area == self._home or (
            ref.kind is Kind.CROSSINGS and self._crossings[ref.id] == 1
        )
        # A block is known by its line, and its id is only a track's number.
        return f"{noun} {ref.id if plain and ref.kind is not Kind.BLOCKS else ref}"

    def sentence(self, ref: Ref, predicate: str) -> str:
        verb, space, rest = predicate.partition(" ")
        if ref.kind is Kind.POINTS:
            verb = _PLURAL_VERBS.get(verb, verb)
        return f"{self.of(ref)} {verb}{space}{rest}"


def split_name(name: str) -> tuple[Ref | None, str]:
    """Relays are named `Area/Kind/Id/member`, but for the few that belong to the whole plant."""
    *path, member = name.split("/", 3)
    return (Ref.from_path("/".join(path)), member) if len(path) == 3 else (None, name)


def spaced(name: str) -> str:
    """`ApproachLocked` is "approach locked"."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()


def in_mid_sentence(description: str) -> str:
    """Its first sentence: any other is a remark for the reference."""
    text = description.partition(". ")[0]
    return text[:1].lower() + text[1:] if text[1:2] == text[1:2].lower() else text


def flags(element: Element) -> list[Indication]:
    shown = element.indications.values()
    return [one for one in shown if one.type is ValueType.BOOLEAN and not one.is_alarm]


def flag_state(flag: Indication, relays: Sequence[int]) -> str:
    return spaced(flag.name) if flag.read(relays, ()) else f"not {spaced(flag.name)}"


def signal_state(signal: Element, relays: Sequence[int]) -> SignalState | None:
    """None for anything but one of our own signals, and while its module is lost."""
    if "AtStop" not in signal.indications or not _is_known(signal, relays):
        return None
    shown = (signal.indications[name] for name in MEMBERS)
    return SignalState.of({indication.name: indication.read(relays, ()) for indication in shown})


def is_undetected(element: Element, relays: Sequence[int]) -> bool:
    detected = element.indications.get("Detected")
    return detected is not None and detected.read(relays, ()) == "NoTrackCircuit"


def _is_known(element: Element, relays: Sequence[int]) -> bool:
    shown = (indication for indication in element.indications.values() if not indication.is_alarm)
    return all(indication.is_trusted(relays) for indication in shown)


def state_of(element: Element, relays: Sequence[int]) -> str:
    """In words that can follow "is", from the indication that says most about it."""
    shown = element.indications
    if not _is_known(element, relays) or is_undetected(element, relays):
        return "in an unknown state"
    if lamps := signal_state(element, relays):
        return str(lamps)
    if element.ref.kind is Kind.SECTIONS:
        return "occupied" if shown["Occupied"].read(relays, ()) else "clear"
    for one in sorted(shown.values(), key=lambda one: one.name != "State"):
        if one.type is ValueType.CHOICE:
            value = spaced(str(one.read(relays, ())))
            own_word = one.name in ("State", "Position")
            return value if own_word else f"showing {spaced(one.name)} {value}"
    if flags(element):
        return flag_state(flags(element)[0], relays)
    if "Unsealed" in shown:
        return "unsealed" if shown["Unsealed"].read(relays, ()) else "sealed"
    return ""
