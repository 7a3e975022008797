"""One expected value, of an element or of a train."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass

from consenso.assurance.scenario.bench import Bench
from consenso.base.files.values import parse_yes_no
from consenso.base.keywords import choose
from consenso.base.problems import Mistake, suggest
from consenso.kernel.declarations import Indication, Value, ValueType
from consenso.kernel.lookup import find_elements, find_member


@dataclass(frozen=True)
class Expectation:
    subject: str
    expected: Value
    read: Callable[[], Value]
    as_part: bool = False
    """A text is expected to hold the words given, not to equal them."""

    def holds(self) -> bool:
        actual = self.read()
        if self.as_part and self.expected:
            return str(self.expected) in str(actual)
        return actual == self.expected


def expectation(
    bench: Bench, name: str, member: str, typed: str, trains: Collection[str]
) -> Expectation:
    if "/" not in name:
        return _of_train(bench, name, member, typed, trains)
    elements = bench.logic.elements
    members = {ref: element.indications for ref, element in elements.items()}
    ref, member = find_member(name, member, members, "indication")
    indication = elements[ref].indications[member]
    return Expectation(
        f"{ref} {member}",
        _parse(indication, typed),
        lambda: bench.read(indication),
        as_part=indication.type is ValueType.TEXT,
    )


def _parse(indication: Indication, typed: str) -> Value:
    match indication.type:
        case ValueType.BOOLEAN:
            return parse_yes_no(typed)
        case ValueType.CHOICE:
            return choose(typed, [str(choice) for choice in indication.choices], indication.name)
        case ValueType.COUNT:
            if not (typed.isdecimal() and len(typed) < 10):
                raise Mistake(f"'{typed}' is not a count", "Write a whole number.")
            return int(typed)
        case ValueType.TEXT:
            return typed


def _of_train(
    bench: Bench, id_: str, member: str, typed: str, trains: Collection[str]
) -> Expectation:
    if id_ not in trains:
        mend = suggest(id_, [*trains, *map(str, bench.logic.elements)])
        raise Mistake(f"no earlier step adds a train '{id_}'", mend)
    members = ["Section", "Moving", "Present", "CrossedOpen", "Inside"]
    member = choose(member, members, "train indication")
    present = bench.world.trains

    def read() -> Value:
        if member == "Present":
            return id_ in present
        if member == "CrossedOpen":
            return any(train == id_ for train, _ in bench.world.allowed_crossings)
        if id_ not in present:
            return "(not on the plant)"
        if member == "Moving":
            return present[id_].speed > 0
        train = present[id_]
        inside = train.siding and bench.world.report(train).inside
        if member == "Inside":
            return bool(inside)
        if inside:
            return "(in a siding)"
        return str(bench.world.layout.section_at(train.path[-1], train.head))

    if member == "Section":
        section = find_elements(typed, bench.world.layout.sections)[0]
        return Expectation(f"{id_} Section", str(section), read)
    return Expectation(f"{id_} {member}", parse_yes_no(typed), read)
