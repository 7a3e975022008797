"""Writes docs/reference.md from the declarations, for `make reference`."""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator

from consenso.base.names import Kind
from consenso.base.wording import say
from consenso.kernel.declarations import Element, Indication, ValueType
from consenso.logic.rules.build import build_logic
from consenso.plant.model import Plant, load_plant

_INTRODUCTION = """\
# Reference of elements

Every member that an element can have; each has those that its plant file gives it. The names are
 the same on OPC UA, MQTT and Modbus, in
`ctl` and `status`, and in scenarios. `make reference` writes this page from the code.

A choice is its name on MQTT. On OPC UA and Modbus it is its place in the list, counted from 0.
Inputs and outputs are field terminals, at 1 in the state described. A crossing repeats some
for each track or direction, and their names then end in those, as `consenso io` shows."""

_ORDER = ("command", "indication", "alarm", "property", "input", "output")


def reference(plants: Iterable[Plant]) -> str:
    groups: dict[str, list[Element]] = defaultdict(list)
    for ref, element in (pair for plant in plants for pair in build_logic(plant).elements.items()):
        key_type = f": {ref.id.partition('-')[0]}" if ref.kind in (Kind.KEYS, Kind.RELAYS) else ""
        groups[ref.kind + key_type].append(element)
    parts = [_INTRODUCTION]
    for title, elements in sorted(groups.items()):
        rows = dict.fromkeys(row for element in elements for row in _rows(element))
        ordered = sorted(rows, key=lambda row: _ORDER.index(row[1]) if row[1] in _ORDER else 1)
        table = [("Member", "Is", "Meaning"), ("---",) * 3, *ordered]
        parts += [f"## {title}", "\n".join(f"| {' | '.join(row)} |" for row in table)]
    return "\n\n".join(parts) + "\n"


def _rows(element: Element) -> Iterator[tuple[str, str, str]]:
    for command in element.commands.values():
        arguments = "".join(f". `{a.name}` ({a.type}): {say(a.about)}" for a in command.arguments)
        yield _code((command.name, *command.aliases)), "command", say(command.about) + arguments
    for indication in sorted(element.indications.values(), key=lambda member: member.is_alarm):
        yield _code([indication.name]), *_describe(indication)
    if element.properties:
        yield _code(element.properties), "property", "Fixed by the plant file"
    for role, terminals in (("input", element.inputs), ("output", element.outputs)):
        for terminal in terminals:
            yield _code([terminal.name.partition(".")[0]]), role, say(terminal.about)


def _describe(indication: Indication) -> tuple[str, str]:
    if indication.is_alarm:
        return "alarm", f"{say(indication.about)} ({indication.alarm_rule})"
    if indication.type is ValueType.CHOICE:
        return indication.type, f"{say(indication.about)}: {_code(indication.choices)}"
    return indication.type, say(indication.about)


def _code(words: Iterable[object]) -> str:
    return ", ".join(f"`{word}`" for word in words)


if __name__ == "__main__":
    print(reference(map(load_plant, sorted(sys.argv[1:]))), end="")
