"""What it means for each kind of element to be in use, and which of its states are restrictions.

It goes by the indications, since those are what the operator sees and what stays stable.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from consenso.base.names import Kind, Ref
from consenso.controller.change.forms import NamedProgram
from consenso.kernel.declarations import Value
from consenso.kernel.image import Site
from consenso.kernel.ladder import FALSE, Expr, all_of, any_of
from consenso.protocol.blocking import BLOCKED, NUMBERS, block_name
from consenso.protocol.holding import PARTS_HELD, RESTRICTION_LOST, UNCHECKED

Use = tuple[str, Expr]
"""The code of a reason, and when it applies."""

RENEWED = ("/M45", *(f"/{block_name(number)}" for number in NUMBERS))
"""The restrictions that come back, if their element does while they are listed lost."""

_RESTRICTIONS = (
    *(BLOCKED, "M45", "AllStopped", "ClosedByHand"),
    *("Trailed", "DeclaredFailed", "Disturbed"),
)
_RESTRICTIONS_OF = {
    Kind.CONTROLLERS: (PARTS_HELD, RESTRICTION_LOST, "StateDamaged", "PlantChanged"),
    Kind.SIGNALS: ("Held", "Exempted"),
    Kind.SECTIONS: ("AwaitingTrain",),
    Kind.CROSSINGS: ("Attendance", "Mode"),
    Kind.KEYS: ("Unconfirmed",),
    Kind.BLOCKS: ("OutOfService",),
    Kind.ZONES: ("State",),
    Kind.SIDINGS: ("TrainInside",),
}
_AT_WORK = {
    Kind.CROSSINGS: ("Announced",),
    Kind.SIDINGS: ("State", "Held"),
    Kind.ZONES: ("State",),
    Kind.CONSENTS: ("Announced", "Lever"),
    Kind.KEYS: ("Active", "Instrument"),
}
"""Indications that leave their resting value only while the element is in use."""
_OF_A_LINE = Kind.BLOCKS, Kind.CROSSINGS, Kind.SIGNALS, Kind.SIDINGS, Kind.SECTIONS
_LOCK = "Holds."


def is_only_a_memo(element: Ref, relay: str) -> bool:
    """A section's memory of a train names the points around it, but is true whatever they are."""
    return element.kind is Kind.SECTIONS and relay == element.member("Remembered")


def is_picked_up_by_a_change(relay: str) -> bool:
    """Whether a change may hand it over up, although it was dropped or is new. These restrict."""
    member = relay.split("/", 3)[-1]
    is_a_hold = member in (UNCHECKED, PARTS_HELD, RESTRICTION_LOST)
    return is_a_hold or member.startswith(_LOCK) or relay.endswith(RENEWED)


def locks_of(program: NamedProgram, route: Ref) -> set[str]:
    """The names of the relays by which it holds its sections."""
    names = (program.names[slot] for slot in program.members.get(route, ()))
    return {name for name in names if name.startswith(route.member(_LOCK))}


def restrictions_of(element: Ref) -> tuple[str, ...]:
    """The indications that can show one."""
    return *_RESTRICTIONS, *_RESTRICTIONS_OF.get(element.kind, ())


class Uses:
    """Conditions on the relays of the running program. An element that it lacks shows nothing."""

    def __init__(self, program: NamedProgram, site: Site) -> None:
        self._program, self._site = program, site
        self._elements = program.logic.elements
        self._named: dict[tuple[str, Kind], list[Ref]] = defaultdict(list)
        self._from_signal: dict[str, list[Ref]] = defaultdict(list)
        for ref, element in self._elements.items():
            self._named[ref.area, ref.kind].append(ref)
            if ref.kind is Kind.ROUTES:
                self._from_signal[element.properties["Origin"]].append(ref)

    def of(self, ref: Ref, properties: dict[str, str]) -> Iterator[Use]:
        """A new element is in use too, if it is laid under a train."""
        if ref.kind is Kind.ROUTES:
            yield "in-use-locked", self.shows(ref, "Locked")
        elif ref.kind is Kind.SECTIONS:
            yield "in-use-train", self._has_train(ref) & ~self._is_given_up(ref)
            yield "in-use-locked", self.shows(ref, "Locked") | self.shows(ref, "InOverlap")
        elif ref.kind is Kind.POINTS:
            area, id_ = properties["Section"].split("/")
            section = Ref(area, Kind.SECTIONS, id_)
            given_up = self._is_given_up(ref) | self._is_given_up(section)
            yield "in-use-locked", self.shows(ref, "Locked")
            yield "in-use-train", self.shows(section, "Detected", "Occupied") & ~given_up
            yield "in-use", self.shows(ref, "Position", "Moving") | self.shows(ref, "KeyFreed")
        elif ref.kind is Kind.SIGNALS:
            locked = (self.shows(route, "Locked") for route in self.routes_from(ref))
            yield "in-use-route-from", any_of(locked)
            # A line's signal may be clear with no train about.
            if ref in self._elements and ref.area in self._site.stations:
                yield "in-use", ~self.shows(ref, "AtStop")
        elif ref.kind is Kind.LINKS:
            ends = {ref.area, ref.id}
            lines = (name for name, line in self._site.lines.items() if ends <= {*line.stations})
            yield "in-use-line", any_of(map(self._line, lines))
        yield "in-use", any_of(self.shows(ref, name) for name in _AT_WORK.get(ref.kind, ()))
        if ref.kind in _OF_A_LINE and ref.area in self._site.lines:
            yield "in-use-line", self._line(ref.area)

    def routes_from(self, signal: Ref) -> list[Ref]:
        return self._from_signal[str(signal)]

    def shows(self, ref: Ref, name: str, value: Value | None = None) -> Expr:
        """That value, or with none given any but the resting one."""
        element = self._elements.get(ref)
        indication = element.indications.get(name) if element else None
        cases = indication.cases if indication else ()
        return any_of(condition for condition, shown in cases if value in (None, shown))

    def _relay(self, ref: Ref, name: str) -> Expr:
        slot = self._program.slots.get(ref.member(name))
        return FALSE if slot is None else self._program.logic.program.relays[slot]

    def _has_train(self, section: Ref) -> Expr:
        return self.shows(section, "Detected", "Occupied") | self.shows(section, "TrainUnaccounted")

    def _is_given_up(self, ref: Ref) -> Expr:
        """What is out of use can be changed though it reads occupied, as when it has failed."""
        return any_of(self.shows(ref, name) for name in (BLOCKED, "M45", "DeclaredFailed"))

    def _line(self, line: str) -> Expr:
        """A train is on it, or has leave to enter it. A lost link or module alone is no use."""
        blocks = self._named[line, Kind.BLOCKS]
        heard = all_of(end.live for end in self._program.logic.links.values())
        uses = [
            self.shows(section, "Detected", "Occupied") & ~self._is_given_up(section)
            for section in self._named[line, Kind.SECTIONS]
        ]
        uses = [any_of(uses) & ~all_of(self.shows(block, BLOCKED) for block in blocks)]
        for block in blocks:
            uses += (self._relay(block, name) for name in ("TrainOnLine", "TrainLost", "WrongLine"))
            for way in ("Up", "Down"):
                uses.append(self._relay(block, f"{way}.Set") & heard)
                uses += (self._relay(block, f"{way}.{name}") for name in ("Grants", "Consent"))
        for request in self._named[str(self._site.area), Kind.RELAYS]:
            if self._elements[request].properties.get("Track", "").startswith(f"{line}/"):
                uses.append(self._relay(request, "Asks"))
        return any_of(uses)
