"""Rungs in a form in which those of two programs can be compared."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from consenso.base.names import Ref
from consenso.kernel.declarations import Logic
from consenso.kernel.ladder.tables import NO_WRITER, RungKind

CLOSED, OPEN = 0, 1
"""The forms of a network that always conducts, and of one that never does."""

RungForm = tuple[int, ...]


class Forms:
    """Numbers networks, so that two with the same contacts by name have the same number.

    The lowest bit inverts. A parallel is kept as an inverted series of inverted terms.
    """

    def __init__(self) -> None:
        self._numbers: dict[str | frozenset[int], int] = {}
        self._terms: dict[int, frozenset[int]] = {}

    def contact(self, name: str) -> int:
        return self._numbers.setdefault(name, 2 * len(self._numbers) + 2)

    def series(self, terms: Iterable[int]) -> int:
        flat = set(terms)
        if OPEN in flat:
            return OPEN
        for nested in flat & self._terms.keys():
            flat.remove(nested)
            flat |= self._terms[nested]
        flat.discard(CLOSED)
        if len(flat) < 2:
            return flat.pop() if flat else CLOSED
        key = frozenset(flat)
        form = self._numbers.setdefault(key, 2 * len(self._numbers) + 2)
        self._terms[form] = key
        return form

    def is_network(self, form: int) -> bool:
        return form & ~1 in self._terms


class NamedProgram:
    """A program, with its relays and counters found by name and by element."""

    def __init__(self, logic: Logic) -> None:
        self.logic, self.tables = logic, logic.program.tables
        self.names = [relay.name for relay in logic.program.relays]
        self.slots = {name: slot for slot, name in enumerate(self.names)}
        self._refs = {ref.path: ref for ref in logic.elements}

    def owner(self, name: str) -> Ref | None:
        """None for the controller's own relays."""
        return self._refs.get("/".join(name.split("/", 3)[:3]))

    @cached_property
    def members(self) -> dict[Ref | None, list[int]]:
        """The slots of each element's relays."""
        members: dict[Ref | None, list[int]] = {ref: [] for ref in (None, *self.logic.elements)}
        for slot, name in enumerate(self.names):
            members[self.owner(name)].append(slot)
        return members

    @cached_property
    def positions(self) -> dict[str, int]:
        """The rung of each relay and counter. An input has NO_WRITER."""
        tables, counters = self.tables, self.logic.program.counters
        counting = (at for at, kind in enumerate(tables.kinds) if kind == RungKind.COUNT)
        counted = {counters[tables.targets[at]].name: at for at in counting}
        return dict(zip(self.names, tables.writers, strict=True)) | counted

    @cached_property
    def asked(self) -> set[int]:
        """The inputs that only a command raises."""
        commands = self.logic.commands().values()
        arguments = {argument.relay.slot for command in commands for argument in command.arguments}
        return arguments | {command.request.slot for command in commands}

    def terms(self, number: int) -> Sequence[int]:
        tables = self.tables
        network = number - tables.relay_count
        return tables.terms[tables.term_starts[network] : tables.term_starts[network + 1]]

    def contacts(self, slots: Iterable[int]) -> set[int]:
        """The relays that the rungs of those relays read."""
        tables = self.tables
        rungs = {tables.writers[slot] for slot in slots} - {NO_WRITER}
        pending = {tables.conditions[at] >> 1 for at in rungs}
        pending |= {tables.operands[at] >> 1 for at in rungs if tables.kinds[at] == RungKind.LATCH}
        seen: set[int] = set()
        while pending:
            seen |= pending
            networks = (number for number in pending if number >= tables.relay_count)
            pending = {term >> 1 for number in networks for term in self.terms(number)} - seen
        return {number for number in seen if number < tables.relay_count}

    def remembers(self, slot: int) -> bool:
        at = self.tables.writers[slot]
        is_latch = at != NO_WRITER and self.tables.kinds[at] == RungKind.LATCH
        return is_latch or slot in self.contacts([slot])


class RungReading(dict[int, int]):
    """The form of each relay and network of a program, with `known` in place of some relays."""

    def __init__(self, program: NamedProgram, forms: Forms, known: dict[int, int]) -> None:
        super().__init__(known)
        self._program, self._forms = program, forms

    def __missing__(self, number: int) -> int:
        program = self._program
        if (network := number - program.tables.relay_count) < 0:
            form = self._forms.contact(program.names[number])
        else:
            flip = program.tables.parallel[network]
            terms = [self[term >> 1] ^ (term & 1) ^ flip for term in program.terms(number)]
            form = self._forms.series(terms) ^ flip
        self[number] = form
        return form

    def literal(self, literal: int) -> int:
        return self[literal >> 1] ^ (literal & 1)

    def rung(self, name: str) -> RungForm:
        """Of a relay or a counter. An input's is empty."""
        tables = self._program.tables
        if (at := self._program.positions[name]) == NO_WRITER:
            return ()
        kind, operand = tables.kinds[at], tables.operands[at]
        form = kind, self.literal(tables.conditions[at])
        if kind == RungKind.LATCH:
            return *form, self.literal(operand)
        return (*form, tables.presets_ns[operand]) if kind == RungKind.TIMER else form


def dormant(program: NamedProgram, forms: Forms, quiet: Collection[int]) -> dict[int, int]:
    """The form of each `quiet` relay that does nothing of its own until one of them is asked for.

    Most are OPEN: once dropped, they stay so. The others only repeat one contact, as the rungs do
    that pass "this key is in use" on from route to route.
    """
    tables = program.tables
    known = dict.fromkeys(program.asked.intersection(quiet), OPEN)
    coils = sorted((tables.writers[s], s) for s in quiet if tables.writers[s] != NO_WRITER)
    known |= {slot: OPEN for _, slot in coils}
    # Suppose that all are dormant, and strike out those whose rungs then prove that wrong.
    size = -1
    while size != len(known):
        size, reading = len(known), RungReading(program, forms, known)
        for at, slot in coils:
            if slot in known and reading.literal(tables.conditions[at]) != OPEN:
                del known[slot], reading[slot]
    reading = RungReading(program, forms, known)
    for at, slot in coils:
        if slot not in known and tables.kinds[at] == RungKind.COIL:
            form = reading.literal(tables.conditions[at])
            if not forms.is_network(form) and not program.remembers(slot):
                known[slot] = reading[slot] = form
    return known
