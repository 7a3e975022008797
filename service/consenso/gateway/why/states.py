"""The state of an element, from the indications that it shows."""

from __future__ import annotations

from collections.abc import Sequence

from consenso.base.names import Kind, Ref
from consenso.base.reasons import Phrase, phrase
from consenso.kernel.declarations import Element, Indication, ValueType
from consenso.protocol.blocking import BLOCKED
from consenso.protocol.signal_state import MEMBERS, SignalState


def named_state(value: str) -> Phrase:
    """That of an element whose `State` or `Position` has this value."""
    return phrase("state-named", value=value)


def split_name(name: str) -> tuple[Ref | None, str]:
    """Relays are named `Area/Kind/Id/member`, but for the few that belong to the whole plant."""
    *path, member = name.split("/", 3)
    return (Ref.from_path("/".join(path)), member) if len(path) == 3 else (None, name)


def flags(element: Element) -> list[Indication]:
    booleans = (shown for shown in element.indications.values() if shown.type is ValueType.BOOLEAN)
    return [flag for flag in booleans if not flag.is_alarm and flag.name != BLOCKED]


def flag_state(flag: Indication, relays: Sequence[int]) -> Phrase:
    return phrase("state-up" if flag.read(relays, ()) else "state-down", member=flag.name)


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


def state_of(element: Element, relays: Sequence[int]) -> Phrase | None:
    """From the indication that says most about it. The phrase can follow "is"."""
    shown = element.indications
    if not _is_known(element, relays) or is_undetected(element, relays):
        return phrase("state-unknown")
    if lamps := signal_state(element, relays):
        return lamps.account
    if element.ref.kind is Kind.SECTIONS:
        return phrase("state-occupied" if shown["Occupied"].read(relays, ()) else "state-clear")
    for indication in sorted(shown.values(), key=lambda indication: indication.name != "State"):
        if indication.type is ValueType.CHOICE:
            value = str(indication.read(relays, ()))
            if indication.name in ("State", "Position"):
                return named_state(value)
            return phrase("state-showing", member=indication.name, value=value)
    if flags(element):
        return flag_state(flags(element)[0], relays)
    if "Unsealed" in shown:
        return phrase("state-unsealed" if shown["Unsealed"].read(relays, ()) else "state-sealed")
    return None
