"""Finds the indications that a scan may have changed, from the relays that it moved."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable

from consenso.kernel.declarations import Indication
from consenso.kernel.ladder.expr import contacts
from consenso.kernel.numbered import Conditional


class Watch:
    """It watches groups of indications, which it knows by their positions. At first all are due."""

    def __init__(self, groups: Iterable[Iterable[Indication]]) -> None:
        readers: dict[int, list[int]] = defaultdict(list)
        self._count = 0
        for group in groups:
            for slot in {slot for indication in group for slot in slots_read(indication)}:
                readers[slot].append(self._count)
            self._count += 1
        self._readers = dict(readers)
        self._due = set(range(self._count))

    def note(self, moved_slots: Iterable[int]) -> None:
        """The groups that read any of these relays become due."""
        for slot in moved_slots:
            if readers := self._readers.get(slot):
                self._due.update(readers)

    def note_groups(self, positions: Iterable[int]) -> None:
        self._due.update(positions)

    def note_all(self) -> None:
        self._due = set(range(self._count))

    def visit_due(self, visit: Callable[[int], None]) -> None:
        """A visit that raises holds up no other, and its group stays due. Its error comes last."""
        if not self._due:
            return
        positions, self._due = sorted(self._due), set()
        failure = None
        for position in positions:
            try:
                visit(position)
            except Exception as error:
                self._due.add(position)
                failure = error
        if failure:
            raise failure


def slots_read(indication: Indication) -> Iterable[int]:
    cases, networks = indication.cases, [indication.trusted]
    if isinstance(cases, Conditional):  # An image's, whose networks need not be decoded for this.
        yield from cases.slots()
    else:
        networks += [condition for condition, _ in cases]
    yield from (relay.slot for network in networks for relay in contacts(network))
