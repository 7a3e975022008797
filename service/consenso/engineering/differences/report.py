"""Compares two versions of a plant."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from consenso.base.collector import collector_paused
from consenso.base.names import Kind, Ref
from consenso.controller.change.comparing import compare
from consenso.controller.change.planning import plan_change
from consenso.engineering.differences.facts import Fact, FactKey, Topic, facts_of
from consenso.engineering.sheets.compiling import needed_after, sheets_of
from consenso.engineering.sheets.trials import CheckSheet, elements_in
from consenso.kernel.image import Image
from consenso.plant.model import Plant

RELAYS_NAMED = 6


@dataclass(frozen=True)
class ComparedPlant:
    file: str
    plant: Plant
    """The share that the image holds, or the whole."""
    image: Image

    @cached_property
    def sheets(self) -> list[CheckSheet]:
        return [own for own in sheets_of(self.plant) if self.plant.runs(own.subject.area)]


class Difference(NamedTuple):
    topic: Topic
    element: Ref | None
    name: str
    old: str | None
    new: str | None

    def record(self) -> dict[str, str | None]:
        element = self.element
        named = {"element": element and str(element), "path": element and element.path}
        return {"topic": self.topic, **named, "name": self.name, "old": self.old, "new": self.new}


class ChangeReport:
    @collector_paused()
    def __init__(self, old: ComparedPlant, new: ComparedPlant) -> None:
        self.old, self.new = old, new
        self.change = change = compare(old.image, new.image)
        self.plan = plan_change(old.image, new.image)
        before, after = facts_of(old.plant, old.image), facts_of(new.plant, new.image)
        self.added = _in_order(
            Difference(*key, None, text) for key, text in _only_in(after, before)
        )
        self.removed = _in_order(
            Difference(*key, text, None) for key, text in _only_in(before, after)
        )
        changed = [
            Difference(*key, _told(before[key]), _told(after[key]))
            for key in before.keys() & after.keys()
            if before[key] != after[key]
        ]
        changed += (_rungs(ref, change.relays.get(ref, ())) for ref in change.changed)
        only_moved = not (self.added or self.removed) and all(map(self._follows_order, changed))
        self.changed = [] if only_moved else _in_order(changed)
        self.reordered = _in_order(changed) if only_moved else []
        """Addresses that no list pins, and that moved only because lines of the file did."""

    @property
    def is_empty(self) -> bool:
        return not (self.added or self.removed or self.changed)

    @cached_property
    def must_be_idle(self) -> dict[str, set[str]]:
        """Every element that a reload may name as being in use, with the codes that it may give."""
        codes: dict[str, set[str]] = defaultdict(set)
        for use in self.plan.uses:
            codes[use.reason.element].add(use.reason.code)
        return dict(sorted(codes.items()))

    def _follows_order(self, difference: Difference) -> bool:
        images = self.old.image, self.new.image
        if difference.topic is Topic.ADDRESS:
            return all(image.modbus_map_text is None for image in images)
        # An area with no modules takes its port from its place in the file, list or no list.
        is_port = difference.element is not None and difference.element.kind is Kind.MODULES
        unpinned = all(image.wiring_text is None for image in images)
        return difference.topic is Topic.WIRING and (
            unpinned or (is_port and difference.name == "reached at")
        )

    @cached_property
    def sheets(self) -> list[CheckSheet]:
        """With only the tests that the change needs."""
        if self.is_empty and not self.change.must_be_idle:
            return []
        return needed_after(self.old.sheets, self.new.sheets, self._altered)

    @property
    def terminals(self) -> list[Difference]:
        """The wires to check out."""
        every = (*self.added, *self.changed, *self.reordered)
        return _in_order(difference for difference in every if difference.topic is Topic.WIRING)

    @property
    def uncovered(self) -> list[Ref]:
        """What is new or altered and can be worked, but appears on none of the sheets."""
        covered = {sheet.subject for sheet in self.sheets}
        for sheet in self.sheets:
            covered.update(sheet.relies_on, *(elements_in(sheet.steps(t)) for t in sheet.trials))
        elements = self.new.image.logic.elements
        return sorted(
            ref for ref in self._altered - covered if ref in elements and elements[ref].commands
        )

    @property
    def _altered(self) -> set[Ref]:
        """Also what has only been moved on the ground, and keeps its rungs."""
        edited = (own.element for own in self.changed if own.topic is Topic.PLANT and own.element)
        return {*self.change.added, *self.change.changed, *self.change.rewired, *edited}


def _only_in(
    ours: Mapping[FactKey, Fact], theirs: Mapping[FactKey, Fact]
) -> Iterator[tuple[FactKey, str]]:
    """What comes or goes with a whole element is not listed key by key, nor timer by timer."""
    for key, fact in ours.items():
        is_detail = key.topic is Topic.TIME or (
            key.topic in (Topic.PLANT, Topic.ROUTE) and key.element and key.name
        )
        if key not in theirs and fact.value and not is_detail:
            yield key, _told(fact)


def _rungs(element: Ref, relays: Sequence[str]) -> Difference:
    names = [name.removeprefix(element.member("")) for name in relays]
    more = f" and {len(names) - RELAYS_NAMED} more" * (len(names) > RELAYS_NAMED)
    told = ", ".join(sorted(names, key=len)[:RELAYS_NAMED]) + more
    return Difference(Topic.LOGIC, element, "", None, told or "its terminals, or its link")


def _told(fact: Fact) -> str:
    return f"{fact.value}: {fact.remark}" if fact.remark else fact.value


def _in_order(differences: Iterable[Difference]) -> list[Difference]:
    topics = list(Topic)
    return sorted(differences, key=lambda d: (topics.index(d.topic), d.element or (), d.name))
