"""Says by name what differs between two programs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from consenso.base.collector import collector_paused
from consenso.base.names import Kind, Ref
from consenso.controller.change.forms import OPEN, Forms, NamedProgram, RungReading, dormant
from consenso.controller.change.uses import is_only_a_memo
from consenso.kernel.image import Image
from consenso.protocol.holding import UNCHECKED


@dataclass(frozen=True)
class Change:
    """Each element is in one list at most, and each list is in the order of the names."""

    added: tuple[Ref, ...]
    removed: tuple[Ref, ...]
    changed: tuple[Ref, ...]
    """Its own rungs, times or terminals differ, or what a link carries."""
    rewired: tuple[Ref, ...]
    """It is not changed, but one of its terminals is in another place."""
    extended: tuple[Ref, ...]
    """It differs only by contacts that stay as they are while the changed routes are free."""
    relays: Mapping[Ref, tuple[str, ...]]
    """For an element that both programs have, its relays that differ, come or go."""
    dropped: frozenset[str]
    """The relays that were taken to be dropped. The comparison holds only while they are."""

    @property
    def must_be_idle(self) -> tuple[Ref, ...]:
        return tuple(sorted((*self.removed, *self.changed, *self.rewired)))


def compare(old: Image, new: Image) -> Change:
    return compare_named(old, new, NamedProgram(old.logic), NamedProgram(new.logic))


@collector_paused()
def compare_named(old: Image, new: Image, before: NamedProgram, after: NamedProgram) -> Change:
    had, has = old.logic.elements.keys(), new.logic.elements.keys()
    pair = _Pair(before, after)
    suspects = pair.differing_in(pair.differing, ())
    # A route that differs only by its conflict with a changed route need not be idle too. But if
    # two differ only by each other, as when a conflict is added between them, both must be.
    routes = {ref for ref in suspects if ref.kind is Kind.ROUTES}
    idle = pair.differing_in(routes, routes)
    idle |= pair.differing_in(routes - idle, idle)
    changed = idle | pair.differing_in(suspects - routes, idle)
    changed |= _refitted(old, new) | _relinked(old, new)
    rewired = _rewired(old, new) - changed
    relays = {ref: tuple(sorted(names)) for ref, names in sorted(pair.touched().items())}
    return Change(
        added=tuple(sorted(has - had)),
        removed=tuple(sorted(had - has)),
        changed=tuple(sorted(changed)),
        rewired=tuple(sorted(rewired)),
        extended=tuple(sorted(relays.keys() - changed - rewired)),
        relays=relays,
        dropped=pair.taken_as_dropped(idle),
    )


class _Pair:
    def __init__(self, before: NamedProgram, after: NamedProgram) -> None:
        self._programs, self._forms = (before, after), Forms()
        self._in_both = before.logic.elements.keys() & after.logic.elements.keys()
        self._dormant: dict[frozenset[Ref], list[dict[int, int]]] = {}
        old, new = (RungReading(program, self._forms, {}) for program in self._programs)
        common = before.positions.keys() & after.positions.keys()
        self.differing = self._by_element(n for n in common if old.rung(n) != new.rung(n))
        """The rungs that differ in any way."""

    def touched(self) -> dict[Ref, list[str]]:
        before, after = self._programs
        touched = self._by_element(before.positions.keys() ^ after.positions.keys())
        for ref, names in self.differing.items():
            touched.setdefault(ref, []).extend(names)
        return touched

    def differing_in(self, elements: Collection[Ref], idle: Collection[Ref]) -> set[Ref]:
        """Those that differ even while the `idle` routes, and all new and removed parts, rest."""
        if not elements:
            return set()
        known, found = self._known(idle), set()
        old, new = (
            RungReading(program, self._forms, own)
            for program, own in zip(self._programs, known, strict=True)
        )
        for ref in elements:
            readings = self._waking(ref, known) if ref in idle else (old, new)
            names = (name for name in self.differing[ref] if not is_only_a_memo(ref, name))
            if any(readings[0].rung(name) != readings[1].rung(name) for name in names):
                found.add(ref)
        return found

    def taken_as_dropped(self, idle: Collection[Ref]) -> frozenset[str]:
        return frozenset(
            program.names[slot]
            for program, known in zip(self._programs, self._known(idle), strict=True)
            for slot, form in known.items()
            if form == OPEN and slot not in program.asked
        )

    def _waking(self, ref: Ref, known: list[dict[int, int]]) -> tuple[RungReading, ...]:
        """A route is not excused by its own idleness."""
        return tuple(
            _Excepting(program, self._forms, own, set(program.members[ref]))
            for program, own in zip(self._programs, known, strict=True)
        )

    def _known(self, idle: Collection[Ref]) -> list[dict[int, int]]:
        if (key := frozenset(idle)) not in self._dormant:
            before, after = self._programs
            gone = (before.slots[name] for name in before.slots.keys() - after.slots.keys())
            # What other removed things remember, such as a broken seal, need not be over.
            old = {s for s in gone if _is_of_a_route(before, s) or not before.remembers(s)}
            new = {after.slots[name] for name in after.slots.keys() - before.slots.keys()}
            self._dormant[key] = [
                dormant(program, self._forms, _with_routes(program, quiet, idle))
                for program, quiet in ((before, old), (after, new))
            ]
        return self._dormant[key]

    def _by_element(self, names: Iterable[str]) -> dict[Ref, list[str]]:
        found: dict[Ref, list[str]] = {}
        for name in names:
            if (ref := self._programs[0].owner(name)) and ref in self._in_both:
                found.setdefault(ref, []).append(name)
        return found


class _Excepting(RungReading):
    """It copies nothing, since one is made for each route."""

    def __init__(
        self, program: NamedProgram, forms: Forms, known: dict[int, int], but: set[int]
    ) -> None:
        super().__init__(program, forms, {})
        self._known, self._but = known, but

    def __missing__(self, number: int) -> int:
        if number in self._known and number not in self._but:
            return self._known[number]
        return super().__missing__(number)


def _is_of_a_route(program: NamedProgram, slot: int) -> bool:
    owner = program.owner(program.names[slot])
    return owner is not None and owner.kind is Kind.ROUTES


def _with_routes(program: NamedProgram, slots: set[int], routes: Iterable[Ref]) -> set[int]:
    """A route that an earlier change holds is idle all the same."""
    every = slots.union(*(program.members[route] for route in routes))
    return {slot for slot in every if not program.names[slot].endswith(f"/{UNCHECKED}")}


def _refitted(old: Image, new: Image) -> set[Ref]:
    def terminals(image: Image, ref: Ref) -> set[str]:
        element = image.logic.elements[ref]
        return {terminal.name for terminal in (*element.inputs, *element.outputs)}

    in_both = old.logic.elements.keys() & new.logic.elements.keys()
    return {ref for ref in in_both if terminals(old, ref) != terminals(new, ref)}


def _relinked(old: Image, new: Image) -> set[Ref]:
    had, has = old.logic.links, new.logic.links
    return {
        Ref(str(new.area), Kind.LINKS, neighbour)
        for neighbour in had.keys() & has.keys()
        if old.area == new.area and had[neighbour].interface != has[neighbour].interface
    }


def _rewired(old: Image, new: Image) -> set[Ref]:
    before, after = _places(old), _places(new)
    return {wire[0] for wire in before.keys() & after.keys() if before[wire] != after[wire]}


def _places(image: Image) -> dict[tuple[Ref, str], set[object]]:
    places: dict[tuple[Ref, str], set[object]] = defaultdict(set)
    for wiring in image.wirings:
        device = wiring.module.address, wiring.module.unit
        for channel in wiring.channels:
            place = channel.role, channel.cell, channel.bit, channel.inverted
            places[channel.wire].add((device, place))
    return places
